"""Finds the weights of the algorithms with scaled reliability."""
