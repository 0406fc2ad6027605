"""Measuring one cell, inside a worker process."""
