"""Writing to the terminal. Users' text stays text: no markup, and no control characters."""

import logging
import re
import sys
from collections.abc import Collection, Iterable, Sequence

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    r"""Text that cannot move the cursor or change the colour.

    >>> print(plain("motor\x1b[2J"))
    motor\x1b[2J
    """
    return _CONTROLS.sub(lambda found: ascii(found.group())[1:-1], text)


def say(message: str) -> None:
    """A message or progress, on standard error."""
    print(plain(message), file=sys.stderr, flush=True)


def answer(text: str) -> None:
    """What the command was asked for, on standard output."""
    print(plain(text))


def aligned(rows: Iterable[Sequence[str]], right: Collection[int] = ()) -> str:
    """Rows as columns, of which those numbered in `right` are flush right. Nothing is cut off.

    >>> print(aligned([("scope", "es"), ("IE1", "12.50")], right=[1]))
    scope     es
    IE1    12.50
    """
    cells = [[plain(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if index in right else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def show_decisions(verbose: bool) -> None:
    """Let through what the steps log of their decisions, or only warnings."""
    logging.getLogger("standre").setLevel(logging.INFO if verbose else logging.WARNING)


class MessageHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
