"""What the name of a generator says by itself."""

VECTORS_PREFIX = "dirichlet-"


def is_users(name: str) -> bool:
    return ":" in name


def short_name(name: str) -> str:
    """The same for gen:draw and for any path/to/gen.py:draw."""
    return name.rpartition("/")[2].replace(".py:", ":")
