"""Measuring one cell, inside a worker process, and describing the machine."""
