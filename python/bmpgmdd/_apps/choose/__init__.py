"""The `choose` command."""
