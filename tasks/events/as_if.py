"""The as-if adjustment of large losses."""

from collections import defaultdict
from typing import Any

import pandas as pd

from schemas.indices import implied_factors, with_factors
from schemas.tables.inputs.events import AsIfRow, LargeLossRow
from schemas.tables.spec import Rows
from schemas.thresholds import PERIOD_SETTINGS, observation_period
from standre.events.frequency import as_if_frequency
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections, given


@step(
    reads=("large_losses", "as_if", "indices"),
    settings=PERIOD_SETTINGS,
    writes=("as_if_losses", "as_if_parts", "severity_factors", "as_if_selections"),
)
def as_if_adjustment(inputs: Inputs) -> Outputs:
    """Historical losses at the current year's severity and frequency (§6.6.6, §6.6.9)."""
    period = observation_period(inputs["as_if"], inputs.settings)
    adjustments = {
        (row.segment, row.year): row for row in AsIfRow.all_in(as_if_with_factors(inputs))
    }
    exposures = frequency_exposures(inputs)
    events = defaultdict(list)
    for loss in inputs.rows(LargeLossRow):
        if int(loss.year) in period:
            events[loss.event].append(loss)

    rows: list[dict[str, Any]] = []
    by_largest_part = 0
    for event, losses in events.items():
        year, lag = int(losses[0].year), int(losses[0].reporting_year - losses[0].year)
        parts = {p.segment: p.amount * adjustments[p.segment, year].severity_factor for p in losses}
        # Of an event's rows, any one may name the segment. `max` passes over the blank ones.
        given_segment = max(loss.frequency_segment for loss in losses)
        segment = given_segment or max(parts, key=parts.__getitem__)
        by_largest_part += len(parts) > 1 and not given_segment
        if not exposures[segment][year]:
            inputs.warn(
                "loss_without_exposure",
                f"{event} makes no scenario, as {segment} has no exposure in {year}. Leaving out "
                "a year with losses must be justified (§6.6.3).",
                table="large_losses",
                key={"event": event, "segment": losses[0].segment},
                column="year",
            )
        shared = {
            "event": event,
            "year": year,
            "reporting_lag": lag,
            "use": max(loss.use for loss in losses) or "event",
            "frequency_segment": segment,
            "frequency": as_if_frequency(
                exposures[segment], year, lag, inputs.settings.current_year
            ),
        }
        amounts: dict[str, float] = defaultdict(float)
        for name, amount in parts.items():
            amounts[adjustments[name, year].model_segment] += amount
        rows += [shared | {"model_segment": m, "amount": a} for m, a in sorted(amounts.items())]
    if events:
        inputs.log(
            f"{len(events)} events lie in the observation period {period[0]}–{period[-1]}; "
            f"{by_largest_part} of them span as-if segments, and take their largest one's frequency"
        )
    by_as_if_segment = [
        {
            "observation": event,
            "model_segment": adjustments[loss.segment, loss.year].model_segment,
            "as_if_segment": loss.segment,
            "contract_event": 1,
            "contract_events": given(loss.contract_events) or 1,
            "amount": loss.amount * adjustments[loss.segment, loss.year].severity_factor,
            "net": loss.net * adjustments[loss.segment, loss.year].severity_factor,
        }
        for event, losses in events.items()
        for loss in losses
    ]
    return {"as_if_losses": rows, "as_if_parts": by_as_if_segment} | _factors(inputs, period)


def as_if_with_factors(inputs: Inputs) -> pd.DataFrame:
    """`as_if` with the factors of its indices. A step that calls this reads `indices` too."""
    return with_factors(inputs["as_if"], inputs["indices"], inputs.settings.current_year)


def _factors(inputs: Inputs, period: range) -> dict[str, Rows]:
    """The factors beside those of an index. A segment's selection is shown by its first year."""
    typed = inputs["as_if"]["severity_factor"]
    proposals = implied_factors(inputs["as_if"], inputs["indices"], inputs.settings.current_year)
    rows = as_if_with_factors(inputs).assign(proposal=proposals, typed=typed)
    rows = rows[rows["year"].isin(period)]
    selections = Selections(inputs, "IE1")
    for segment, own in rows.dropna(subset="proposal").groupby("segment"):
        # One blank factor is enough to make it a proposal.
        first = own.sort_values("typed", key=lambda values: values.notna(), kind="stable").iloc[0]
        selections.choose(str(segment), "severity_factor", first["typed"], first["proposal"])
    return {
        "severity_factors": rows[["segment", "year", "severity_factor", "proposal"]],
        "as_if_selections": selections.rows,
    }


def frequency_exposures(inputs: Inputs) -> dict[str, dict[int, float]]:
    """Each as-if segment's exposures, in the observation period and the current year."""
    years = {*observation_period(inputs["as_if"], inputs.settings), inputs.settings.current_year}
    exposures: dict[str, dict[int, float]] = defaultdict(dict)
    for row in inputs.rows(AsIfRow):
        if row.year in years:
            exposures[row.segment][int(row.year)] = row.exposure
    return exposures
