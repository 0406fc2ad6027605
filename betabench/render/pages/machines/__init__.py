"""The page that compares machines, and what the front page takes from it."""
