"""The flowgraphs behind the command line."""
