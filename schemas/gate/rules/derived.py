"""The inputs from which patterns, severity factors and the expected result are derived."""

import pandas as pd

from schemas.gate.checks import settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.indices import series_of
from schemas.terms import listed_treaties
from schemas.thresholds import observation_period

# A yearly change of the severity from which a year without one stands out.
_VISIBLE_TREND = 0.005
_LARGEST_RATE = 0.3


@rule("critical")
def missing_severity_factor(case: Evidence) -> Checks:
    """A year of the observation period has no `severity_factor`, and `indices` gives it none."""
    as_if, now = case["as_if"], case.settings.current_year
    known = case["indices"]["series"]
    rows = as_if.assign(series=series_of(as_if.frame))
    rows = rows.where(rows["year"].isin(observation_period(as_if.frame, case.settings)))
    blank = rows.where(rows["severity_factor"].isna()).once_per("segment")
    yield blank.where(blank["series"].isin(known)).never(
        "severity_factor",
        f"the index {{series}} lacks {{year}} or {now}, so it gives {{segment}} no factor "
        "(§6.6.6). Add the year to indices.",
    )
    yield blank.where(~blank["series"].isin(known)).never(
        "severity_factor",
        "{segment} has no factor for {year}, and indices has no series {series} to give one "
        "(§6.6.6). Enter the factor, or the index.",
    )


@rule("warning")
def unused_index(case: Evidence) -> Checks:
    """No as-if segment uses a series of `indices`, or `as_if` names one that is not there."""
    indices, as_if = case["indices"].once_per("series"), case["as_if"].once_per("index_series")
    message = "no as-if segment uses {series}. Name it as an index_series in as_if, or remove it."
    yield indices.holds("series", indices["series"].isin(series_of(as_if.frame)), message)
    typed = as_if.where((as_if["index_series"] != "") & as_if["severity_factor"].notna())
    message = "indices has no series {value}. Add it, or correct the name."
    yield typed.holds("index_series", as_if["index_series"].isin(indices["series"]), message)


@rule("warning")
def implausible_index(case: Evidence) -> Checks:
    """An index falls by over a quarter or rises by over a half in one year, or all its values are
    below 0.3, as yearly rates of change are."""
    indices = case["indices"].once_per("series")
    by_series = indices.frame.groupby("series")
    are_rates = by_series["value"].transform("max") < _LARGEST_RATE
    message = "{series} seems to hold rates of change. Give the level, as in 100, 103, 106.1."
    yield indices.holds("value", ~are_rates, message)
    levels = indices.assign(before=by_series["value"].shift())
    levels = levels.where(~are_rates & (by_series["year"].diff() == 1))
    message = "{series} goes from {before:g} to {value:g} in one year. Give all years on one base."
    yield levels.between("value", message, 0.75, 1.5, of=levels["value"] / levels["before"])


@rule("warning")
def as_if_not_rebased(case: Evidence) -> Checks:
    """Last year's severity factor is 1, although each of the two years before it changes by more
    than 0.5%: the factors still lead to last year."""
    as_if, last = case["as_if"], case.settings.current_year - 1
    factors = as_if.frame.set_index(["segment", "year"])["severity_factor"].to_dict()

    def earlier(years: int) -> "pd.Series[float]":
        found = [factors.get((segment, last - years)) for segment in as_if["segment"]]
        return pd.Series(found, as_if.frame.index, dtype=float)

    steps = pd.concat([earlier(1) - 1, earlier(2) / earlier(1) - 1], axis=1)
    has_trend = (steps.abs().min(axis=1) > _VISIBLE_TREND) & steps[0].notna()
    rows = as_if.assign(before=earlier(1)).where((as_if["year"] == last) & has_trend)
    yield rows.once_per().holds(
        "severity_factor",
        as_if["severity_factor"] != 1,
        f"{{segment}} has the factor {{before:.4g}} for {last - 1} but 1 for {last}, so its "
        f"factors seem to lead to {last}, and its large losses come out too small or too large. "
        f"Rebase them to {last + 1}, or leave them blank and give an index in indices (§6.6.6).",
    )


@rule("warning")
def exclusion_without_cell(case: Evidence) -> Checks:
    """A row of `excluded_cells` or `excluded_diagonals` matches no increment of its triangle."""
    cells = case["triangles"].frame
    cells = cells[cells["development"] > 0]
    cells = cells.assign(calendar_year=cells["origin"] + cells["development"])
    for table in ("excluded_cells", "excluded_diagonals"):
        rows = case[table]
        key = list(rows.key)
        is_there = pd.MultiIndex.from_frame(rows.frame[key]).isin(
            pd.MultiIndex.from_frame(cells[key])
        )
        yield rows.holds(
            key[-1],
            pd.Series(is_there, rows.frame.index),
            "the triangle of {segment} has no such increment, so nothing is excluded. Correct "
            "the row or remove it; the first increment is that of development 1.",
        )


@rule("warning")
def unused_triangle_option(case: Evidence) -> Checks:
    """`triangle`, `tail_factor` or `pattern_from` is given where no such triangle is."""
    segments, premiums = case["aer_segments"], case["aep_segments"]
    has_cells = segments["segment"].isin(case["triangles"].distinct("segment"))
    is_paid = segments["triangle"] == "paid"
    message = "{segment} has no rows in triangles, so this is not used. Add them, or remove this."
    yield segments.holds("triangle", has_cells | (segments["triangle"] == ""), message)
    message = "a tail factor shapes only the patterns of a paid triangle. Set triangle to paid."
    yield segments.holds("tail_factor", is_paid | segments["tail_factor"].isna(), message)
    yield premiums.where(premiums["pattern_from"] != "").holds(
        "pattern_from",
        premiums["pattern_from"].isin(segments["segment"][is_paid]),
        "aer_segments has no segment {value} with a paid triangle. Correct the name.",
    )


@rule("warning")
def commission_without_treaty(case: Evidence) -> Checks:
    """`result.commissions` names a treaty that the case does not have."""
    named = case.settings.result.commissions if case.settings.result else {}
    rows = settings((f"result.commissions.{name}", name) for name in named)
    treaties = [terms.name for _, terms in listed_treaties(case.settings)]
    yield rows.among("value", treaties, "there is no treaty {value}, so this is not used.")
