"""What can be measured: the library's methods, peers from elsewhere, and users' own functions."""
