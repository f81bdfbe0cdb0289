"""Moving a finished file or folder into its place."""

import time
from pathlib import Path

_PAUSES = (0.05, 0.2, 1.0, 3.0, 6.0)


def move(source: Path, target: Path) -> None:
    """In one step. Windows denies that while a virus scanner reads the new file, so we wait."""
    for pause in _PAUSES:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    source.replace(target)
