"""The library's treaties, in the SST currency, from their terms in the settings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import pandas as pd

from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS, TreatyTerms
from standre.errors import Finding, InputError
from standre.retrocession.treaties import RetroYear, Treaty

INWARD_SETTINGS = ("inward", "retro_years")
TREATY_SETTINGS = (*INWARD_SETTINGS, "retrocession")
# The table of the exchange rates that treaties need. Whoever converts their amounts reads it.
TREATY_RATES = "treaty_rates"


def treaties_of(
    settings: Settings, rates: pd.DataFrame
) -> tuple[tuple[Treaty, ...], tuple[Treaty, ...]]:
    """The inward and the outward treaties. A step that calls this declares TREATY_SETTINGS."""
    return inward_treaties(settings, rates), _treaties(settings, "retrocession", rates)


def inward_treaties(settings: Settings, rates: pd.DataFrame) -> tuple[Treaty, ...]:
    """For a step that declares INWARD_SETTINGS, and so outlasts a change of retrocession."""
    return _treaties(settings, "inward", rates)


def listed_treaties(settings: Settings) -> Iterator[tuple[str, TreatyTerms]]:
    """Each treaty's terms as they were given, with its dotted name."""
    for side in TREATY_LISTS:
        for index, terms in enumerate(getattr(settings, side)):
            yield f"{side}.{index}", terms


def rates_for_treaties(settings: Settings, fx_rates: pd.DataFrame) -> pd.DataFrame:
    """The table TREATY_RATES: of the currencies that treaties name, those that have a rate."""
    known = _by_currency(fx_rates) | {settings.sst_currency: 1.0}
    named = sorted({terms.currency or "" for _, terms in listed_treaties(settings)} & known.keys())
    return pd.DataFrame({"currency": named, "rate": [known[currency] for currency in named]})


def in_sst_currency(setting: str, terms: TreatyTerms, rates: pd.DataFrame) -> TreatyTerms:
    """The terms at this dotted name, with their amounts converted."""
    if terms.currency is None:
        return terms
    if (rate := _by_currency(rates).get(terms.currency)) is None:
        message = (
            f"fx_rates has no rate for {terms.currency}, the currency of {terms.name}. Add it."
        )
        raise InputError(message, **_place(setting, terms, "currency"))
    return terms.converted(rate)


def treaty_of(setting: str, terms: TreatyTerms, settings: Settings, rates: pd.DataFrame) -> Treaty:
    """The treaty whose terms stand at this dotted name."""
    name, years = terms.retro_year, settings.retro_years
    if name is not None and name not in years.shares:
        message = f"{name} is not in retro_years.shares; give its shares there."
        raise InputError(message, **_place(setting, terms, "retro_year"))
    converted = in_sst_currency(setting, terms, rates)
    try:
        return _built(converted, None if name is None else years.retro_year(name))
    except InputError as refusal:
        raise refusal.at(**_place(setting, terms, refusal.findings[0].column)) from None


def aep_segment_of(settings: Settings) -> dict[str, str]:
    """The AEP model segment of every IE1 and NE segment."""
    return {
        name: segment.aep_segment
        for segments in (settings.ie1.segments, settings.nat_cat.segments)
        for name, segment in segments.items()
    }


def naming_treaty(finding: Finding, name: str) -> Finding:
    """A finding about a treaty's setting, made to say which treaty, if it does not.

    >>> print(naming_treaty(Finding("it must be above 0.", column="inward.3.cover"), "Cat XL"))
    inward.3.cover: it must be above 0. The treaty is Cat XL.
    """
    if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", finding.message):
        return finding
    return replace(finding, message=f"{finding.message} The treaty is {name}.")


def _built(terms: TreatyTerms, retro_year: RetroYear | None) -> Treaty:
    try:
        hash(terms)
    except TypeError:  # A kind from outside the package may have a mapping among its terms.
        return terms.treaty(retro_year)
    return _built_once(terms, retro_year)


@lru_cache(maxsize=1024)
def _built_once(terms: TreatyTerms, retro_year: RetroYear | None) -> Treaty:
    """A treaty checks itself when it is built, and some twenty rules and steps ask for each."""
    return terms.treaty(retro_year)


def _treaties(settings: Settings, side: str, rates: pd.DataFrame) -> tuple[Treaty, ...]:
    return tuple(
        treaty_of(f"{side}.{position}", terms, settings, rates)
        for position, terms in enumerate(getattr(settings, side))
    )


def _by_currency(rates: pd.DataFrame) -> dict[str, float]:
    return dict(zip(rates["currency"], rates["rate"], strict=True))


def _place(setting: str, terms: TreatyTerms, term: str) -> Mapping[str, object]:
    column = f"{setting}.{term}" if term else setting
    return {
        "rule": "treaties",
        "table": "settings",
        "key": {"treaty": terms.name},
        "column": column,
    }
