"""The generators, grouped by family, one paper to a file."""
