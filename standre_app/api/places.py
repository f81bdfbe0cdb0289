"""Where the API keeps what it computes."""

import atexit
import os
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tasks.pipeline.store import Store

PathLike = str | os.PathLike[str]

DEFAULT_OUT = "standre-out"

# Closed when Python ends, so that a path that was handed to the user stays good until then.
UNTIL_EXIT = ExitStack()
atexit.register(UNTIL_EXIT.close)


@cache
def scratch_folder() -> Path:
    """The output folder of calls that name none."""
    folder = tempfile.TemporaryDirectory(prefix="standre-", ignore_cleanup_errors=True)
    return Path(UNTIL_EXIT.enter_context(folder))


def what_if_store(out: PathLike | None) -> "Store":
    """The store of an output folder, or without one that which this process has in memory."""
    from tasks.pipeline.store import Store

    return _memory_store() if out is None else Store(Path(out))


@cache
def _memory_store() -> "Store":
    from tasks.pipeline.memory_store import MemoryStore

    return MemoryStore(scratch_folder())
