"""The `ber` command, which shows error-rate curves as tables and plots."""
