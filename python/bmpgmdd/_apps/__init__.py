"""The applications: a folder for each, with its command, its flowgraph and its files."""
