"""Error-rate simulations."""
