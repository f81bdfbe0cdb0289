"""The benchmark of premium risk."""

import numpy as np

from schemas.tables.inputs.attritional import AepHistoryRow
from schemas.tables.results.events import AepExclusionRow
from standre.attritional.loss_ratios import historical_loss_ratio
from standre.errors import InputError
from tasks.pipeline.step import Inputs, Outputs, step


@step(reads=("aep_history", "aep_exclusions"), writes=("aep_benchmark",))
def aep_benchmark(inputs: Inputs) -> Outputs:
    """Mean and CV of the historical loss ratios, without IE1 and NE losses (§5.5.5, §5.6.2)."""
    exclusions = {(row.segment, row.year): row.amount for row in inputs.rows(AepExclusionRow)}
    history = inputs["aep_history"]
    rows = []
    for segment, years in history[history["premium"] > 0].groupby("segment"):
        past = AepHistoryRow.all_in(years)
        large_losses = [exclusions.pop((row.segment, row.year), 0.0) for row in past]
        ratios = list(map(attritional_loss_ratio, past, large_losses))
        mean, cv = historical_loss_ratio(years["premium"].to_numpy(), np.array(ratios))
        inputs.log(
            f"AEP {segment}: the loss ratio is {mean:.1%} over {len(past)} years with premium, "
            f"after {sum(large_losses):.4g} of large losses are taken out"
        )
        rows.append({"segment": segment, "loss_ratio": mean, "cv": cv})
    for segment, year in exclusions:
        inputs.note(
            "no_effect",
            f"the losses of {year} are not taken out of {segment}: aep_history has no premium for "
            "that year.",
            table="large_losses",
            key={"aep_segment": segment, "year": int(year)},
            column="aep_segment",
        )
    return {"aep_benchmark": rows}


def attritional_loss_ratio(year: AepHistoryRow, excluded: float) -> float:
    """The loss ratio of a row of aep_history, without the `excluded` large losses."""
    losses = year.premium * year.loss_ratio
    if excluded and excluded > losses * (1 + 1e-9):
        raise InputError(
            f"this year's losses are {losses:.6g}, less than the {excluded:.6g} of large losses to "
            "be taken out (§5.5.5). Leave aep_segment blank in large_losses if the history "
            "already excludes them.",
            table="aep_history",
            key={"segment": year.segment, "year": int(year.year)},
            column="loss_ratio",
        )
    return float(year.loss_ratio - excluded / year.premium)
