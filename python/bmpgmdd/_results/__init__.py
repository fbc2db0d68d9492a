"""Turns the points of a simulation into curves, summaries, tables and plots."""
