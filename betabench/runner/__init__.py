"""`betabench run`: it drives the measuring, and stores each result as it comes."""
