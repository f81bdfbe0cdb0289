"""Amounts that look a thousand times off. Each is measured against others of the same case."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from schemas.gate.checks import Check, Rows, settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.gate.rules.treaties import treaty_rates, treaty_terms
from schemas.settings.treaties import TreatyTerms

_ADVICE = "Check its unit against amounts_in."
# Table, column, what makes rows comparable, and the usual ratios to their median.
_AMONG_PEERS = (
    ("triangles", "cumulative", ["segment", "development"], 1 / 300, 300),
    ("triangles", "cumulative", ["segment", "origin"], None, 300),
    ("aer_history", "prior_ultimate", ["segment"], 1 / 300, 300),
    ("aep_history", "premium", ["segment"], 1 / 300, 300),
    ("as_if", "exposure", ["segment"], 1 / 300, 300),
    ("as_if", "reporting_threshold", ["segment"], 1 / 100, 100),
    ("large_losses", "amount", ["segment"], None, 400),
)
# Amounts, and the largest usual multiple of all reserves and premiums.
_AGAINST_VOLUME = (
    ("large_losses", "amount", 1),
    ("as_if", "reporting_threshold", 1),
    ("scenarios", "gross", 3),
    ("scenarios", "net", 3),
    ("programmes", "cover", 30),
    ("programmes", "attachment", 30),
    ("programmes", "expected_loss", 3),
    ("event_losses", "amount", 10),
    ("year_losses", "amount", 10),
    ("fm_exposures", "expected_loss", 5),
    ("boinj_exposures", "reserves", 5),
    ("boinj_exposures", "current_year_losses", 5),
    ("retrocessionaires", "ceded_reserves", 10),
    ("natr_reserves", "reserves", 5),
    ("balance_sheet", "amount", 10),
    ("portfolio", "reserves", 5),
    ("portfolio", "premium", 5),
)
# Of the smaller of all reserves and all premiums.
_SMALLEST_USUAL_SHARE = 5e-5


def _ratio_check(
    rows: Rows, column: str, usual: Any, against: str, low: float | None, high: float | None
) -> Check:
    """The column lies from `low` to `high` times `usual`, which `against` puts in words.

    Only rows in which both are positive are judged.
    """
    rows = rows.assign(usual=usual)
    rows = rows.where((rows[column] > 0) & (rows["usual"] > 0))
    rows = rows.assign(ratio=rows[column] / rows["usual"].astype(float))
    unit = "" if column == "exposure" else " million"
    message = f"{{value:.6g}}{unit} is {{ratio:.3g}} times {against}, {{usual:.6g}}. {_ADVICE}"
    return rows.between(column, message, low, high, of=rows["ratio"])


def _reserves_and_premiums(case: Evidence) -> tuple[float, float]:
    return case["aer_reserves"]["best_estimate"].sum(), case["aep_plan"]["premium"].sum()


def _among_peers(peers: tuple[Any, ...], case: Evidence) -> Iterator[Check]:
    """An amount against the median of comparable rows of its table."""
    table, column, by, low, high = peers
    rows = case[table].where(case[table][column] > 0).once_per("segment")
    median = rows.frame.groupby(by)[column].transform("median")
    yield _ratio_check(rows, column, median, "the median of its like", low, high)


def _against_volume(amounts: tuple[str, str, float], case: Evidence) -> Iterator[Check]:
    """A column of amounts against all reserves and premiums."""
    table, column, high = amounts
    rows, volumes = case[table].once_per(), _reserves_and_premiums(case)
    yield _ratio_check(rows, column, sum(volumes), "all reserves and premiums", None, high)
    # Any one row may be small; a column is suspect when even its largest is.
    largest = rows.where(rows[column] == rows[column].max()).assign(**{column: rows[column].max()})
    yield _ratio_check(
        largest,
        column,
        min(volumes),
        "the smaller of reserves and premiums",
        _SMALLEST_USUAL_SHARE,
        None,
    )


def _against_triangles(case: Evidence) -> Iterator[Check]:
    """Reserves, payments and priors against the latest diagonal of their triangle."""
    latest = case["triangles"].frame.groupby(["segment", "origin"])["cumulative"].last()
    to_date, segments = latest.groupby("segment").sum(), case["aer_segments"]
    own = segments["segment"][segments["outside_volume"].isna()]
    reserves = case["aer_reserves"].totals("best_estimate", "segment")
    usual = reserves["segment"].map(to_date).where(reserves["segment"].isin(own))
    against = "the latest diagonal of its triangle"
    yield _ratio_check(reserves, "best_estimate", usual, against, 1 / 500, 50)
    for column in ("paid_to_date", "prior_ultimate"):
        history = case["aer_history"].totals(column, "segment")
        yield _ratio_check(history, column, history["segment"].map(to_date), against, 1 / 100, 100)


def _against_history(case: Evidence) -> Iterator[Check]:
    """The planned premium against the latest historical one."""
    history, segments = case["aep_history"], case["aep_segments"]
    own = history["segment"].isin(segments["segment"][segments["outside_volume"].isna()])
    last = history.frame[own & (history["premium"] > 0)].groupby("segment")["premium"].last()
    plan = case["aep_plan"].totals("premium", "segment")
    against = "its latest premium in aep_history"
    yield _ratio_check(plan, "premium", plan["segment"].map(last), against, 1 / 100, 100)


def _against_related(case: Evidence) -> Iterator[Check]:
    """Premiums, scenarios, booked reserves and large losses against their nearest relatives."""
    plan, scenarios = case["aep_plan"], case["scenarios"]
    yield _ratio_check(
        plan, "premium", plan["premium"].median(), "the median of its like", None, 500
    )
    for column, component in (("gross", "IE1"), ("net", "IE2")):
        rows = scenarios.where(scenarios["component"] == component).once_per()
        median = rows[column].median()
        yield _ratio_check(rows, column, median, "the median of its like", 1 / 200, None)
    positions, losses = case["balance_sheet"], case["large_losses"].once_per()
    booked = positions.where(positions["position"] == "reinsurance_reserves")
    yield _ratio_check(
        booked, "amount", _reserves_and_premiums(case)[0], "all of aer_reserves", 1 / 100, 100
    )
    largest = losses.where(losses["amount"] == losses["amount"].max())
    usual = case["as_if"]["reporting_threshold"].median()
    yield _ratio_check(largest, "amount", usual, "the usual reporting threshold", 1 / 10, None)


def _as_a_whole(case: Evidence) -> Iterator[Check]:
    """Reserves against premiums, and both against the size that a reinsurer can have."""
    reserves, premiums = _reserves_and_premiums(case)
    total = Rows("aer_reserves", pd.DataFrame({"best_estimate": [reserves]}), ())
    yield _ratio_check(total, "best_estimate", premiums, "the premium of aep_plan", 1 / 100, 100)
    message = f"all reserves and premiums come to {{value:.6g}} million. {_ADVICE}"
    whole = settings([("amounts_in", reserves + premiums or None)])
    yield whole.between("value", message, 0.01, 3e5)


def _in_settings(case: Evidence) -> Iterator[Check]:
    """Thresholds and treaty terms against all reserves and premiums."""
    options, volumes = case.settings, _reserves_and_premiums(case)
    thresholds = {"ie2.threshold": options.ie2.threshold} | {
        f"{component}.segments.{name}.threshold": segment.threshold
        for component in ("ie1", "nat_cat")
        for name, segment in getattr(options, component).segments.items()
    }

    rates = treaty_rates(case).set_index("currency")["rate"]

    def amounts(treaty: TreatyTerms) -> Iterator[tuple[str, float]]:
        if rate := rates.get(treaty.currency) if treaty.currency else 1.0:
            yield from treaty.converted(rate).magnitudes()

    for rows, high in ((settings(thresholds.items()), 1), (treaty_terms(case, amounts), 3)):
        yield _ratio_check(rows, "value", sum(volumes), "all reserves and premiums", None, high)
        against = "the smaller of reserves and premiums"
        yield _ratio_check(rows, "value", min(volumes), against, _SMALLEST_USUAL_SHARE, None)


@rule(
    "warning",
    each=(
        _as_a_whole,
        _against_triangles,
        _against_history,
        _against_related,
        *(partial(_among_peers, peers) for peers in _AMONG_PEERS),
        *(partial(_against_volume, amounts) for amounts in _AGAINST_VOLUME),
        _in_settings,
    ),
)
def implausible_amount(case: Evidence, compare: Callable[[Evidence], Iterator[Check]]) -> Checks:
    """An amount looks a thousand times off: against the other years of its segment, its triangle or
    history, or all reserves and premiums."""
    yield from compare(case)
