"""Methods that invert the distribution function."""
