"""How a rule says what it expects of some rows, and how the rows that fail become findings."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from standre.arrays import BoolArray
from standre.errors import Finding, Severity

SETTINGS = "settings"
# A table that is wrong throughout needs one look, not a finding for each of a million rows.
MOST_FINDINGS = 200
_MOST_NAMES = 12


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a table, or settings laid out as rows with their dotted name in `setting`.

    Each check takes the column that a finding points to, and a message in which `{value}` is that
    column and any other `{name}` another one. Users' text reaches a message only through a column.

    >>> rows = Rows("fx_rates", pd.DataFrame({"currency": ["EUR"], "rate": [93.0]}), ("currency",))
    >>> check = rows.between("rate", "{value:g} is much for one {currency}.", high=10)
    >>> print(*check.findings("warning", "high_rate"))
    fx_rates, currency EUR, rate: 93 is much for one EUR.
    """

    table: str
    frame: pd.DataFrame
    key: tuple[str, ...]
    grouped_by: tuple[str, ...] | None = None

    def __getitem__(self, column: str) -> "pd.Series[Any]":
        return self.frame[column]

    def __len__(self) -> int:
        return len(self.frame)

    def distinct(self, column: str) -> list[Any]:
        """Each value once. `isin` takes long over a list of texts, even if most are the same."""
        return list(self[column].unique())

    def where(self, condition: "pd.Series[Any]") -> Self:
        """Only the rows of which the condition is known to be true."""
        return self._only(self._flags(condition, missing=False))

    def _only(self, flags: BoolArray) -> Self:
        # Most checks find nothing, and a slice is much quicker than a selection.
        return replace(self, frame=self.frame[flags] if flags.any() else self.frame.iloc[:0])

    def _flags(self, condition: "pd.Series[Any]", missing: bool) -> BoolArray:
        return np.asarray(self._own(condition).to_numpy(dtype=bool, na_value=missing))

    def _own(self, values: "pd.Series[Any]") -> "pd.Series[Any]":
        """The values of these rows, out of those of more rows."""
        return values if values.index.equals(self.frame.index) else values.loc[self.frame.index]

    def assign(self, **columns: Any) -> Self:
        """The rows with further columns, for a message to name."""
        return replace(self, frame=self.frame.assign(**columns))

    def once_per(self, *columns: str) -> Self:
        """Rows that fail and agree in `columns` share one finding; with no columns, all do."""
        return replace(self, grouped_by=columns)

    def totals(self, column: str, *by: str) -> Self:
        """A row for each group, with the sum of `column`."""
        sums = self.frame.groupby(list(by), as_index=False)[[column]].sum()
        return replace(self, frame=sums, key=by)

    def between(
        self,
        column: str,
        message: str,
        low: float | None = None,
        high: float | None = None,
        *,
        strict: bool = False,
        of: "pd.Series[Any] | None" = None,
    ) -> "Check":
        """Each number lies within the bounds, or is missing.

        With `strict`, a number on a bound fails. `of` is judged in place of the column, which the
        finding still points to.
        """
        values = (self[column] if of is None else self._own(of)).to_numpy(float, na_value=np.nan)
        fails = np.zeros(len(values), bool)
        if low is not None:
            fails |= values <= low if strict else values < low
        if high is not None:
            fails |= values >= high if strict else values > high
        return Check(self._only(fails), column, message)

    def among(self, column: str, names: Iterable[str], message: str) -> "Check":
        """Each value is one of `names`. A finding ends with the nearest, or else lists them."""
        known = tuple(sorted(set(names)))
        unknown = set(self[column].dropna().unique().tolist()).difference(known)
        fails = self[column].isin(unknown).to_numpy() if unknown else np.zeros(len(self), bool)
        return Check(self._only(fails), column, message, known)

    def holds(self, column: str, condition: "pd.Series[Any]", message: str) -> "Check":
        """The condition is true of each row, or cannot be told for a missing number."""
        return Check(self._only(~self._flags(condition, missing=True)), column, message)

    def never(self, column: str, message: str) -> "Check":
        """None of these rows should exist."""
        return Check(self, column, message)

    def unique(self, column: str, columns: Sequence[str], message: str) -> "Check":
        """No two rows agree in all of `columns`."""
        return Check(self.where(self.frame.duplicated(list(columns), keep=False)), column, message)

    def agree(self, column: str, by: Sequence[str], message: str) -> "Check":
        """All rows of a group have one value; `{other}` is that of the group's first row."""
        other = self.frame.groupby(list(by))[column].transform("first")
        return self.assign(other=other).holds(column, self[column] == other, message)


@dataclass(frozen=True, eq=False)
class Check:
    """The rows that failed a check, and what to say of each. `names` are the valid ones, if any."""

    failed: Rows
    column: str
    message: str
    names: tuple[str, ...] = ()

    def findings(self, severity: Severity, rule: str) -> Iterator[Finding]:
        """A finding for each row or group of rows, and a count of those beyond the first 200."""
        rows, table = self.failed.frame, self.failed.table
        if rows.empty:
            return
        group_sizes = [1] * len(rows)
        if (columns := self.failed.grouped_by) is not None:
            one_group = pd.Series(1, rows.index)
            groups = rows.groupby(list(columns) or one_group, dropna=False, sort=False)
            rows, group_sizes = groups.head(1), groups.size().tolist()
        records: list[Any] = rows.head(MOST_FINDINGS).to_dict("records")
        for row, count in zip(records, group_sizes, strict=False):
            value = row.get(self.column)
            message = self.message.format_map({"value": value} | row)
            message += suggestion(str(value), self.names)
            message += f" This concerns {count} rows." if count > 1 else ""
            key = {name: row[name] for name in self.failed.key if not pd.isna(row[name])}
            column = row["setting"] if table == SETTINGS else self.column
            yield Finding(message, severity, rule, table=table, key=key, column=column)
        if (more := len(rows) - MOST_FINDINGS) > 0:
            message = f"{more} more rows have the same finding; they show once these are mended."
            yield Finding(message, severity, rule, table=table, column=self.column)


def settings(named: Iterable[tuple[str, Any]]) -> Rows:
    """Settings as rows, from dotted names and values. Those that are None get no row."""
    given = [(name, value) for name, value in named if value is not None]
    return Rows(SETTINGS, pd.DataFrame(given, columns=["setting", "value"]), ())


def suggestion(name: str, names: Collection[str]) -> str:
    """The end of a message on an unknown name: the nearest known one, or else a short list.

    >>> suggestion("Motr", ["fire", "motor"]), suggestion("hull", ["fire", "motor"])
    (' Did you mean motor?', ' Choose from: fire, motor.')
    """
    by_lower_case = {each.casefold(): each for each in names}
    if nearest := difflib.get_close_matches(name.casefold(), by_lower_case, n=1, cutoff=0.7):
        return f" Did you mean {by_lower_case[nearest[0]]}?"
    return f" Choose from: {', '.join(names)}." if 0 < len(names) <= _MOST_NAMES else ""
