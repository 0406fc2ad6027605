"""One experiment as tables and plots, whatever it measures."""
