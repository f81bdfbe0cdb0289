"""Each triangle laid out once, for the several steps that fit it."""

from collections.abc import Callable
from copy import deepcopy
from functools import cache, lru_cache, partial

import pandas as pd

from schemas.triangles import LaidOut, lay_out


def layouts_of(triangles: pd.DataFrame, aer_history: pd.DataFrame) -> Callable[..., LaidOut]:
    """`lay_out` on these two tables. Each caller gets arrays of its own."""
    remembered = _layouts(_Content(triangles), _Content(aer_history))
    return lambda *arguments: deepcopy(remembered(*arguments))


class _Content:
    """A table as a key, which equals any other with the same cells."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table.copy(deep=False)

    def __hash__(self) -> int:
        return len(self.table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Content) and self.table.equals(other.table)


# This year's tables and last year's are used in turn.
@lru_cache(maxsize=2)
def _layouts(triangles: _Content, aer_history: _Content) -> Callable[..., LaidOut]:
    return cache(partial(lay_out, triangles.table, aer_history.table))
