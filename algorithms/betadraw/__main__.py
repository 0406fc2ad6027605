"""`python -m betadraw` compiles the default method ahead of its first use, as for a container image."""

import sys

from betadraw._auto import kernels

if __name__ == "__main__":
    if sys.argv[1:]:
        sys.exit("python -m betadraw takes no arguments; it compiles the default method and caches the code")
    for name in kernels.__all__:
        getattr(kernels, name)
    print("The default method is compiled.")
