"""Last year's reserve development and attritional loss ratios, against their prediction."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from schemas.tables.inputs.attritional import AepHistoryRow, AerSegmentRow, CorrelationRow
from schemas.tables.results.attritional import AepPartRow, AerPartRow
from schemas.tables.results.events import AepExclusionRow
from standre import percentiles
from standre.attritional import outputs
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.prescribed.segments import StandReSegment
from tasks.attritional.aer_benchmark import benchmark_reserve, fit_triangle
from tasks.pipeline.step import Inputs


def reserve_development(then: Inputs, now: Inputs) -> Iterator[dict[str, Any]]:
    """Last year's best estimate, moved by the benchmark's re-estimate of the same origins.

    The move is taken as a share of the benchmark's reserve, as the CV is (§5.6.1.1).
    """
    actual = {}
    for old in then.rows(AerSegmentRow):
        booked = sum(part.mean for part in then.rows(AerPartRow, segment=old.segment))
        for new in now.rows(AerSegmentRow, segment=old.segment):
            has_cells = all(
                (each["triangles"]["segment"] == old.segment).any() for each in (then, now)
            )
            if booked and has_cells and (move := _benchmark_move(then, old, now, new)) is not None:
                actual[old.segment] = booked * (1 + move)
    for segment, predicted, outcome in _with_total(then, "AER", actual):
        yield _row("reserves", segment, predicted, outcome)


def _benchmark_move(
    then: Inputs, old: AerSegmentRow, now: Inputs, new: AerSegmentRow
) -> float | None:
    """The change in the ultimate of last year's origins, over last year's benchmark reserve."""
    if old.triangle and new.triangle and old.triangle != new.triangle:
        return None
    # Last year's method on this year's data: a change of method is no development.
    method = copy.copy(old)
    vars(method)["triangle"] = new.triangle
    with suppress(InputError):
        (before, old_fit), (after, new_fit) = fit_triangle(then, old), fit_triangle(now, method)
        reserve = benchmark_reserve(before, old_fit)
        has_moved_on = (after.reached + after.origins).max() > (
            before.reached + before.origins
        ).max()
        shared = [origin for origin in before.origins if origin in after.origins]
        if reserve > 0 and shared and has_moved_on:
            # A wider triangle would count a further year of development that nobody predicted.
            year = min(before.cumulative.shape[1], after.cumulative.shape[1]) - 1
            ultimates = (
                fit.projected[np.isin(triangle.origins, shared), year].sum()
                for triangle, fit in ((after, new_fit), (before, old_fit))
            )
            return float(next(ultimates) - next(ultimates)) / reserve
    return None


def loss_ratios(then: Inputs, now: Inputs) -> Iterator[dict[str, Any]]:
    """The first estimate of last year's loss ratio, without the losses that §5.5.5 takes out."""
    year = then.settings.current_year
    premiums = then["aep_plan"].groupby("segment")["premium"].sum()
    excluded = {row.segment: row.amount for row in now.rows(AepExclusionRow, year=year)}
    actual = {
        row.segment: premiums[row.segment]
        * (row.loss_ratio - excluded.get(row.segment, 0.0) / row.premium)
        for row in now.rows(AepHistoryRow, year=year)
        if row.premium > 0 and premiums.get(row.segment, 0.0) > 0
    }
    for segment, losses, outcome in _with_total(then, "AEP", actual):
        premium = float(premiums[list(actual)].sum() if segment == "all" else premiums[segment])
        predicted = Lognormal(losses.mean / premium, losses.sd / premium)
        yield _row("loss_ratio", segment, predicted, outcome / premium)


def _with_total(
    then: Inputs, component: str, actual: Mapping[str, float]
) -> Iterator[tuple[str, Lognormal, float]]:
    """Each segment's predicted losses and their outcome, and first those of all together."""
    rows = then.rows(AerPartRow) if component == "AER" else then.rows(AepPartRow)
    parts = [
        outputs.Part(
            r.segment, "all", StandReSegment(r.lob, r.region, r.contract_type), r.mean, r.sd, 1.0
        )
        for r in rows
        if r.segment in actual
    ]
    own = {
        frozenset((row.segment_a, row.segment_b)): row.correlation
        for row in then.rows(CorrelationRow, component=component)
        if row.segment_a in actual and row.segment_b in actual
    }

    def predicted(some: list[outputs.Part], correlations: outputs.OwnCorrelations) -> Lognormal:
        moments = outputs.aggregate(then.prescribed, component, some, correlations).moments["all"]
        return Lognormal(moments.mean, moments.sd)

    if len(actual) > 1 and "all" not in actual:
        with suppress(InputError):
            yield "all", predicted(parts, own), sum(actual.values())
    for segment, outcome in actual.items():
        yield segment, predicted([part for part in parts if part.segment == segment], {}), outcome


def _row(quantity: str, segment: str, predicted: Lognormal, actual: float) -> dict[str, Any]:
    return {
        "quantity": quantity,
        "segment": segment,
        "expected": predicted.mean,
        "actual": actual,
        "percentile": percentiles.of_amount(predicted, actual),
    }
