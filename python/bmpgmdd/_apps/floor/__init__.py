"""The `floor` command, which shows an error floor and the patterns that cause it."""
