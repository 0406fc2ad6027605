"""What `make` installs before the project itself. It is no part of the packages, and `pip install` needs none of it."""
