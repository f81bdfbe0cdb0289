"""The headings that stand for each column."""

import re
from functools import cache

from schemas.reading.spelling import fold, nearest, without_brackets
from schemas.tables.spec import Table

RATIONALE = "rationale"


@cache
def headings_of(table: Table) -> dict[str, str]:
    """The column that each folded heading stands for."""
    names = [*(column.name for column in table.columns), RATIONALE]
    others = {fold(other): column.name for column in table.columns for other in column.headings}
    return others | {fold(name): name for name in names}


def resemblance(given: str, name: str) -> int:
    """2 if `given` looks like a slip for `name`, 1 if it is somewhat like it, and else 0.

    >>> [resemblance(given, "bf_years") for given in ("BF year", "chosen BF years", "owner")]
    [2, 1, 0]
    """
    core = without_brackets(given).replace("%", "")
    # Among very short names, one letter makes another word: "user" is no slip for "use".
    if nearest(core, [name], 0.85 if len(name) > 4 else 1):
        return 2
    words = re.findall(r"[^\W_]+", given.casefold())
    has_words = f" {name.replace('_', ' ')} " in f" {' '.join(words)} "
    return int(has_words or bool(nearest(core, [name], 0.75)))
