"""The route for many draws at fixed shapes: a table of strips."""
