"""The `link` command, which sends data through a simulated channel."""
