"""Acceptance-rejection methods."""
