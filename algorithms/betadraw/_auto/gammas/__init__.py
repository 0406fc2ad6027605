"""The route that needs no set-up: gamma variates."""
