"""The `tx` command, which transmits to a device or a recording."""
