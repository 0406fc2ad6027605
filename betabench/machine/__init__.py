"""What this computer is, and how work is started on it."""
