"""Reserve risk, AER."""

from typing import Any

from schemas.tables.inputs.attritional import AerSegmentRow
from schemas.tables.results.attritional import AerBenchmarkRow
from standre.errors import Finding, InputError
from tasks.attritional.outputs import (
    SHARED_TABLES,
    aggregate,
    model_rows,
    part_rows,
    scaled_to_own_volume,
)
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections, challenged, given

# Beyond this factor, the triangle hardly describes the booked reserves.
_COMPARABLE_WITHIN = 2.0


@step(
    reads=("aer_segments", "aer_reserves", "aer_benchmark", *SHARED_TABLES),
    parameters=("aer.cv",),
    writes=("aer_model", "aer_parts", "aer_comparison", "aer_selections"),
)
def aer(inputs: Inputs) -> Outputs:
    """The lognormal distribution of reserve risk (§5.4, §5.6.1)."""
    booked = inputs["aer_reserves"].groupby("segment")["best_estimate"].sum()
    benchmarks = {row.segment: row for row in inputs.rows(AerBenchmarkRow)}
    challengers = challenged(inputs, "aer.cv")
    selections, sds, comparison, refusals = Selections(inputs, "AER"), {}, [], []
    for segment in inputs.rows(AerSegmentRow):
        name, benchmark = segment.segment, benchmarks.get(segment.segment)
        place: dict[str, Any] = {"table": "aer_segments", "key": {"segment": name}, "column": "cv"}
        volume = reserve_volume(segment, float(booked[name]))
        scaling = scaled_to_own_volume("AER", segment, volume)
        proposal = given(benchmark.cv * scaling) if benchmark else None
        cv = selections.choose(name, "cv", segment.cv, proposal, challengers.get(name))
        sds[name] = volume * (cv or 0.0)
        if benchmark:
            comparison.append(_compare(inputs, segment, volume, benchmark.reserve))
        if volume and proposal is None:
            why = (
                f"its benchmark reserve is {benchmark.reserve:.4g}, which gives no CV"
                if benchmark
                else "it has no triangle from which a variance can be estimated"
            )
            if cv is None:
                refusals.append(Finding(f"{name} needs a selected cv: {why} (§5.6.1).", **place))
            inputs.warn("no_benchmark", f"{name} has no benchmark: {why} (§5.6.1.1).", **place)
        elif volume and not cv:
            inputs.warn("no_risk", f"{name} has reserves, but a CV of 0 (§5.6.1).", **place)
    if refusals:
        raise InputError(refusals)
    parts, result = aggregate(inputs, "AER", sds)
    nothing = {"component": "AER", "model_segment": "all", "mean": 0, "sd": 0, "discount_factor": 1}
    return {
        "aer_model": model_rows("AER", result) or [nothing],
        "aer_parts": part_rows(parts),
        "aer_comparison": comparison,
        "aer_selections": selections.rows,
    }


def reserve_volume(segment: AerSegmentRow, net: float) -> float:
    """The best estimate that the CV applies to: the gross one under a gross triangle (§5.6.1.2)."""
    gross = given(segment.gross_best_estimate)
    if gross is not None and not 0 < net <= gross:
        raise InputError(
            f"the net best estimate in aer_reserves, {net:.6g}, must be above 0 and at most this "
            f"gross one, {gross:.6g} (§5.6.1.2).",
            table="aer_segments",
            key={"segment": segment.segment},
            column="gross_best_estimate",
        )
    return net if gross is None else gross


def _compare(
    inputs: Inputs, segment: AerSegmentRow, volume: float, reserve: float
) -> dict[str, Any]:
    booked = given(segment.outside_volume) or volume
    ratio = reserve / booked if booked else None
    if ratio is not None and ratio > 0 and max(ratio, 1 / ratio) > _COMPARABLE_WITHIN:
        inputs.warn(
            "benchmark_far_from_booked",
            f"the benchmark reserve of {segment.segment} is {reserve:.4g}, against a best estimate "
            f"of {booked:.4g}. Check the data, and explain the difference (§5.6.1.1).",
            table="aer_reserves",
            key={"segment": segment.segment},
            column="best_estimate",
        )
    return {
        "segment": segment.segment,
        "best_estimate": booked,
        "benchmark_reserve": reserve,
        "ratio": ratio,
    }
