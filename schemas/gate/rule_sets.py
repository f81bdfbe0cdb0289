"""Which warnings stop `--strict` under each `gate.rule_set`.

Rule set 1 is the warnings of release 0.1, so that a scheduled strict run that passed then passes
now. These lists never change: a warning of any other name belongs to rule set 2.
"""

_OF_THE_READER = frozenset(
    {
        "decimal_mark",
        "development",
        "empty_file",
        "ignored_column",
        "ignored_file",
        "ignored_row",
        "omitted_increments",
        "ord_file",
        "ord_rate",
        "ord_summary",
        "ord_weight",
        "spelling",
        "split_number",
        "stand_in",
        "title_unit",
        "totals_row",
        "triangle_basis",
    }
)
_OF_THE_GATE = frozenset(
    {
        "curve_gap",
        "dropped_rows",
        "implausible_amount",
        "implausible_fx_rate",
        "implausible_rate",
        "implausible_setting",
        "implausible_value",
        "incomparable_run",
        "large_jump",
        "loss_outside_period",
        "mixed_reporting_thresholds",
        "nearly_a_code",
        "negative_position",
        "negative_volume",
        "net_above_gross",
        "no_current_exposure",
        "no_effect",
        "no_past_exposure",
        "not_updated",
        "old_observation_period",
        "old_triangle",
        "omitted_cells",
        "paid_assumed",
        "part_above_whole",
        "pattern_rounding",
        "restated_history",
    }
)
_OF_THE_STEPS = frozenset(
    {
        "annual_conditions_disregarded",
        "benchmark_far_from_booked",
        "cash_flows_not_reconciled",
        "challenger_needs",
        "company_specific_adjustment",
        "computed_scenario_replaced",
        "few_scenarios",
        "fit_on_bound",
        "gross_exclusion",
        "high_risk_intensity",
        "implied_prior",
        "incomplete_losses",
        "inconsistent_correlation",
        "loss_without_exposure",
        "many_parameter_segments",
        "missing_scenario",
        "mixed_material_segment",
        "nat_cat_not_modelled",
        "needless_model_segments",
        "no_balance_sheet",
        "no_benchmark",
        "no_co_occurrence_data",
        "no_credit_risk",
        "no_effect",
        "no_ie1",
        "no_ie2",
        "no_portfolio",
        "no_portfolio_scenarios",
        "no_reserve_intensity",
        "no_risk",
        "no_volume",
        "one_contract_event",
        "poor_tower_fit",
        "portfolio_differs",
        "precision_not_reached",
        "scenario_above_cap",
        "segment_never_hit",
        "simulation_disagrees",
        "threshold_above_attachment",
        "threshold_gap",
        "too_few_own_scenarios",
        "too_few_scenarios",
        "trend",
        "unprojected_origin",
        "variance_floored",
    }
)
# It stands where `ignored_column` stood. A waiver of that one must not cover a result that moved.
_SUCCESSORS = frozenset({"converted_currency"})
FIRST_RULE_SET = _OF_THE_READER | _OF_THE_GATE | _OF_THE_STEPS | _SUCCESSORS


def is_in_rule_set(rule: str, rule_set: int) -> bool:
    """Whether an open warning of this rule stops a strict run.

    >>> [is_in_rule_set("unconfirmed_proposal", rule_set) for rule_set in (1, 2)]
    [False, True]
    """
    return rule_set > 1 or rule in FIRST_RULE_SET
