"""A code, and the state of the installation."""
