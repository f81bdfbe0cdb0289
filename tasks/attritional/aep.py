"""Premium risk, AEP."""

import math
from typing import Any

from schemas.tables.inputs.attritional import AepSegmentRow
from schemas.tables.results.attritional import AepBenchmarkRow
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


@step(
    reads=("aep_segments", "aep_plan", "aep_benchmark", *SHARED_TABLES),
    parameters=("aep.loss_ratio_sd",),
    writes=("aep_model", "aep_parts", "aep_correlations", "aep_selections"),
)
def aep(inputs: Inputs) -> Outputs:
    """The lognormal distributions of premium risk, and their correlations (§5.4, §5.6.2)."""
    plan = inputs["aep_plan"]
    premiums = plan["premium"].groupby(plan["segment"]).sum()
    means = (plan["premium"] * plan["loss_ratio"]).groupby(plan["segment"]).sum()
    historical_cvs = {row.segment: row.cv for row in inputs.rows(AepBenchmarkRow)}
    challengers = challenged(inputs, "aep.loss_ratio_sd")
    selections, sds, refusals = Selections(inputs, "AEP"), {}, []
    for segment in inputs.rows(AepSegmentRow):
        name = segment.segment
        premium, mean = float(premiums[name]), float(means[name])
        cv = historical_cvs.get(name, math.nan) * scaled_to_own_volume("AEP", segment, premium)
        proposal = given(cv * mean / premium) if premium else None
        sd = selections.choose(
            name, "loss_ratio_sd", segment.loss_ratio_sd, proposal, challengers.get(name)
        )
        sds[name] = premium * (sd or 0.0)

        place: dict[str, Any] = {"table": "aep_segments", "key": {"segment": name}}
        place["column"] = "loss_ratio_sd"
        why = "aep_history has no two years with premium and a positive mean loss ratio (§5.6.2)."
        if sds[name] and not mean:
            message = f"{name} plans no losses, so they cannot vary. Give it a planned loss ratio."
            refusals.append(Finding(message, **place))
        elif mean and sd is None:
            refusals.append(Finding(f"{name} needs a selected loss_ratio_sd: {why}", **place))
        elif mean and proposal is None:
            inputs.warn("no_benchmark", f"{name} has no benchmark: {why}", **place)
        elif mean and not sd:
            inputs.warn("no_risk", f"{name} has losses, but no deviation (§5.6.2).", **place)
    if refusals:
        raise InputError(refusals)
    parts, result = aggregate(inputs, "AEP", sds)
    return {
        "aep_model": model_rows("AEP", result),
        "aep_parts": part_rows(parts),
        "aep_correlations": [
            {"segment_a": first, "segment_b": second, "correlation": correlation}
            for (first, second), correlation in result.correlations.items()
        ],
        "aep_selections": selections.rows,
    }
