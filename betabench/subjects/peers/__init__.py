"""Other projects' generators, called as their users call them. Each is one file."""
