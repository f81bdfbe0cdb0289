"""Room for large tables where a shared server caps a process's address space (`ulimit -v`)."""

import os
import sys


def spare_address_space() -> None:
    """Call this before importing pandas or pyarrow. What the user has set stands.

    Arrow's own allocator reserves a gigabyte at a time, which counts against such a cap whether it
    is used or not.
    """
    if sys.platform != "win32":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
