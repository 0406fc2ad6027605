"""Dirichlet vectors."""
