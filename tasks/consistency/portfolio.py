"""The plan against the reporting portfolio (§3.5) and against its own history (§5.6.2)."""

from collections.abc import Iterator

from schemas.tables.results.attritional import AepBenchmarkRow
from tasks.consistency.comparison import Comparison, Volumes, at_cell
from tasks.pipeline.step import Inputs
from tasks.result.premiums import prices

# What is left for approximations, once the known differences of basis are allowed for.
_PREMIUM_TOLERANCE = 0.15
# Nat cat business may have no row in the plan. Its premium is at most this multiple of its losses.
_NAT_CAT_MULTIPLE = 2.0
_LOSS_RATIO_FACTORS = (0.6, 2.5)


def planned_premium(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """All premium of `aep_plan` against all of `portfolio`.

    The portfolio is net of retrocession, is by underwriting year and includes nat cat. The plan is
    before the treaties of the aggregation, and is what the current year earns.
    """
    # Under an inward treaty the plan is the cedant's, and no premium of this company.
    if not len(inputs["portfolio"]) or inputs.settings.inward:
        return
    reported, growth = float(inputs["portfolio"]["premium"].sum()), _growth(inputs, volumes)
    unplanned = max(growth, 0) + _NAT_CAT_MULTIPLE * _nat_cat_losses(inputs)
    least = (1 - _PREMIUM_TOLERANCE) * (reported - unplanned)
    most = (1 + _PREMIUM_TOLERANCE) * (reported + _ceded_premium(inputs) + max(-growth, 0))
    missing = "aep_plan" if volumes.premium < reported else "portfolio"
    yield Comparison(
        "premium_differs_from_portfolio",
        "planned premium",
        "premium of portfolio",
        volumes.premium,
        reported,
        f"the planned premium is {volumes.premium:.4g} in all, and that of portfolio is "
        f"{reported:.4g}. Retrocession, growth and nat cat explain {max(least, 0):.4g} to "
        f"{most:.4g}. Check that {missing} has all the business (§3.5).",
        at_cell("aep_plan", "premium"),
        least - volumes.immaterial,
        most + volumes.immaterial,
    )


def planned_loss_ratios(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """Each segment's planned loss ratio against the mean of its history."""
    for history in inputs.rows(AepBenchmarkRow):
        plan = inputs["aep_plan"][inputs["aep_plan"]["segment"] == history.segment]
        premium = float(plan["premium"].sum())
        if not premium or not history.loss_ratio > 0:
            continue
        planned = float((plan["premium"] * plan["loss_ratio"]).sum()) / premium
        least, most = (factor * history.loss_ratio for factor in _LOSS_RATIO_FACTORS)
        margin = volumes.immaterial / premium
        yield Comparison(
            "loss_ratio_far_from_history",
            f"loss ratio of {history.segment}",
            "historical mean",
            planned,
            history.loss_ratio,
            f"{history.segment} plans a loss ratio of {planned:.1%}, and its history has a mean of "
            f"{history.loss_ratio:.1%} (§5.6.2). Correct it, or waive this with the reason.",
            at_cell("aep_plan", "loss_ratio", segment=history.segment),
            min(least, history.loss_ratio - margin),
            max(most, history.loss_ratio + margin),
        )


def _growth(inputs: Inputs, volumes: Volumes) -> float:
    """Written less earned premium of the current year, as the unearned losses imply it.

    It is at most half of the plan, so that a slip in the unexpired risk hides none in the plan.
    """
    mvm = inputs.settings.mvm
    given = [part.best_estimate for part in (mvm.urr, mvm.urr_spec) if part]
    if not given or not volumes.positions or not volumes.losses or volumes.by_underwriting_year:
        return 0.0
    share = (sum(given) - volumes.unearned_reserves) / volumes.losses
    return volumes.premium * max(-0.5, min(share, 0.5))


def _nat_cat_losses(inputs: Inputs) -> float:
    events, years = inputs["event_losses"], inputs["year_losses"]
    return float(events["rate"] @ events["amount"] + years["weight"] @ years["amount"])


def _ceded_premium(inputs: Inputs) -> float:
    """What the outward treaties cost, as far as their terms say."""
    return sum(price.premium or 0.0 for price in prices(inputs) if not price.is_inward)
