"""Estimates the error floor of a product code by importance sampling.

A pattern is the set of bits where a few rows cross a few columns. The estimator inserts a pattern
into an ordinary noisy frame, by replacing the values of its bits with values from a biased
distribution, which is called a tilt. A failure is a frame error that occurs with the pattern and
not without it. Each failure is weighted to undo the bias. A plain frame is a frame without an
inserted pattern.
"""
