"""Sample files. Each file format has a module, and `formats` selects the module for a file."""
