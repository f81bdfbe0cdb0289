"""The retro years of a case (§7.5, §7.6)."""

from collections import Counter
from typing import Self

from pydantic import model_validator

from schemas.settings.base import Name, Pattern, RetroYearName, Section, Share
from standre.retrocession.treaties import RetroYear


class RetroYears(Section):
    intervals: Pattern = (1.0,)
    """The lengths of the parts of the current year (a in §7.5)."""
    shares: dict[RetroYearName, tuple[Share, ...]] = {}
    """For each retro year, the share that it covers of a loss in each interval (b in §7.5)."""
    annual_shares: dict[RetroYearName, Share] = {}
    """A retro year's share of the annual loss (§7.6). Left out, the mean of its shares."""
    calendars: dict[Name, tuple[RetroYearName, ...]] = {}
    """Series of risks-attaching years that renew at different dates. The years of one calendar are
    disjoint parts of a loss, and independent of another's. Those not listed are one calendar."""

    @model_validator(mode="after")
    def _shares_fit_the_intervals(self) -> Self:
        for name, shares in self.shares.items():
            if len(shares) != len(self.intervals):
                raise ValueError(f"{name} needs {len(self.intervals)} shares, one an interval")
        for name in self.annual_shares.keys() - self.shares.keys():
            raise ValueError(f"annual_shares names {name}, which is not in shares")
        for name, count in Counter(n for years in self.calendars.values() for n in years).items():
            if name not in self.shares:
                raise ValueError(f"calendars names {name}, which is not in shares")
            if count > 1:
                raise ValueError(f"calendars names {name} {count} times; keep it in one calendar")
        return self

    def retro_year(self, name: str) -> RetroYear:
        """The library's retro year of this name, which is in `shares`."""
        calendar = next((each for each, years in self.calendars.items() if name in years), "")
        selected = self.annual_shares.get(name)
        return RetroYear(name, self.intervals, self.shares[name], selected, calendar)
