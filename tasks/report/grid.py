"""A table on a page, built column by column."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from tasks.report import formats
from tasks.report.charts.shapes import Key, Shape


@dataclass(frozen=True)
class Column:
    head: str
    cells: Sequence[str]
    style: Literal["words", "number", "code", "placed"] = "words"


@dataclass(frozen=True)
class Strip:
    """A column that holds a chart: an axis as its head, and a drawing in each row."""

    head: str
    axis: Sequence[Shape]
    cells: Sequence[Sequence[Shape]]
    legend: Sequence[Key] = ()


@dataclass(frozen=True)
class Grid:
    """`totals` are the rows in bold, and `alerts` the cells to attend to, as (row, column)."""

    title: str
    columns: Sequence[Column]
    note: str = ""
    totals: Collection[int] = ()
    alerts: Collection[tuple[int, int]] = field(default_factory=frozenset)
    strip: Strip | None = None

    def __post_init__(self) -> None:
        if any(len(column.cells) != self.length for column in self.columns):
            raise ValueError(f"the columns of {self.title!r} differ in length")

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)


def words(head: str, values: Iterable[object]) -> Column:
    return Column(head, [str(value) for value in values])


def placed(head: str, values: Iterable[tuple[str, str]]) -> Column:
    """Names, each with a fainter line below it."""
    return Column(head, ["\n".join(lines) for lines in values], "placed")


def codes(head: str, values: Iterable[str]) -> Column:
    """Hashes, and names that a reader may have to type."""
    return Column(head, list(values), "code")


def amounts(
    head: str, values: Iterable[float], places: int | None = None, *, signed: bool = False
) -> Column:
    """Amounts with the same decimals, by default those that the largest needs."""
    values = list(values)
    places = formats.decimals(values) if places is None else places
    return Column(head, [formats.amount(v, places, signed=signed) for v in values], "number")


def percents(
    head: str, values: Iterable[float], places: int = 1, *, signed: bool = False
) -> Column:
    return Column(head, [formats.percent(v, places, signed=signed) for v in values], "number")


def numbers(head: str, values: Iterable[float]) -> Column:
    """Figures of any size, each to three digits."""
    return Column(head, [formats.significant(value) for value in values], "number")


def yes_no(head: str, values: Iterable[bool]) -> Column:
    return Column(head, ["yes" if value else "no" for value in values])
