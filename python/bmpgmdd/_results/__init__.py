"""What is made of the points of a simulation: curves, summaries and plots."""
