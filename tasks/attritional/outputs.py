"""What the steps aer and aep share: from standard deviations by segment to their tables."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from schemas.tables.inputs.attritional import AepSegmentRow, AerSegmentRow, CorrelationRow
from schemas.tables.results.attritional import DiscountFactorRow
from standre.attritional import outputs
from standre.attritional.moments import volume_scaling
from standre.errors import InputError
from standre.prescribed.segments import StandReSegment
from tasks.payments import SEGMENT_TABLES, expected_losses, parameter_segments
from tasks.pipeline.step import Inputs
from tasks.selection import given

SHARED_TABLES = ("discount_factors", "correlations")

# The standard asks for realistic consistency, not equality (§5.8.1).
_CONSISTENT_WITHIN = 0.05
_SHOWN_FROM = 0.005


def scaled_to_own_volume(
    component: str, segment: AerSegmentRow | AepSegmentRow, volume: float
) -> float:
    """The factor on a benchmark CV that rests on another portfolio's history (§5.6.3)."""
    outside, correlation = given(segment.outside_volume), given(segment.outside_correlation)
    if (outside is None) != (correlation is None):
        raise InputError(
            "give both outside_volume and outside_correlation, or neither (§5.6.3).",
            table=SEGMENT_TABLES[component],
            key={"segment": segment.segment},
            column="outside_volume",
        )
    if outside is None or correlation is None or not volume:
        return 1.0
    return volume_scaling(outside, volume, correlation)


def aggregate(
    inputs: Inputs, component: str, sds: Mapping[str, float]
) -> tuple[list[outputs.Part], outputs.Outputs]:
    """Disaggregate the parameter segments' standard deviations, and sum them to the outputs."""
    means: dict[str, dict[StandReSegment, float]] = defaultdict(lambda: defaultdict(float))
    for loss in expected_losses(inputs, component):
        means[loss.segment][loss.standre] += loss.amount
    factors = {
        row.segment: row.discount_factor
        for row in inputs.rows(DiscountFactorRow, component=component)
    }
    segments = [
        outputs.ParameterSegment(
            row.segment,
            row.model_segment if isinstance(row, AepSegmentRow) else "all",
            means[row.segment],
            sds[row.segment],
            factors[row.segment],
        )
        for row in parameter_segments(inputs, component)
    ]
    own = own_correlations(inputs, component)
    parts = outputs.disaggregate(inputs.prescribed, component, segments)
    place = {"table": "correlations", "key": {"component": component}, "column": "correlation"}
    try:
        result = outputs.aggregate(inputs.prescribed, component, parts, own)
    except InputError as refusal:
        raise refusal.at(**place) from None
    _report_inconsistency(inputs, result, place)
    return parts, result


def own_correlations(inputs: Inputs, component: str) -> outputs.OwnCorrelations:
    return {
        frozenset((row.segment_a, row.segment_b)): row.correlation
        for row in inputs.rows(CorrelationRow, component=component)
    }


def _report_inconsistency(inputs: Inputs, result: outputs.Outputs, place: dict[str, Any]) -> None:
    """One finding, on the pair of StandRe segments that is furthest from its prescribed figure."""
    gaps = {pair: abs(implied - figure) for pair, (implied, figure) in result.implied.items()}
    if differing := [pair for pair, gap in gaps.items() if gap > _SHOWN_FROM]:
        worst = max(differing, key=gaps.__getitem__)
        implied, prescribed = result.implied[worst]
        others = f" {len(differing)} pairs differ, and this one most."
        (inputs.warn if gaps[worst] > _CONSISTENT_WITHIN else inputs.note)(
            "inconsistent_correlation",
            f"the own correlations imply {implied:.2f} between {worst[0]} and {worst[1]}, where "
            f"{prescribed:.2f} is prescribed. They must be consistent (§5.8.1)."
            + (others if len(differing) > 1 else ""),
            **place,
        )


def part_rows(parts: list[outputs.Part]) -> list[dict[str, Any]]:
    rows = [asdict(part) | part.standre._asdict() for part in parts]
    return [{name: value for name, value in row.items() if name != "standre"} for row in rows]


def model_rows(component: str, result: outputs.Outputs) -> list[dict[str, Any]]:
    return [
        {"component": component, "model_segment": name, **asdict(moments)}
        for name, moments in result.moments.items()
    ]
