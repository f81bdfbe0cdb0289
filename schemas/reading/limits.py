"""How much the reader takes. Each limit is far above real use; `docs/files.md` lists them."""

from pathlib import Path

from standre.errors import InputError

MEGABYTE = 1_000_000

FILE_BYTES = 500 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
WORKBOOK_TEXT_BYTES = 200 * MEGABYTE
ROWS = 5_000_000
COLUMNS = 1_000
CELLS = 100_000_000
SHEET_CELLS = 20_000_000
TRIANGLE_CELLS = 500_000
HEADER_ROW = 200

SETTINGS_BYTES = 1 * MEGABYTE
SETTINGS_DEPTH = 20
SETTINGS_VALUES = 100_000
SETTINGS_ALIASES = 1_000

# Faults in one column that get a finding each. More than these share one, with a count.
REPEATS = 5


def check(count: int, limit: int, what: str) -> None:
    """Refuse a count above its limit.

    >>> check(1200, COLUMNS, "columns")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    standre.errors.InputError: it has more than the limit of 1,000 columns. Remove what ...
    """
    if count > limit:
        raise InputError(
            f"it has more than the limit of {limit:,} {what}. Remove what the case does not need."
        )


def check_unpacked(size: int) -> None:
    """Refuse content that a small file only describes, such as one text in a million cells."""
    check(size, UNPACKED_BYTES, "bytes when unpacked")


def check_extent(rows: int, columns: int, cells: int = CELLS) -> None:
    """Refuse a rectangle of cells that is too large to hold."""
    check(rows, ROWS, "rows")
    check(columns, COLUMNS, "columns")
    check(rows * columns, cells, "cells between its first and its last")


def read_bytes(path: Path, limit: int = FILE_BYTES) -> bytes:
    """A file's content, unless it is too large or cannot be opened."""
    try:
        check(path.stat().st_size, limit, "bytes")
        if not path.is_file():
            raise InputError("this is not an ordinary file.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"it cannot be opened ({error.strerror}). Check that it is there, that you may read "
            "it, and that no other program has locked it."
        ) from None
