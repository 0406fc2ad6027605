"""Digests of the code that a cell runs. They err toward "differs"."""
