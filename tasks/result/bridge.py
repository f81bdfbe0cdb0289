"""The expected result as a bridge, and a typed one held against it."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from schemas.tables.results.aggregation import AllocationRow, TreatyRow
from schemas.tables.results.consistency import ConsistencyRow
from schemas.tables.results.events import Ie1FrequencyRow
from standre.aggregation.limits import short_run
from standre.aggregation.model import Model
from standre.aggregation.moments import SCOPES
from standre.aggregation.variants import simulate_variants
from standre.errors import InputError
from tasks.aggregation.cluster import threads_of
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES, model_of
from tasks.payments import yield_curves
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.result.premiums import (
    PREMIUM_SETTINGS,
    PREMIUM_TABLES,
    options,
    plan_with_costs,
    prices,
)
from tasks.result.treaty_prices import judge_prices

PROPOSAL, BEFORE_COSTS = "proposal", "before_costs"
# Means need far fewer years than an expected shortfall does.
_MOST_YEARS = 100_000
# Of the premium. A typed result is by underwriting year, and rests on the company's own pricing.
_AGREES_WITHIN = 0.03


class _Means(NamedTuple):
    """Not discounted: the losses by component, and each treaty's recovery and variable premium."""

    losses: dict[str, float]
    treaties: dict[str, tuple[float, float]]


@step(
    reads=(
        *("allocation", "treaties", "ie1_frequency", "yield_curves", "consistency"),
        *(*MODEL_TABLES, *PREMIUM_TABLES),
    ),
    settings=("expected_result", "sst_currency", "simulation", *MODEL_SETTINGS, *PREMIUM_SETTINGS),
    writes=("result_bridge",),
)
def result_bridge(inputs: Inputs) -> Outputs:
    """The expected result of the new business, from premiums, costs and the model (§7.3)."""
    model, plan, chosen = model_of(inputs), plan_with_costs(inputs), options(inputs)
    plan, means = plan[plan["is_own"]], _means(inputs, model)
    early = {c: float(v.discount(chosen.premium_term)) for c, v in yield_curves(inputs).items()}
    factors, home = plan["currency"].map(early).astype(float), early[inputs.settings.sst_currency]
    late = model.discount_factor

    fixed: dict[str, float] = defaultdict(float)
    for price in (each for each in prices(inputs) if each.terms.name in means.treaties):
        recovery, variable = means.treaties[price.terms.name]
        # A treaty without a premium is taken to cost just what it is expected to pay.
        premium = (recovery - variable) * late / home if price.premium is None else price.premium
        side = "inward" if price.is_inward else "outward"
        fixed[side] += premium
        fixed[f"{side} commission"] += price.commission
    judge_prices(inputs, means.treaties, float(plan["premium"].sum()) + fixed["inward"])
    outward = [means.treaties.get(terms.name, (0.0, 0.0)) for terms in inputs.settings.retrocession]
    recoveries, variable = (sum(pair[index] for pair in outward) for index in (0, 1))

    def amounts(column: str, more: float) -> tuple[float, float]:
        return plan[column].sum() + more, (plan[column] * factors).sum() + more * home

    costs = amounts("costs", fixed["inward commission"])
    ceded = fixed["outward"] - fixed["outward commission"]
    items = {
        "premiums": amounts("premium", fixed["inward"] + chosen.other_premium),
        "costs": (-costs[0] - chosen.other_costs, -costs[1] - chosen.other_costs),
        "attritional_losses": (-means.losses["AEP"], -means.losses["AEP"] * late),
        "large_losses": (-means.losses["IE1"], -means.losses["IE1"] * late),
        "nat_cat": (-means.losses["NE"], -means.losses["NE"] * late),
        "retrocession_premiums": (-ceded - variable, -ceded * home - variable * late),
        "recoveries": (recoveries, recoveries * late),
    }
    is_whole = not plan["costs"][plan["premium"] > 0].isna().any()
    is_whole &= bool(len(plan)) or inputs.settings.result is not None
    total = tuple(float(sum(pair[index] for pair in items.values())) for index in (0, 1))
    _judge(inputs, {name: pair[1] for name, pair in items.items()}, total[1], is_whole)
    rows = [*items.items(), (PROPOSAL if is_whole else BEFORE_COSTS, total)]
    # Adding 0 takes the sign off an item that is nil.
    bridge = [
        {"item": n, "nominal": pair[0] + 0.0, "discounted": pair[1] + 0.0} for n, pair in rows
    ]
    return {"result_bridge": bridge}


def _means(inputs: Inputs, model: Model) -> _Means:
    """The means without the uplift of §6.7.1, which §7.3 leaves out of the expected result."""
    frequency = {row.item: row.value for row in inputs.rows(Ie1FrequencyRow)}
    estimate = frequency["experience"] + frequency["uplift"]
    has_uplift = frequency["uplift"] > 0 and math.isclose(frequency["frequency"], estimate)
    kept = frequency["experience"] / estimate if has_uplift else 1.0
    parts = [
        (r.component, r.mean * (kept if r.component == "IE1" else 1))
        for r in inputs.rows(AllocationRow)
    ]
    treaties = {
        row.treaty: (row.expected_recovery, row.expected_variable_premium)
        for row in inputs.rows(TreatyRow)
    }
    if model.ie1 and has_uplift and treaties:
        # Recoveries are not proportional to the frequency, so they need years of their own.
        variance = model.ie1.count_variance
        ie1 = replace(
            model.ie1,
            frequency=kept * model.ie1.frequency,
            count_variance=variance and kept * variance,
        )
        simulation = inputs.settings.simulation
        years, batches = short_run(simulation.years, _MOST_YEARS)
        (results,) = simulate_variants(
            [replace(model, ie1=ie1)],
            years=years,
            seed=simulation.seed,
            least_batches=batches,
            scopes=(),
            map_jobs=threads_of(inputs.resources),
        )
        parts = [(component, results.mean(component).value) for component in SCOPES["CY"]]
        treaties = {
            name: (each.expected_recovery, each.expected_variable_premium)
            for name, each in results.treaties.items()
        }
    losses: dict[str, float] = defaultdict(float)
    for component, mean in parts:
        losses[component] += mean / model.discount_factor
    return _Means(losses, treaties)


def _judge(inputs: Inputs, items: dict[str, float], bridge: float, is_whole: bool) -> None:
    typed = inputs.settings.expected_result
    place = {"table": "settings", "column": "expected_result"}
    if typed is None:
        if not is_whole:
            raise InputError(
                "it can be proposed only with the costs of all business (§2.5.2). Give "
                "result.cost_ratio, or a cost_ratio in each row of aep_plan.",
                **place,
            )
        inputs.log(f"the expected result is {bridge:.4g}, proposed by the bridge")
        return
    gap, events = typed - bridge, -items["large_losses"] - items["nat_cat"]
    is_said = inputs.rows(ConsistencyRow, rule="implausible_expected_result", agrees=False)
    tolerance = _AGREES_WITHIN * items["premiums"]
    if is_said or not tolerance or (abs(gap) if is_whole else gap) <= tolerance:
        return
    found = f"the bridge from the plan and the model gives {bridge:.4g}"
    advice = "Reconcile the two with the table result_bridge (§2.5.2)."
    if not is_whole:
        found += " even before costs"
    if gap > 0 and gap <= 1.25 * events:
        advice += (
            f" The model adds {events:.4g} of large losses and nat cat to the planned loss ratios, "
            "which must not count them again (§5.5.5)."
        )
    message = f"the expected result is {typed:.4g}, but {found}. {advice}"
    inputs.warn("expected_result_differs", message, **place)
