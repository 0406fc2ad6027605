"""From experiment files to the cells that a run measures."""
