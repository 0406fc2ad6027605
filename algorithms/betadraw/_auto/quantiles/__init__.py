"""The route for quantiles."""
