"""The challengers of the AEP deviation, where claim counts are given."""

from collections.abc import Callable

import numpy as np

from schemas.tables.inputs.attritional import AepHistoryRow
from schemas.tables.inputs.challengers import ClaimCountRow
from schemas.tables.results.events import AepExclusionRow
from standre.challengers.parameter_risk import (
    claim_size_cv,
    frequency_parameter_variance,
    normal_claims_cv,
    parameter_variance,
    ultimate_claim_size_cvs,
)
from standre.errors import InputError
from tasks.attritional.aep_benchmark import attritional_loss_ratio
from tasks.challengers.attempt import Attempt
from tasks.pipeline.step import Inputs
from tasks.selection import given

PREMIUM_RISK_TABLES = ("claim_counts", "claim_sizes", "aep_plan", "aep_history", "aep_exclusions")


def parameter_risk(inputs: Inputs, attempt: Attempt) -> None:
    """Parameter risk from the loss ratios, formula (28), plus the fluctuation of the plan."""
    exclusions = {(row.segment, row.year): row.amount for row in inputs.rows(AepExclusionRow)}

    def variance(segment: str, past: list[ClaimCountRow], claim_cv: float) -> float:
        years = _with_premium(inputs, segment, past)
        if len(years) < 2:
            raise InputError("it needs 2 years with a claim count and a premium in aep_history.")
        return parameter_variance(
            [year.premium for _, year in years],
            [attritional_loss_ratio(y, exclusions.get((segment, y.year), 0.0)) for _, y in years],
            [count.claims for count, _ in years],
            claim_cv,
        )

    _by_segment(inputs, attempt, "parameter_risk", variance)


def frequency_risk(inputs: Inputs, attempt: Attempt) -> None:
    """Parameter risk from the claim frequencies alone, formula (32), plus the same fluctuation."""

    def variance(segment: str, past: list[ClaimCountRow], claim_cv: float) -> float:
        years = [count for count in past if given(count.risks)]
        if len(years) < 2:
            raise InputError("it needs 2 past years with claims and risks in claim_counts.")
        return frequency_parameter_variance([y.claims for y in years], [y.risks for y in years])

    _by_segment(inputs, attempt, "frequency_risk", variance)


def _by_segment(
    inputs: Inputs,
    attempt: Attempt,
    challenger: str,
    estimator: Callable[[str, list[ClaimCountRow], float], float],
) -> None:
    plan, now = inputs["aep_plan"], inputs.settings.current_year
    counted = plan[plan["segment"].isin(inputs["claim_counts"]["segment"])]
    if counted.empty:
        raise InputError("it needs claim_counts for at least one AEP parameter segment.")
    for segment in counted["segment"].unique():
        with attempt.on(segment):
            rows = counted[counted["segment"] == segment]
            if not (premium := float(rows["premium"].sum())):
                raise InputError("it needs a planned premium.")
            past = [row for row in inputs.rows(ClaimCountRow, segment=segment) if row.year < now]
            claim_cv = _claim_cv(inputs, segment)
            variance = estimator(segment, past, claim_cv)
            claims = _planned_claims(inputs, segment, past, premium)
            if variance < 0:
                selected = challenger in inputs.settings.challengers.selected
                (inputs.warn if selected else inputs.note)(
                    "variance_floored",
                    f"{challenger} estimates the parameter variance of {segment} as "
                    f"{variance:.3g}, and uses 0: its years differ less than chance would explain.",
                    table="claim_counts",
                    key={"segment": segment},
                )
            cv = normal_claims_cv(max(variance, 0.0), claim_cv, claims)
            loss_ratio = float(rows["premium"] @ rows["loss_ratio"]) / premium
            attempt.add("aep.loss_ratio_sd", segment, cv * loss_ratio)


def _with_premium(
    inputs: Inputs, segment: str, counts: list[ClaimCountRow]
) -> list[tuple[ClaimCountRow, AepHistoryRow]]:
    history = {row.year: row for row in inputs.rows(AepHistoryRow, segment=segment) if row.premium}
    return [(count, history[count.year]) for count in counts if count.year in history]


def _planned_claims(
    inputs: Inputs, segment: str, past: list[ClaimCountRow], premium: float
) -> float:
    """The current year's number of claims, as given or else scaled by premium.

    It is scaled from the latest year, whose premium is least distorted by inflation.
    """
    for plan in inputs.rows(ClaimCountRow, segment=segment, year=inputs.settings.current_year):
        return float(plan.claims)
    if not (years := _with_premium(inputs, segment, [count for count in past if count.claims])):
        raise InputError("it needs the planned claims, as the current year's row in claim_counts.")
    count, year = max(years, key=lambda pair: int(pair[0].year))
    return float(count.claims * premium / year.premium)


def _claim_cv(inputs: Inputs, segment: str) -> float:
    """The stated CV of claim sizes, or else the mean of the accident years' ultimate ones."""
    if (stated := inputs.settings.challengers.claim_cvs.get(segment)) is not None:
        return stated
    table = inputs["claim_sizes"]
    cvs = (
        table[table["segment"] == segment]
        .groupby(["year", "development"])["size"]
        .agg(lambda sizes: claim_size_cv(sizes) if len(sizes) > 1 and sizes.any() else np.nan)
        .dropna()
    )
    if cvs.empty:
        raise InputError("it needs challengers.claim_cvs, or 2 claims of one year in claim_sizes.")
    return float(ultimate_claim_size_cvs(cvs.unstack().to_numpy(dtype=float)).mean())
