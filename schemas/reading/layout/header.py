"""Finding the header among a grid's first rows. It may take two of them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from schemas.reading import limits
from schemas.reading.files.cells import Cell, Kind, quoted
from schemas.reading.files.grid import Grid, column_letters
from schemas.reading.layout.headings import Match, headings_of, match_of
from schemas.reading.layout.periods import Dated, periods_in
from schemas.reading.layout.units import as_unit, currency_named
from schemas.reading.report import listed
from schemas.tables.spec import Table
from standre.errors import InputError


@dataclass(frozen=True)
class Header:
    """The heading of each column, from the grid's rows at the indices `first` to `last`."""

    first: int
    last: int
    headings: Sequence[str]
    caption: str = ""
    """What else it says, such as "Development year" above the years of a wide triangle."""
    passed_over: frozenset[int] = field(default_factory=frozenset)
    """Columns that are known not to be needed."""
    is_from_eiopa: bool = False


def header_of(
    grid: Grid, table: Table, known: Mapping[str, Match] | None = None
) -> tuple[int, tuple[Cell, ...]]:
    """The index and cells of the first row that has most of the table's headings."""
    known = known or headings_of(table)
    top = grid.head(limits.HEADER_ROW)
    names = [_names_in(row, table, known) for row in top]
    if not any(names):
        raise _no_header(top, grid, table)
    best = max(range(len(top)), key=lambda index: len(names[index]))
    # A title like "Currency | CHF" has as many of our words as the header of a wide table.
    for index in range(best + 1, len(top)):
        is_rival = len(names[index]) == len(names[best]) and names[index] != names[best]
        if is_rival and _count_periods(top[index]) > 1 >= _count_periods(top[best + 1]):
            return index, top[index]
    return best, top[best]


def _names_in(row: Sequence[Cell], table: Table, known: Mapping[str, Match]) -> set[str]:
    texts = (
        cell.text for cell in row if cell.kind == Kind.TEXT and re.search(r"[^\W\d]", cell.text)
    )
    return {found.name for text in texts if (found := match_of(text, table, known))}


def _count_periods(row: Sequence[Cell]) -> int:
    return sum(bool(periods_in(cell.text) or currency_named(cell.text)) for cell in row if cell)


def _no_header(top: Sequence[Sequence[Cell]], grid: Grid, table: Table) -> InputError:
    names = ", ".join(column.name for column in table.columns if not column.optional)
    message = f"no header is among its first {limits.HEADER_ROW} rows."
    widths = [sum(map(bool, row)) for row in top]
    if not any(widths):
        return InputError(f"{message} Put a row with the column names above the data: {names}.")
    index = widths.index(max(widths))
    return InputError(
        f"{message} None of {listed(quoted(cell.text) for cell in top[index] if cell)} is "
        f"understood as a heading. Head its columns {names}, or say what your own headings mean "
        "in the setting vocabulary.headings.",
        row=grid.first_row + index,
    )


def find_header(grid: Grid, table: Table, known: Mapping[str, Match]) -> Header:
    """The best row, with the one below or above it if the two make a better header."""
    index, cells = header_of(grid, table, known)
    for position, cell in enumerate(cells):
        if cell.kind == Kind.FAULT:
            raise InputError(cell.text, row=grid.first_row + index, column=column_letters(position))
    for upper in range(max(index - 1, 0), min(index + 1, grid.height - 1)):
        if nested := _years_over_their_parts(grid, upper):
            return nested
    single = Header(index, index, [cell.text for cell in cells])
    if index + 1 < grid.height and (restated := _restated(single, grid.row(index + 1))):
        return restated
    lacks_columns = any(
        not column.optional and column.name not in _names_in(cells, table, known)
        for column in table.columns
    )
    pairs = [index] * (index + 1 < grid.height) + [index - 1] * (index > 0 and lacks_columns)
    for upper in pairs:
        pair = _joined(grid, upper, table, known)
        if pair and _is_better(pair, single, table, known):
            return pair
    return single


def _years_over_their_parts(grid: Grid, index: int) -> Header | None:
    """Years above their quarters or months. A year may stand only above the first of them."""
    headings, ends, year = [], [], ""
    for upper, lower in zip(grid.row(index), grid.row(index + 1), strict=True):
        if upper:
            year = upper.text if re.fullmatch(r"\d{4}", upper.text) else ""
        periods = periods_in(f"{year} {lower.text}") if year and lower.text[:1].isalpha() else ()
        if periods and isinstance(part := periods[0], Dated) and part.months < 12:
            headings.append(f"{year} {lower.text}")
            ends.append((part.year, part.month))
        elif periods_in(lower.text):
            return None
        else:
            headings.append(" ".join(dict.fromkeys((upper.text, lower.text))).strip())
    is_nested = len(ends) > len({each for each, _ in ends}) and ends == sorted(set(ends))
    return Header(index, index + 1, headings) if is_nested else None


def _restated(single: Header, below: Sequence[Cell]) -> Header | None:
    """The header with a row that only says its periods again, or gives their unit."""
    pairs = [(upper, cell.text) for upper, cell in zip(single.headings, below, strict=True)]
    filled = [(upper, lower) for upper, lower in pairs if lower]
    if len(filled) < 2 or not all(periods_in(upper) for upper, _ in filled):
        return None
    if all(periods_in(f"{upper} {lower}") and as_unit(lower) for upper, lower in filled):
        return Header(single.first, single.first + 1, [" ".join(pair).strip() for pair in pairs])
    again = [periods_in(lower) for _, lower in filled]
    counts = [each[0][0] for each in again if each]
    steps = {later - earlier for earlier, later in pairwise(counts)}
    if all(again) and steps in ({1}, {3}, {6}, {12}):
        return Header(single.first, single.first + 1, single.headings)
    return None


def _joined(grid: Grid, index: int, table: Table, known: Mapping[str, Match]) -> Header | None:
    """Two rows as one header, unless the lower one looks like data."""
    headings, captions = [], []
    over_periods: set[str] = set()
    for upper, lower in zip(
        *([c.text for c in grid.row(at)] for at in (index, index + 1)), strict=True
    ):
        both = f"{upper} {lower}"
        if not upper or not lower or upper == lower:
            headings.append(upper or lower)
        elif match_of(both, table, known) and not lower[0].isdigit():
            headings.append(both)
        elif periods_in(lower) or currency_named(lower) or match_of(lower, table, known):
            headings.append(lower)
            captions.append(upper)
            over_periods |= set() if match_of(lower, table, known) else {upper}
        elif as_unit(lower) and not match_of(upper, table, known):
            headings.append(both)
        else:
            return None
    # Only one heading spans the periods. Several above them are the headings of a row of data.
    if len(over_periods) > 1 or any(periods_in(caption) for caption in over_periods):
        return None
    return Header(index, index + 1, headings, " ".join(dict.fromkeys(captions)))


def _is_better(pair: Header, single: Header, table: Table, known: Mapping[str, Match]) -> bool:
    def understood(header: Header) -> tuple[set[str], int, int]:
        matches = [match_of(heading, table, known) for heading in header.headings]
        units = sum(any(found.unit) for found in matches if found)
        periods = _count_periods([Cell(heading) for heading in header.headings])
        return {found.name for found in matches if found}, units, periods

    (names, units, periods), (names_alone, units_alone, periods_alone) = map(
        understood, (pair, single)
    )
    if periods > max(periods_alone, 1):
        return len(names_alone - names) <= 1
    return (
        periods == periods_alone
        and names >= names_alone
        and (names > names_alone or units > units_alone)
    )
