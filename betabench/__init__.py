"""The harness. docs/contributing.md has a map of its folders."""
