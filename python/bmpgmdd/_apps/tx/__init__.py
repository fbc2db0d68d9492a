"""A file or a test pattern to a device or a recording."""
