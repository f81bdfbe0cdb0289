"""Asks the C library to keep one batch's memory for the next."""

import ctypes
import sys
from functools import cache

# The options of glibc's mallopt: M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, in bytes.
_OPTIONS = {-1: 64 * 2**20, -2: 64 * 2**20, -3: 32 * 2**20}


@cache
def keep_freed_memory() -> None:
    """glibc would return it to the system, which spends up to a quarter of the time clearing it.

    It holds for the whole process, and changes no result. Other systems are left as they are.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for option, size in _OPTIONS.items():
            mallopt(option, size)
