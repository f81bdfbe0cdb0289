"""Typed access to an edition of the prescribed figures."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
DEFAULT_EDITION = 2022


@dataclass(frozen=True)
class Copulas:
    """The dependence within AE (§5.9) and within an IE1 event (§6.12.1)."""

    aer_aep_correlation: float
    aer_aep_degrees_of_freedom: float
    aep_degrees_of_freedom: float
    ie1_clayton_theta: float


@dataclass(frozen=True)
class Rules:
    """Counts, shares and limits; the data file gives the section of each."""

    usual_parameter_segments: int
    minimum_further_scenarios: int
    second_portfolio_share: float
    starting_tower_alpha: float
    minimum_own_scenarios: int
    ie2_threshold_quantile: float
    long_term_after_year: int
    mandatory_premium_share: float
    mandatory_retroceded_share: float


@dataclass(frozen=True)
class CatalogueScenario:
    """One of the event scenarios of §9."""

    section: str
    component: str
    kind: str
    mandatory: str
    return_period: float | None = None
    return_period_range: Sequence[float] = ()
    lobs: Sequence[str] = ()
    cover: str = ""
    alternative: str = ""


@dataclass(frozen=True)
class Formulas:
    """The parameters of the scenarios of §9 that have a formula. Increases are shares."""

    fm_increases: Mapping[str, float]
    fm_other_increase: float
    hail_shares: Mapping[str, float]
    emla_market_losses: Mapping[str, float]
    emla_non_prop_factor: float
    boinj_increase: float
    retror_defaults: int
    retror_return_periods: Mapping[str, float]
    natr_increase: float


@dataclass(frozen=True)
class InflationShock:
    """§9.2.1: changes in inflation from year 0, and in spot rates from term 1; 0.01 is 1 point."""

    inflation: Sequence[float]
    rates: Sequence[float]
    later_rates: float


@dataclass(frozen=True)
class Prescribed:
    """All figures of one edition. `correlations` holds lower triangles, by component."""

    title: str
    currencies: Sequence[str]
    contract_types: Sequence[str]
    lobs: Mapping[str, Mapping[str, Sequence[str]]]
    regions: Mapping[str, Sequence[str]]
    correlations: Mapping[str, Mapping[str, Sequence[Sequence[float]]]]
    copulas: Copulas
    rules: Rules
    scenarios: Mapping[str, CatalogueScenario]
    formulas: Formulas
    inflation: Mapping[str, InflationShock]
    impact_factors: Mapping[str, Mapping[str, float]]


def editions() -> list[int]:
    """The editions of the standard whose figures are at hand."""
    return sorted(int(path.stem) for path in FOLDER.glob("*.toml"))


@cache
def prescribed(edition: int = DEFAULT_EDITION) -> Prescribed:
    """The prescribed figures of one edition.

    >>> prescribed().scenarios["MTPL"].return_period
    80
    """
    raw = tomllib.loads((FOLDER / f"{edition}.toml").read_text(encoding="utf-8"))
    typed: dict[str, Any] = {
        "copulas": Copulas(**raw["copulas"]),
        "rules": Rules(**raw["rules"]),
        "formulas": Formulas(**raw["formulas"]),
        "scenarios": {code: CatalogueScenario(**s) for code, s in raw["scenarios"].items()},
        "inflation": {code: InflationShock(**s) for code, s in raw["inflation"].items()},
    }
    return Prescribed(**(raw | typed))
