"""Generators that run inside R."""
