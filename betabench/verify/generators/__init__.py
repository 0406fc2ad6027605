"""`betabench verify` on generators: which are checked, in what order, and what is printed when."""
