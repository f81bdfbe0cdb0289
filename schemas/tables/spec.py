"""What a table is. Readers, pandera schemas, the gate and the manual all derive from this."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from schemas.references import Reference

Kind = Literal["text", "number", "integer", "boolean"]
Unit = Literal["", "amount", "fraction", "year"]
Rows = pd.DataFrame | Iterable[Mapping[str, Any]]

DTYPES: dict[Kind, str] = {
    "text": "str",
    "number": "float64",
    "integer": "Int64",
    "boolean": "bool",
}
# Values of these types go into a column as they are, which spares pandas its guessing.
_FITTING: dict[Kind, set[type]] = {
    "text": {str},
    "number": {float, np.float64, int, type(None)},
    "integer": {int, np.int64, type(None)},
    "boolean": {bool, np.bool_},
}


@dataclass(frozen=True)
class Column:
    """A column. Where it is optional, blank is "" for text, False for a boolean, else missing.

    An `amount` is in millions of the SST currency. `choices` are the only values that text may
    take. `at_least`, `above` and `at_most` bound what can be computed on, not what is plausible.
    """

    name: str
    kind: Kind
    doc: str
    optional: bool = False
    unit: Unit = ""
    choices: tuple[str, ...] = ()
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    headings: tuple[str, ...] = ()
    """What else users call it (see `headings.py`)."""
    refers_to: tuple[Reference, ...] = ()
    """Where the names in it are defined, if not here."""
    is_generated: bool = False
    """Whether a program numbers its names, in their millions, so that none is misspelt."""
    prices_amounts: bool = False
    """Whether it names the currency of its row's amounts, which are converted on reading."""
    subject: str = ""
    """The line of `diff` that it belongs to, if not to that of its table."""
    restated_yearly: str = ""
    """For a column of a history whose old rows too change every year: what is then to do."""

    @property
    def is_currency(self) -> bool:
        return self.name == "currency" or self.prices_amounts


@dataclass(frozen=True)
class Renewal:
    """What becomes of an input table from one SST year to the next.

    One that is `renewed` gets new figures. One that is `extended` is a history, which gets rows
    for one more year. One that is `reviewed` holds judgement, and may rightly stay as it is.
    With `by`, a key column, each of its values must be seen to on its own. In `advice`, {year} is
    the new current year and {last} the one before.
    """

    kind: Literal["renewed", "extended", "reviewed"] = "renewed"
    by: str = ""
    advice: str = ""


@dataclass(frozen=True)
class Table:
    """A table, whose rows are told apart by the `key` columns."""

    name: str
    doc: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    optional: bool = False
    subject: str = ""
    """Of an input: the line of `diff` that it belongs to. Blank is `other inputs`."""
    renewal: Renewal = Renewal()

    @property
    def amounts(self) -> list[str]:
        """The names of its columns that hold amounts."""
        return [column.name for column in self.columns if column.unit == "amount"]

    @property
    def currency_column(self) -> str | None:
        """The column in which a row may name the currency of its amounts."""
        return next((column.name for column in self.columns if column.prices_amounts), None)

    def own_columns(self, frame: pd.DataFrame) -> pd.DataFrame:
        """A copy of `frame` without the columns that are not this table's."""
        names = [column.name for column in self.columns]
        # Picking columns by name takes ten times as long, and is done for every table of each step.
        if (found := frame.columns.tolist()) == names:
            return frame.copy(deep=False)
        return frame.iloc[:, : len(names)] if found[: len(names)] == names else frame[names]

    def is_form_of(self, frame: pd.DataFrame) -> bool:
        """Whether `frame` has just this table's columns and types, in their order."""
        own = [(column.name, _dtype(column.kind)) for column in self.columns]
        return list(frame.dtypes.items()) == own

    def frame(self, rows: Rows = ()) -> pd.DataFrame:
        """`rows` with this table's columns and types, in the order given."""
        given: Mapping[Any, Any]
        if isinstance(rows, pd.DataFrame):
            count, given = len(rows), dict(rows.reset_index(drop=True).items())
        else:
            listed = list(rows)
            names = dict.fromkeys(name for row in listed for name in row)
            count, given = len(listed), {n: [row.get(n) for row in listed] for n in names}
        if unknown := [name for name in given if name not in {c.name for c in self.columns}]:
            raise KeyError(f"{self.name} has no columns {unknown}")
        return pd.DataFrame(
            {c.name: _typed(given.get(c.name, [None] * count), c) for c in self.columns}
        )


def _typed(values: "pd.Series[Any] | list[Any]", column: Column) -> Any:
    """An array of the column's type."""
    dtype = _dtype(column.kind)
    if isinstance(values, list):
        if {type(value) for value in values} <= _FITTING[column.kind]:
            is_numpys = isinstance(dtype, np.dtype)
            return np.array(values, dtype) if is_numpys else pd.array(values, dtype)
        values = pd.Series(values)
    blanks: dict[Kind, str | bool] = {"text": "", "boolean": False}
    if column.kind in blanks and values.hasnans:
        values = values.astype(object).where(values.notna(), blanks[column.kind])
    return (values if values.dtype == dtype else values.astype(dtype)).array


@cache
def _dtype(kind: Kind) -> Any:
    return pd.api.types.pandas_dtype(DTYPES[kind])
