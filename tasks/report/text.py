"""Users' text stays text, in CSV and in markdown."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# Where Excel splits at semicolons it ignores our quotes, so a cell can also start inside a text.
_FORMULA_START = re.compile(r"^(?=[\t\r]|\s*[=+\-@＝＋－＠])|(?<=[;\t\r\n])(?=\"*[=+\-@])")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# A table is split into cells before backslashes are read, and parsers differ on these two there.
_ENTITIES = {"|": "&#124;", "\\": "&#92;"}


def csv_text(frame: "pd.DataFrame") -> str:
    """CSV at full precision, with an apostrophe before text that a spreadsheet would evaluate.

    >>> import pandas as pd
    >>> print(csv_text(pd.DataFrame({"name": ["=1+1"], "value": [-1.5]})), end="")
    name,value
    '=1+1,-1.5
    """
    inert = frame.rename(columns=_never_a_formula)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "fiub":
            inert.isetitem(position, inert.iloc[:, position].map(_never_a_formula).array)
    return inert.to_csv(index=False, lineterminator="\n")


def markdown(text: str) -> str:
    r"""One line of markdown that shows `text` as it is, also in a table's cell.

    >>> print(markdown("*a* | <b>\nc"))
    \*a\* &#124; \<b\> c
    """
    return _PUNCTUATION.sub(lambda m: _ENTITIES.get(m[0], "\\" + m[0]), " ".join(text.split()))


def _never_a_formula(value: object) -> object:
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    return _FORMULA_START.sub("'", value)
