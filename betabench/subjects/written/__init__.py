"""Small calls as people write them, run by betadraw and by NumPy."""
