"""The `info` command, which describes a code and the installation."""
