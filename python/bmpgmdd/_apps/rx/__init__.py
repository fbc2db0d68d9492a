"""A file or a test pattern from a device or a recording."""
