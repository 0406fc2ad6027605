"""Asking Linux for a block's fresh pages in one call, which is quicker than a fault for each."""

import ctypes
import os
import sys

from betadraw._types import Floats

_POPULATE_WRITE = 23
"""An advice of Linux 5.14 and later. An older one refuses it, and nothing is lost."""
_LIBC = ctypes.CDLL(None) if sys.platform == "linux" else None
_PAGE = os.sysconf("SC_PAGE_SIZE") if _LIBC else 0


def _address(array: Floats) -> int:
    """Of a writable, contiguous array. `array.ctypes.data` runs Python code, which is slow from cold caches."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array.data))


def is_fresh(out: Floats) -> bool:
    """Whether the last whole page of a large array has yet to be supplied."""
    if _LIBC is None:
        return False
    last, resident = ((_address(out) + out.nbytes) // _PAGE - 1) * _PAGE, ctypes.c_ubyte(1)
    _LIBC.mincore(ctypes.c_void_p(last), ctypes.c_size_t(_PAGE), ctypes.byref(resident))
    return not resident.value & 1


def fetch_pages(block: Floats) -> None:
    """It changes no value."""
    if _LIBC is not None:
        start = _address(block)
        before = start % _PAGE
        _LIBC.madvise(ctypes.c_void_p(start - before), ctypes.c_size_t(before + block.nbytes), _POPULATE_WRITE)
