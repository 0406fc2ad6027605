"""`method="auto"`: this library's own generator. docs/methods.md describes it."""
