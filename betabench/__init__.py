"""The harness: subjects → verify → plan → measure → store → analyse → render, and the command line."""
