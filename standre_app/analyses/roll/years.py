"""The years in names, and what becomes of the treaties of each retro year (§7.5)."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest

from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS

# 2026, 2025/26, 2025-2026 or 25/26.
_YEARS = re.compile(r"(?<!\d)(?:(?:19|2[01])\d\d(?:[/-]\d\d(?:\d\d)?)?|\d\d/\d\d)(?!\d)")
# In a treaty's name, a number that is further than this from the current year is no year.
_NEAR_YEARS = 5


@dataclass(frozen=True)
class Succession:
    """A treaty of next year: it stands at `position` in the list, with the terms of `source`.

    Both are positions in this year's list. A treaty without a position is added, and a position
    without a source is removed.
    """

    position: int | None
    source: int | None
    name: str = ""
    retro_year: str = ""


@dataclass(frozen=True)
class Move:
    """All that changes in the settings. `period_end` is this year's, if the case gives one.

    `commissions` has, for each moved treaty in `result.commissions`, the names of next year's
    treaties that take its terms.
    """

    year: int
    period_end: int | None
    compare_with: str | None
    retro_years: dict[str, str]
    treaties: dict[str, list[Succession]]
    commissions: dict[str, list[str]]

    @property
    def gate(self) -> dict[str, int | str | None]:
        """The gate's settings; None removes one."""
        return {"rule_set": 2, "compare_with": self.compare_with}


def move_of(settings: Settings, compare_with: str | None) -> Move:
    """The move from these settings to those of the year after."""
    period, names = settings.ie1.observation_period, settings.retro_years.shares
    renamed = {name: a_year_on(name) for name in names if a_year_on(name) != name}
    now, commissions = settings.current_year, settings.result.commissions if settings.result else {}
    treaties = {}
    heirs: dict[str, list[str]] = {}
    for side in TREATY_LISTS:
        listed = [(treaty.name, treaty.retro_year) for treaty in getattr(settings, side)]
        treaties[side] = _successions(listed, renamed, now)
        heirs |= {
            name: [each.name for each in treaties[side] if each.source == position]
            for position, (name, retro_year) in enumerate(listed)
            if name in commissions and retro_year in renamed
        }
    return Move(now + 1, period[1] if period else None, compare_with, renamed, treaties, heirs)


def a_year_on(name: str) -> str:
    """The name with each year in it raised by one.

    >>> [a_year_on(name) for name in ("XL 1 2025/26", "UY2026", "1999/00", "layer 10", "25/26")]
    ['XL 1 2026/27', 'UY2027', '2000/01', 'layer 10', '26/27']
    """

    def raised(digits: re.Match[str]) -> str:
        return f"{(int(digits[0]) + 1) % 10 ** len(digits[0]):0{len(digits[0])}}"

    return _YEARS.sub(lambda years: re.sub(r"\d+", raised, years[0]), name)


def _renewed_name(name: str, current_year: int) -> str:
    """A treaty's name a year on. The amounts and shares in it stay.

    >>> [_renewed_name(name, 2026) for name in ("2000 xs 1950 UY2026", "QS 25/75 25/26")]
    ['2000 xs 1950 UY2027', 'QS 25/75 26/27']
    """

    def raised(found: re.Match[str]) -> str:
        years = [int(digits) for digits in re.findall(r"\d+", found[0])]
        if years[0] < 100:
            years = [current_year // 100 * 100 + year for year in years]
        is_near = abs(years[0] - current_year) <= _NEAR_YEARS
        is_period = len(years) == 1 or 0 < (years[1] - years[0]) % 100 <= _NEAR_YEARS
        return a_year_on(found[0]) if is_near and is_period else found[0]

    return _YEARS.sub(raised, name)


def _successions(
    treaties: list[tuple[str, str | None]], renamed: Mapping[str, str], current_year: int
) -> list[Succession]:
    """A treaty that runs on keeps its terms, in the place of the one that has expired.

    Those of the latest retro year also stand for their own renewal, until that is entered.
    """

    def of_year(year: str) -> list[int]:
        return [at for at, (_, own) in enumerate(treaties) if own == year]

    found = []
    for old, new in renamed.items():
        runs_on = new in renamed
        for position, source in zip_longest(of_year(old), of_year(new if runs_on else old)):
            if source is None:
                found.append(Succession(position, None))
                continue
            name = treaties[source][0]
            if not runs_on:
                name = _renewed_name(name, current_year)
            elif _renewed_name(name, current_year) == name:
                # Such a name, like "XL expiring", belongs to the place and not to the contract.
                if position is None:
                    name = f"{name} {new}"
                else:
                    name = _renewed_name(treaties[position][0], current_year)
            found.append(Succession(position, source, name, new))
    return found


def with_names_replaced(text: str, renamed: Mapping[str, str]) -> str:
    """`text` with each retro year's name in it replaced, all at once.

    >>> with_names_replaced("retro_years.shares.2026", {"2026": "2027", "2027": "2028"})
    'retro_years.shares.2027'
    """
    if not renamed:
        return text
    return re.sub(_any_of(renamed), lambda name: renamed[name[0]], text)


def _any_of(names: Iterable[str]) -> str:
    longest_first = sorted(names, key=len, reverse=True)
    return rf"(?<![\w/])(?<!\d\.)(?:{'|'.join(map(re.escape, longest_first))})(?![\w/])"
