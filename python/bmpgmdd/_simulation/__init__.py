"""`ber` and what it needs: points, batches, pools, the cluster and the results file."""
