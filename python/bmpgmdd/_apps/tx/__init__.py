"""A file, packets or a test pattern to a device or a recording."""
