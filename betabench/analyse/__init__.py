"""Statistics, derived from the raw results when they are read."""
