"""The column that a heading stands for."""

import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from schemas.reading.files.cells import quoted
from schemas.reading.layout.periods import Dated, periods_in
from schemas.reading.layout.units import Stated, without_unit
from schemas.reading.spelling import fold, folded_forms, nearest, without_brackets
from schemas.settings.files import UNREAD
from schemas.tables import headings
from schemas.tables.columns import text
from schemas.tables.spec import Column, Table
from standre.errors import InputError

RATIONALE = "rationale"
_RATIONALE = text("", name=RATIONALE, optional=True, headings=headings.RATIONALE)
_IN_A_PIVOT_TABLE = re.compile(r"(?i)(sum of|summe von|somme de|somma di) ")
_DATE_IN_A_HEADING = re.compile(
    r"(?i)[ _]\(?(?:(?:per|as at|as of|at|au|al|Stand) )?"
    r"(?P<date>\d\d?\.\d\d?\.(?:20)?\d\d|20\d\d-\d\d-\d\d|(?:YE ?)?20\d\d)(?:\)|(?= )|$)"
)
# These columns take any one unit, so that a heading's unit changes nothing.
_IN_ANY_UNIT = ("exposure", "size")


class Rank(IntEnum):
    """Of several headings for one column, that of the lowest rank is read."""

    NAME = 0
    OWN = 1
    DECLARED = 2
    INCREMENTS = 3
    WITH_A_UNIT = 4
    VAGUE = 5
    STAND_IN = 6


class Match(NamedTuple):
    name: str
    rank: Rank
    unit: Stated = Stated()


@cache
def _declared(table: Table) -> dict[str, Match]:
    columns = (*table.columns, _RATIONALE)
    ranks = dict.fromkeys(headings.INCREMENTS, Rank.INCREMENTS)
    ranks |= dict.fromkeys(headings.VAGUE, Rank.VAGUE)
    others = {
        form: Match(column.name, ranks.get(other, Rank.DECLARED))
        for column in reversed(columns)
        for other in column.headings
        for form in folded_forms(other)
    }
    # A table without lines of business often has its segments under that heading.
    is_optional = {column.name: column.optional for column in columns}
    if "lob" not in is_optional and not is_optional.get("segment", True):
        lines = (form for other in ("lob", *headings.LOB) for form in folded_forms(other))
        others = dict.fromkeys(lines, Match("segment", Rank.STAND_IN)) | others
    return others | {fold(column.name): Match(column.name, Rank.NAME) for column in columns}


def headings_of(table: Table, own: Mapping[str, str] | None = None) -> dict[str, Match]:
    """What each folded heading stands for. `own` are the case's, as `Conventions` has them."""
    known = dict(_declared(table))
    names = {RATIONALE, UNREAD, *(column.name for column in table.columns)}
    for heading, meaning in (own or {}).items():
        of_table, _, column = meaning.rpartition(".")
        if column == "incremental":
            column = "cumulative"
        is_our_name = heading in known and known[heading].rank == Rank.NAME
        if of_table in ("", table.name) and column in names and not is_our_name:
            known[heading] = Match(column, Rank.OWN)
    return known


def match_of(heading: str, table: Table, known: Mapping[str, Match]) -> Match | None:
    """The column that `heading` stands for, if any, with the unit that it states."""
    if len(heading) > 200:
        return None
    if found := known.get(fold(heading)):
        return found
    if lead := _IN_A_PIVOT_TABLE.match(heading):
        found = match_of(heading[lead.end() :], table, known)
        return found and found._replace(rank=max(found.rank, Rank.WITH_A_UNIT))
    # The corner of a wide table names what runs down, and then what runs across.
    down = re.split(r" ?[/\\] ?", heading)
    if len(down) == 2 and (found := known.get(fold(down[0]))) and found.name in table.key:
        across = match_of(down[1], table, known)
        if across and across.name in table.key:
            return found._replace(rank=Rank.VAGUE)
    columns = {column.name: column for column in table.columns}
    if (dated := date_in(heading)) and not any(columns[n].kind == "integer" for n in table.key):
        found = match_of(dated[0], table, known)
        column = columns.get(found.name) if found else None
        if found and column and column.kind == "number" and not column.optional:
            return found._replace(rank=Rank.STAND_IN)
    for name, unit in without_unit(heading):
        found = known.get(fold(name))
        if found and found.name in columns and _can_have(columns[found.name], unit):
            return Match(found.name, max(found.rank, Rank.WITH_A_UNIT), unit)
    return None


def date_in(heading: str) -> tuple[str, Dated] | None:
    """A heading without the date or year that it has, and that date.

    >>> rest, date = date_in("Reserven per 31.12.2025 (Mio. CHF)")
    >>> rest, date.year, date_in("Layer 2")
    ('Reserven (Mio. CHF)', 2025, None)
    """
    found = _DATE_IN_A_HEADING.search(heading)
    period = next(iter(periods_in(found["date"])), None) if found else None
    if not found or not isinstance(period, Dated):
        return None
    return heading[: found.start()] + heading[found.end() :], period


def _can_have(column: Column, unit: Stated) -> bool:
    is_of_amounts = bool(unit.currencies or unit.scales)
    if column.unit == "amount" or column.name in _IN_ANY_UNIT:
        return is_of_amounts and not unit.places
    if column.kind == "integer":
        counts_periods = column.name in ("origin", "development", "term")
        is_in_years = unit.months in (0, 12) and not unit.scales
        return not unit.places and (counts_periods or is_in_years)
    if column.kind == "number":
        is_exchange_rate = column.name == "rate" and not column.unit
        return (
            unit.months in (0, 12) and not unit.scales and (is_exchange_rate or not is_of_amounts)
        )
    return False


def positions_of(
    matches: Sequence[Match | None], header: Sequence[str], table: Table
) -> dict[str, int]:
    """Where each column stands. A table may take a runner-up as its column `second_NAME`."""
    columns = {column.name: column for column in table.columns}
    candidates: dict[str, list[tuple[Rank, int]]] = {}
    for position, found in enumerate(matches):
        if found and found.name != UNREAD:
            candidates.setdefault(found.name, []).append((found.rank, position))
    positions = {}
    for name, ranked in candidates.items():
        (rank, best), *others = sorted(ranked)
        is_tied = others and others[0][0] == rank
        if others and f"second_{name}" in columns and not (is_tied and rank == Rank.NAME):
            positions[f"second_{name}"] = others[0][1]
        elif is_tied:
            if rank > Rank.OWN and columns.get(name, _RATIONALE).optional:
                continue  # Neither is read, and each is reported as one that could be it.
            both = " and ".join(quoted(header[position]) for position in (best, others[0][1]))
            raise InputError(
                f"the header has this column twice, as {both}. Remove or rename one.", column=name
            )
        positions[name] = best
    return positions


def resemblance(given: str, name: str) -> int:
    """2 if `given` looks like a slip for `name`, 1 if it is somewhat like it, and else 0.

    >>> [resemblance(given, "bf_years") for given in ("BF year", "chosen BF years", "owner")]
    [2, 1, 0]
    """
    core = without_brackets(given).replace("%", "")
    # Among very short names, one letter makes another word: "user" is no slip for "use".
    if nearest(core, [name], 0.85 if len(name) > 4 else 1):
        return 2
    return int(has_words(given, name) or bool(nearest(core, [name], 0.75)))


def has_words(heading: str, words: str) -> bool:
    """Whether `words` stand in `heading`, whole and in their order."""
    spaced = [" ".join(re.findall(r"[^\W_]+", each.casefold())) for each in (words, heading[:200])]
    return f" {spaced[0]} " in f" {spaced[1]} "
