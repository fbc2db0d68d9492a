"""The code that several commands use."""
