"""Where the API keeps what it computes."""

import atexit
import os
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path

PathLike = str | os.PathLike[str]

DEFAULT_OUT = "standre-out"

# Closed when Python ends, so that a path that was handed to the user stays good until then.
UNTIL_EXIT = ExitStack()
atexit.register(UNTIL_EXIT.close)


@cache
def scratch_folder() -> Path:
    """The output folder of calls that name none, so that what-ifs share their unchanged steps."""
    folder = tempfile.TemporaryDirectory(prefix="standre-", ignore_cleanup_errors=True)
    return Path(UNTIL_EXIT.enter_context(folder))
