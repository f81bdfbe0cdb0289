"""The lines and regions of the model's volumes against those of the reporting portfolio (§3.5)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from standre.prescribed.segments import StandReSegment, roll_up
from tasks.balance_sheet.portfolio import reserves_differ
from tasks.consistency.comparison import Comparison, Volumes, at_cell
from tasks.consistency.portfolio import planned_premium
from tasks.pipeline.step import Inputs
from tasks.result.premiums import plan_with_costs, prices

# What is left for approximations, and for growth that differs by line.
_TOLERANCE = 0.3
# A difference below this share of the whole is not worth a warning.
_IMMATERIAL = 0.03
_MOST_NAMED = 4


class _SegmentVolume(NamedTuple):
    """A StandRe segment's volume in the portfolio, and the range that the model allows for it."""

    segment: StandReSegment
    reported: float
    modelled: float
    least: float
    most: float

    @property
    def excess(self) -> float:
        return max(self.least - self.reported, self.reported - self.most)


def portfolio_mix(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """Each StandRe segment's share, which decides its prescribed correlations (§5.8).

    Totals are compared elsewhere. The portfolio's premium is net, so a segment may be smaller by
    what it cedes, and it includes nat cat, so property may be larger by what the plan lacks.
    """
    portfolio = inputs["portfolio"]
    if portfolio.empty:
        return
    reported, modelled = (
        _by_segment(inputs, rows, rows[column])
        for rows, column in ((portfolio, "reserves"), (inputs["aer_reserves"], "best_estimate"))
    )
    total = sum(modelled.values())
    # Larger differences of the reserves have their warning from the step reporting_segments.
    if not any(reserves_differ(reported[s], modelled[s], total) for s in {*reported, *modelled}):
        yield from _compared(
            _segment_volumes(reported, modelled, modelled), "aer_reserves", "best_estimate"
        )
    if inputs.settings.inward or not all(c.agrees for c in planned_premium(inputs, volumes)):
        return
    plan = plan_with_costs(inputs)
    reported = _by_segment(inputs, portfolio, portfolio["premium"])
    gross, net = (
        _by_segment(inputs, plan, p) for p in (plan["premium"], _net_premiums(inputs, plan))
    )
    unplanned = sum(reported.values()) - sum(net.values())
    has_nat_cat = bool(inputs.settings.nat_cat.segments)
    cells = _segment_volumes(reported, gross, net, max(unplanned, 0.0) * has_nat_cat)
    yield from _compared(cells, "aep_plan", "premium")


def _by_segment(
    inputs: Inputs, rows: pd.DataFrame, amounts: "pd.Series[float]"
) -> dict[StandReSegment, float]:
    sums: dict[StandReSegment, float] = defaultdict(float)
    labels = rows[["lob", "region", "contract_type"]].to_numpy()
    for (lob, region, contract_type), amount in zip(labels, amounts, strict=True):
        sums[roll_up(inputs.prescribed, lob, region, contract_type)] += amount
    return sums


def _net_premiums(inputs: Inputs, plan: pd.DataFrame) -> "pd.Series[float]":
    """Each row's premium, less its part in that of the treaties on its model segment."""
    events = inputs.settings.ie1.segments | inputs.settings.nat_cat.segments
    net = plan["premium"].copy()
    for price in prices(inputs):
        names = price.terms.all_segments
        if price.terms.per_event:
            names = tuple(events[name].aep_segment for name in names if name in events)
        covered = plan["premium"].where(plan["model_segment"].isin(names), 0.0)
        net -= (price.premium or 0.0) * covered / (covered.sum() or 1.0)
    return net.clip(lower=0)


def _segment_volumes(
    reported: dict[StandReSegment, float],
    gross: dict[StandReSegment, float],
    net: dict[StandReSegment, float],
    nat_cat: float = 0.0,
) -> list[_SegmentVolume]:
    """Each range allows for the model's volumes as they are, and scaled to the reported total."""
    total = sum(reported.values())
    scales = [1.0, *(total / whole for each in (gross, net) if (whole := sum(each.values())))]
    margin = _IMMATERIAL * total
    return [
        _SegmentVolume(
            segment,
            reported[segment],
            gross[segment],
            (1 - _TOLERANCE) * min(scales) * net[segment] - margin,
            (1 + _TOLERANCE) * max(scales) * gross[segment]
            + margin
            + nat_cat * segment.lob.startswith("Property"),
        )
        for segment in sorted({*reported, *gross})
    ]


def _compared(cells: list[_SegmentVolume], table: str, column: str) -> Iterator[Comparison]:
    """One comparison for the table, of its worst segment, since a wrong label moves two."""
    cells = sorted((c for c in cells if c.reported or c.modelled), key=lambda cell: -cell.excess)
    if not any(cell.reported for cell in cells):
        return
    worst = cells[0]
    named = "; ".join(
        f"{cell.segment} has {cell.modelled:.4g} here and {cell.reported:.4g} there"
        for cell in cells[:_MOST_NAMED]
        if cell.excess > 0
    )
    yield Comparison(
        "portfolio_mix",
        f"{worst.segment} in portfolio, for {table}",
        f"{column} of {table}",
        worst.reported,
        worst.modelled,
        f"its lines and regions are not those of portfolio: {named}. They set the prescribed "
        "correlations, so check lob, region and contract_type in both (§3.5).",
        at_cell(table, column),
        worst.least,
        worst.most,
    )
