"""A file, packets or a test pattern from a device or a recording."""
