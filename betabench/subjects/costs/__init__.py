"""Counting a method's operations, and the loops that give each operation's price."""
