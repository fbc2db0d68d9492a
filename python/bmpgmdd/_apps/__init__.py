"""The commands. Each has a folder with its flags, its flowgraph and its file handling."""
