"""The error floor, as a table of the patterns that set it."""
