"""How a rule says what it expects of some rows. Great Expectations then does the judging."""

import difflib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from standre.errors import Finding, Severity

SETTINGS = "settings"
UNIQUE = "ExpectColumnValuesToBeUnique"
# A table that is wrong throughout needs one look, not a finding for each of a million rows.
_MOST_FINDINGS = 200
_MOST_NAMES = 12


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a table, or settings laid out as rows with their dotted name in `setting`.

    Each expectation takes the column that a finding points to, and a message in which `{value}` is
    that column and any other `{name}` another one. `of` is judged in place of the column. Users'
    text reaches a message only through a column. A missing number passes.
    """

    table: str
    frame: pd.DataFrame
    key: tuple[str, ...]
    grouped_by: tuple[str, ...] | None = None

    def __getitem__(self, column: str) -> "pd.Series[Any]":
        return self.frame[column]

    def __len__(self) -> int:
        return len(self.frame)

    def where(self, condition: "pd.Series[Any]") -> Self:
        return replace(self, frame=self.frame[condition.fillna(False).astype(bool)])

    def assign(self, **columns: Any) -> Self:
        return replace(self, frame=self.frame.assign(**columns))

    def once_per(self, *columns: str) -> Self:
        """Rows that fail and agree in `columns` share one finding."""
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
        values = (self[column] if of is None else of.loc[self.frame.index]).astype(float)
        limits = {"min_value": low, "max_value": high, "strict_min": strict, "strict_max": strict}
        return Check(self, column, message, values, "ExpectColumnValuesToBeBetween", limits)

    def among(self, column: str, names: Iterable[str], message: str) -> "Check":
        """The finding ends with the nearest of `names`, or else lists them."""
        known = {"value_set": tuple(sorted(set(names)))}
        expectation = "ExpectColumnValuesToBeInSet"
        return Check(self, column, message, self[column], expectation, known, known["value_set"])

    def holds(self, column: str, condition: "pd.Series[Any]", message: str) -> "Check":
        values = condition.loc[self.frame.index].fillna(True).astype(float)
        return self.between(column, message, low=1, of=values)

    def never(self, column: str, message: str) -> "Check":
        """None of these rows should exist."""
        return self.holds(column, pd.Series(False, self.frame.index), message)

    def unique(self, column: str, columns: Sequence[str], message: str) -> "Check":
        groups = self.frame.groupby(list(columns), dropna=False, sort=False).ngroup()
        return Check(self, column, message, groups, UNIQUE, {})

    def agree(self, column: str, by: Sequence[str], message: str) -> "Check":
        """All rows of a group have one value; `{other}` is that of the group's first row."""
        other = self.frame.groupby(list(by))[column].transform("first")
        return self.assign(other=other).holds(column, self[column] == other, message)


@dataclass(frozen=True, eq=False)
class Check:
    """A Great Expectations expectation, by class name and arguments, on one value for each row."""

    rows: Rows
    column: str
    message: str
    values: "pd.Series[Any]"
    expectation: str
    arguments: dict[str, Any]
    names: tuple[str, ...] = ()

    def findings(self, failed: Sequence[int], severity: Severity, rule: str) -> Iterator[Finding]:
        """The findings about the rows at the positions `failed`."""
        rows, table = self.rows.frame.iloc[list(failed)], self.rows.table
        alike = [1] * len(rows)
        if (columns := self.rows.grouped_by) is not None:
            groups = rows.groupby(list(columns) or alike, dropna=False, sort=False)
            rows, alike = groups.head(1), groups.size().tolist()
        records: list[Any] = rows.head(_MOST_FINDINGS).to_dict("records")
        for row, count in zip(records, alike, strict=False):
            value = row.get(self.column)
            message = self.message.format_map({"value": value} | row)
            message += _hint(str(value), self.names)
            message += f" This concerns {count} rows." if count > 1 else ""
            key = {name: row[name] for name in self.rows.key if not pd.isna(row[name])}
            column = row["setting"] if table == SETTINGS else self.column
            yield Finding(message, severity, rule, table=table, key=key, column=column)
        if (more := len(rows) - _MOST_FINDINGS) > 0:
            message = f"{more} more rows have the same finding; they show once these are mended."
            yield Finding(message, severity, rule, table=table, column=self.column)


def settings(named: Iterable[tuple[str, Any]]) -> Rows:
    """Settings as rows, from dotted names and values, which are in the column `value`."""
    given = [(name, value) for name, value in named if value is not None]
    return Rows(SETTINGS, pd.DataFrame(given, columns=["setting", "value"]), ())


def _hint(name: str, names: Collection[str]) -> str:
    """
    >>> _hint("Motr", ["fire", "motor"]), _hint("hull", ["fire", "motor"])
    (' Did you mean motor?', ' Choose from: fire, motor.')
    """
    folded = {each.casefold(): each for each in names}
    if nearest := difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=0.7):
        return f" Did you mean {folded[nearest[0]]}?"
    return f" Choose from: {', '.join(names)}." if 0 < len(names) <= _MOST_NAMES else ""
