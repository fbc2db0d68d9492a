"""Recordings of a radio link: its settings, its samples and their SigMF metadata."""
