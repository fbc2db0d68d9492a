"""Error-rate curves, as tables and plots."""
