"""`method="auto"`: this library's own generator. docs/auto.md describes it."""
