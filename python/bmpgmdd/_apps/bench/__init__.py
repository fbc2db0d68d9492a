"""The `bench` command, which measures speed relative to other decoders in the same run."""
