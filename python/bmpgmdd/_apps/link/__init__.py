"""A file through a simulated link."""
