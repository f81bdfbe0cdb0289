"""Premiums and costs of the new business, and the fixed premiums of the treaties."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import pandas as pd

from schemas.settings.result import Result
from schemas.settings.treaties import TREATY_LISTS, TreatyTerms
from schemas.terms import TREATY_RATES, TREATY_SETTINGS, treaty_of
from standre.retrocession.treaties import Treaty
from tasks.pipeline.step import Inputs

PREMIUM_TABLES = ("aep_plan", "aep_segments", TREATY_RATES)
PREMIUM_SETTINGS = ("result", *TREATY_SETTINGS)

CommissionSource = Literal["terms", "costs", "nowhere"]


class Price(NamedTuple):
    """A treaty's fixed premium for the current accident year, at its share; None if unknown.

    Its commission comes from its `terms` or `result.commissions`, from the `costs` of the business
    that it covers, or from `nowhere`.
    """

    terms: TreatyTerms
    is_inward: bool
    premium: float | None
    commission: float
    commission_from: CommissionSource


def options(inputs: Inputs) -> Result:
    return inputs.settings.result or Result()


def plan_with_costs(inputs: Inputs) -> pd.DataFrame:
    """`aep_plan` with each row's `model_segment`, `currency`, `costs` and `is_own`.

    `costs` is NaN without a cost ratio. Under an annual inward treaty the plan is the cedant's.
    """
    plan, segments = inputs["aep_plan"], inputs["aep_segments"].set_index("segment")
    ratios, default = plan["cost_ratio"], options(inputs).cost_ratio
    cedants = {name for t in inputs.settings.inward if not t.per_event for name in t.segments}
    model_segments = plan["segment"].map(segments["model_segment"])
    return plan.assign(
        model_segment=model_segments,
        currency=plan["segment"].map(segments["currency"]),
        costs=plan["premium"] * (ratios if default is None else ratios.fillna(default)),
        is_own=~model_segments.isin(cedants),
    )


def prices(inputs: Inputs) -> Iterator[Price]:
    """Of every treaty. A step that calls this declares PREMIUM_TABLES and PREMIUM_SETTINGS."""
    plan = plan_with_costs(inputs)
    for side in TREATY_LISTS:
        for position, terms in enumerate(getattr(inputs.settings, side)):
            treaty = treaty_of(f"{side}.{position}", terms, inputs.settings, inputs[TREATY_RATES])
            subject = plan.iloc[:0]
            if terms.is_proportional:
                subject = plan[plan["model_segment"].isin(terms.segments)]
            premium = _premium(terms, treaty, float(subject["premium"].sum()))
            rate, source = _commission(terms, options(inputs), subject)
            yield Price(terms, side == "inward", premium, rate * (premium or 0.0), source)


def _commission(
    terms: TreatyTerms, chosen: Result, subject: pd.DataFrame
) -> tuple[float, CommissionSource]:
    """The rate of the fixed commission."""
    if terms.name in chosen.commissions or terms.has_sliding_commission:
        return chosen.commissions.get(terms.name, 0.0), "terms"
    if terms.is_proportional and subject["costs"].notna().any():
        return float(subject["costs"].sum() / (subject["premium"].sum() or 1.0)), "costs"
    return 0.0, "nowhere"


def _premium(terms: TreatyTerms, treaty: Treaty, planned: float) -> float | None:
    """A layer's premium is for its retro year, a quota share's for the losses that it sees."""
    if not terms.is_proportional:
        return (
            None if terms.premium is None else treaty.share * treaty.premium * treaty.annual_share
        )
    if terms.premium is not None and not (terms.prior_losses and planned):
        return treaty.share * treaty.premium
    return treaty.share * planned * treaty.annual_share if terms.segments else None
