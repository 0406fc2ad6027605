"""`python -m betadraw` says how the default method's kernels are compiled, and has Numba do so now if it must."""

import sys

from betadraw._auto import kernels
from betadraw._prebuilt.loading import PREBUILT

if __name__ == "__main__":
    if sys.argv[1:]:
        sys.exit("python -m betadraw takes no arguments; it says how the default method is compiled")
    if PREBUILT.module:
        print(f"The default method is compiled. It uses the extension module, with {PREBUILT.about}.")
    else:
        for name in kernels.MODULES:
            getattr(kernels, name)
        print(f"The default method is compiled. It uses Numba, since {PREBUILT.about}.")
