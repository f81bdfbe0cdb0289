"""The consistency step."""

import math

from tasks.consistency.alphas import ALPHA_SETTINGS, selected_alphas
from tasks.consistency.balance_sheet import earned_reserves, other_positions
from tasks.consistency.comparison import Volumes
from tasks.consistency.correlations import own_correlations
from tasks.consistency.counted_twice import large_losses_in_the_plan
from tasks.consistency.covers import outward_covers
from tasks.consistency.expected_result import expected_result
from tasks.consistency.exposures import (
    as_if_adjustments,
    given_ie2_scenarios,
    given_scenarios,
    scenario_volumes,
)
from tasks.consistency.large_losses import (
    LARGE_LOSS_SETTINGS,
    LARGE_LOSS_TABLES,
    given_nets,
    largest_programme,
    observed_years,
)
from tasks.consistency.mix import portfolio_mix
from tasks.consistency.portfolio import planned_loss_ratios, planned_premium
from tasks.consistency.run_off import (
    cost_of_capital,
    credit_risk,
    long_tail_patterns,
    unexpired_risk,
)
from tasks.events.expected_losses import EVENT_LOSS_TABLES
from tasks.payments import PAYMENT_TABLES
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.result.premiums import PREMIUM_SETTINGS, PREMIUM_TABLES

_COMPARISONS = (
    expected_result,
    planned_premium,
    portfolio_mix,
    planned_loss_ratios,
    large_losses_in_the_plan,
    earned_reserves,
    other_positions,
    unexpired_risk,
    credit_risk,
    cost_of_capital,
    long_tail_patterns,
    own_correlations,
    as_if_adjustments,
    observed_years,
    given_nets,
    largest_programme,
    scenario_volumes,
    given_scenarios,
    given_ie2_scenarios,
    selected_alphas,
    outward_covers,
)


@step(
    reads=(
        "aer_parts",
        "aep_parts",
        "aep_benchmark",
        "aep_plan",
        "aep_segments",
        "correlations",
        "portfolio",
        "balance_sheet",
        "as_if",
        "large_losses",
        "event_losses",
        "year_losses",
        "fm_exposures",
        "boinj_exposures",
        "retrocessionaires",
        "natr_reserves",
        *("aer_reserves", "aep_history", "aep_exclusions"),
        "scenarios",
        *("ie1_scenarios", "ie1_severities", "ie2_scenarios", "ie2_selections"),
        *LARGE_LOSS_TABLES,
        *EVENT_LOSS_TABLES,
        *PAYMENT_TABLES,
        *PREMIUM_TABLES,
    ),
    settings=(
        "current_year",
        "expected_result",
        "mvm",
        "attritional.years",
        "ie1.basis",
        "ie1.segments.*.aep_segment",
        "nat_cat.segments",
        *ALPHA_SETTINGS,
        *LARGE_LOSS_SETTINGS,
        *PREMIUM_SETTINGS,
    ),
    writes=("consistency",),
)
def consistency(inputs: Inputs) -> Outputs:
    """Figures of the case held against one another, with a warning where they do not agree."""
    volumes, rows = Volumes.of(inputs), []
    for each in (found for compare in _COMPARISONS for found in compare(inputs, volumes)):
        if not each.agrees:
            inputs.warn(each.rule, each.message, **each.place)
        rows.append(
            {
                "subject": each.subject,
                "value": each.value,
                "against": each.against,
                "reference": each.reference,
                "least": each.least if math.isfinite(each.least) else None,
                "most": each.most if math.isfinite(each.most) else None,
                "agrees": each.agrees,
                "rule": each.rule,
            }
        )
    return {"consistency": rows}
