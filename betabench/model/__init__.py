"""Plain data that every stage shares. It imports no stage."""
