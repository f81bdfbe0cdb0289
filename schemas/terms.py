"""The library's treaties, from their terms in the settings."""

import math
from collections.abc import Iterator
from typing import Any

from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS, QuotaShareTerms, RetroYears, Terms, XolTerms
from standre.errors import InputError
from standre.retrocession.treaties import (
    ExcessOfLoss,
    ProfitCommission,
    QuotaShare,
    RetroYear,
    StopLoss,
    Treaty,
)

INWARD_SETTINGS = ("inward", "retro_years")
TREATY_SETTINGS = (*INWARD_SETTINGS, "retrocession")


def treaties_of(settings: Settings) -> tuple[tuple[Treaty, ...], tuple[Treaty, ...]]:
    """The inward and the outward treaties. A step that calls this declares TREATY_SETTINGS."""
    return inward_treaties(settings), _listed(settings, "retrocession")


def inward_treaties(settings: Settings) -> tuple[Treaty, ...]:
    """For a step that declares INWARD_SETTINGS, and so outlasts a change of retrocession."""
    return _listed(settings, "inward")


def listed_treaties(settings: Settings) -> Iterator[tuple[str, Terms]]:
    """Each treaty's terms, with its dotted name."""
    for side in TREATY_LISTS:
        for index, terms in enumerate(getattr(settings, side)):
            yield f"{side}.{index}", terms


def aep_segment_of(settings: Settings) -> dict[str, str]:
    """The AEP model segment of every IE1 and NE segment."""
    return {
        name: segment.aep_segment
        for segments in (settings.ie1.segments, settings.nat_cat.segments)
        for name, segment in segments.items()
    }


def _listed(settings: Settings, side: str) -> tuple[Treaty, ...]:
    return tuple(
        _treaty(each, _retro_year(each, settings.retro_years, f"{side}.{position}"))
        for position, each in enumerate(getattr(settings, side))
    )


def _retro_year(terms: Terms, years: RetroYears, place: str) -> RetroYear | None:
    name = terms.retro_year
    if name is None:
        return None
    if name not in years.shares:
        raise InputError(
            f"{name} is not in retro_years.shares; give its shares there.",
            table="settings",
            column=f"{place}.retro_year",
        )
    return RetroYear(name, years.intervals, years.shares[name], years.annual_shares.get(name))


def _treaty(terms: Terms, retro_year: RetroYear | None) -> Treaty:
    common: dict[str, Any] = {
        "name": terms.name,
        "segments": terms.segments,
        "order": terms.order,
        "share": terms.share,
        "retro_year": retro_year,
        "prior_losses": terms.prior_losses,
    }
    if isinstance(terms, QuotaShareTerms):
        profit = terms.profit_commission
        return QuotaShare(
            **common,
            premium=terms.premium or 0.0,
            sliding_scale=tuple((each.loss_ratio, each.commission) for each in terms.sliding_scale),
            profit_commission=ProfitCommission(profit.share, profit.expenses) if profit else None,
        )
    common |= {
        "attachment": terms.attachment,
        "cover": math.inf if terms.cover == "unlimited" else terms.cover,
    }
    if isinstance(terms, XolTerms):
        return ExcessOfLoss(
            **common,
            aggregate_deductible=terms.aggregate_deductible,
            premium=terms.premium or 0.0,
            reinstatements=terms.reinstatements,
        )
    return StopLoss(**common, expected_loss=terms.expected_loss or 0.0)
