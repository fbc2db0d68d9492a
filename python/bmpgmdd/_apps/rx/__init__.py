"""The `rx` command, which receives from a device or a recording."""
