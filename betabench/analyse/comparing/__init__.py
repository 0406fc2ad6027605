"""Two sets of results side by side: different CPUs, or one machine before and after a change."""
