"""What older runs lack, filled in when they are read."""
