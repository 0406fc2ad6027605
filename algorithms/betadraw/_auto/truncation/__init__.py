"""The route for draws between bounds."""
