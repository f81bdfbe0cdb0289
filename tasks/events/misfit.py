"""Each severity held against its scenarios, beside the two fits, and the warning on its tail."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from schemas.tables.results.attritional import AttritionalRow
from schemas.tables.results.events import IeModelRow
from standre.arrays import FloatArray
from standre.distributions.fit import INITIAL_BOUNDS, proposal_tail_bounds
from standre.events.misfit import Scenarios
from tasks.events.severity import FITS
from tasks.pipeline.step import Inputs
from tasks.selection import given

Exceedance = Callable[[FloatArray], FloatArray]

# A loss below this share of the attritional standard deviation cannot move the expected shortfall.
_IMMATERIAL = 0.05
# A sum of decimals that equals the caps must not exceed them by its last digit.
_NEARLY = 1 - 1e-12


@dataclass(frozen=True)
class Comparison:
    """A model and the scenarios that it should follow.

    Attributes:
        model: The severity's row, or None for whole events over several model segments.
        scenarios: With the columns kind, scenario, observation, severity and frequency.
        frequency: The model's annual number of such events.
        exceedance: The chance that one of them reaches an amount.
    """

    component: str
    model: IeModelRow | None
    scenarios: pd.DataFrame
    frequency: float
    exceedance: Exceedance

    @property
    def segment(self) -> str:
        return self.model.model_segment if self.model else "all"


class Gap(NamedTuple):
    """The scenario below which a model lies furthest. `short_of` names all that it is far below."""

    scenario: str
    amount: float
    scenario_frequency: float
    model_frequency: float
    short_of: frozenset[str]


def severity_fits(inputs: Inputs, comparisons: list[Comparison]) -> list[dict[str, Any]]:
    """The rows of severity_fits. A model that falls short gets the warning."""
    least_amount = _IMMATERIAL * math.hypot(*(row.sd for row in inputs.rows(AttritionalRow)))
    rows, short = [], []
    for each in comparisons:
        if not each.scenarios["frequency"].any():
            continue
        for method, (alphas, exceedance) in _candidates(each).items():
            gap = _gap(each, exceedance, least_amount)
            rows.append(
                {
                    "component": each.component,
                    "model_segment": each.segment,
                    "method": method,
                    **alphas,
                    "scenario": gap.scenario,
                    "amount": gap.amount,
                    "scenario_return_period": _return_period(gap.scenario_frequency),
                    "model_return_period": _return_period(gap.model_frequency),
                    "falls_short": bool(gap.short_of),
                }
            )
            if method == "model" and gap.short_of:
                short.append((each, gap))
    _warn(inputs, short)
    return rows


def _candidates(each: Comparison) -> dict[str, tuple[dict[str, float], Exceedance]]:
    """The model, and for a single severity the two fits with both alphas free."""
    if (model := each.model) is None:
        return {"model": ({}, each.exceedance)}
    losses = np.maximum(each.scenarios["severity"].to_numpy(), model.threshold)
    weights, cap = each.scenarios["frequency"].to_numpy(), given(model.cap)
    alphas = {"alpha_initial": model.alpha_initial, "alpha_tail": model.alpha_tail}
    candidates = {"model": (alphas, each.exceedance)}
    for method, fit in FITS.items():
        found = fit(
            losses, weights, model.threshold, INITIAL_BOUNDS, proposal_tail_bounds(cap), cap
        )
        candidates[method] = ({name: getattr(found, name) for name in alphas}, found.exceedance)
    return candidates


def _gap(each: Comparison, exceedance: Exceedance, least_amount: float) -> Gap:
    table = each.scenarios[each.scenarios["frequency"] > 0].sort_values("frequency")[::-1]
    amounts, names = table["severity"].to_numpy(), table["scenario"].to_numpy()
    scenarios = Scenarios(
        amounts,
        table["frequency"].to_numpy(),
        (table["kind"] == "experience").to_numpy(),
        np.asarray(table.groupby(["kind", "observation"]).ngroup(), np.int64),
    )
    # A scenario above the cap has a warning of its own, so here it only has to be reached.
    cap = given(each.model.cap) if each.model else None
    modelled = each.frequency * exceedance(np.minimum(amounts * _NEARLY, cap or math.inf))
    curve = scenarios.curve(amounts)
    short = (modelled < scenarios.least_frequencies(amounts)) & (amounts >= least_amount)
    worst = int(np.argmin(np.where(short | ~short.any(), modelled / curve, np.inf)))
    return Gap(names[worst], amounts[worst], curve[worst], modelled[worst], frozenset(names[short]))


def _warn(inputs: Inputs, short: list[tuple[Comparison, Gap]]) -> None:
    """Warn of each segment that falls short, and of whole events if no segment explains why."""
    whole = next((gap for each, gap in short if each.model is None), None)
    explained = False
    for each, gap in short:
        if each.model is None:
            continue
        is_ie2, also = each.component == "IE2", ""
        if whole and not is_ie2 and not explained and whole.short_of & gap.short_of:
            explained, also = True, f" Whole events fall short too: {_in_words(whole)}."
        inputs.warn(
            "tail_below_scenarios",
            f"the severity of {'IE2' if is_ie2 else each.segment} lies well below its scenarios: "
            f"{_in_words(gap)}.{also} Select lower alphas, or leave one or both out and set "
            "`fit: curve`; the table severity_fits has that fit. If the scenario is rarer than "
            "it seems, justify that in a waiver "
            f"({'§6.13.3' if is_ie2 else '§6.11.2, §6.6.4.4'}).",
            table="settings",
            column="ie2" if is_ie2 else f"ie1.segments.{each.segment}",
        )
    if whole and not explained:
        inputs.warn(
            "tail_below_scenarios",
            f"whole events of IE1 lie well below their scenarios: {_in_words(whole)}. Select lower "
            "alphas for the segments that it hits, or let them be hit together more often "
            "(§6.12.4, §6.12.5.2).",
            table="settings",
            column="ie1.co_occurrence",
        )


def _in_words(gap: Gap) -> str:
    in_model = f"once in {_years(gap.model_frequency)} years" if gap.model_frequency else "never"
    return (
        f"they reach the {gap.amount:.4g} of “{gap.scenario}” once in "
        f"{_years(gap.scenario_frequency)} years, the model {in_model}"
    )


def _years(frequency: float) -> str:
    years = 1 / frequency
    return f"{years:,.0f}" if 10 <= years < 1e9 else f"{years:.2g}"


def _return_period(frequency: float) -> float:
    return 1 / frequency if frequency else math.inf
