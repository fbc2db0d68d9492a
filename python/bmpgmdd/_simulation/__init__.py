"""The Monte Carlo simulation behind `ber`: points, batches, pools and the results file."""
