"""The page that compares machines, and what the front page and `betabench compare` take from it."""
