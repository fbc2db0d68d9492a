"""The error floor of a product code, by importance sampling of the patterns that set it."""
