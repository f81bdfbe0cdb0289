"""What each expert judgement does to the ES, and how well its data determine it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from flows.runner.tracker import Watcher
from schemas.tables.inputs.attritional import AerSegmentRow
from schemas.tables.results.aggregation import SimulationRow
from schemas.tables.results.events import Ie1FrequencyRow, Ie1ModelRow
from schemas.tables.results.selections import SelectionRow
from standre.errors import InputError
from standre_app.analyses.outcomes import Effort, Variation, outcomes_of, unchanged
from standre_app.analyses.variations import Calibrated, Judgement
from tasks.attritional.aer_benchmark import fit_triangle
from tasks.events.by_segment import fitted_scenarios
from tasks.pipeline.step import Inputs, Resources
from tasks.pipeline.store import Store

CHANGE = 0.1
# A CV moves every simulated year a little, so few years show its effect. A parameter of the events
# changes which years have one, and needs more.
ATTRITIONAL_YEARS, EVENT_YEARS = 20_000, 100_000
_ATTRITIONAL = ("AER", "AEP")


class Evidence(NamedTuple):
    """What an estimate of the parameter rests on, and its standard error as a share of it."""

    basis: str
    error: float = math.nan


@dataclass(frozen=True)
class JudgementEffect:
    """Changes of the ES are NaN where there is no such move, or where the model refuses it.

    Attributes:
        against_proposal: The ES with the value in use, less that with the product's proposal.
        if_worse: The change of the ES if the value is worse by `CHANGE` of itself: an alpha
            lower, and all else higher. It is infinite if that tail would have no mean.
    """

    component: str
    segment: str
    parameter: str
    value: float
    against_proposal: float
    if_worse: float
    evidence: Evidence

    @property
    def uncertainty(self) -> float:
        """What one standard error of the parameter does to the ES, to first order."""
        return abs(self.if_worse) * self.evidence.error / CHANGE


def judgement_effects(
    calibrated: Calibrated, store: Store, resources: Resources, watcher: Watcher
) -> list[JudgementEffect]:
    """For every row of `selections`, and the nat cat curves. All moves use the case's seed."""
    judgements = [(each, Effort(_years(calibrated, each))) for each in calibrated.judgements()]
    moves = [
        {
            value: Variation(f"{each.name} at {value!r}", partial(each.model_with, value), effort)
            for value in _tried(each)
        }
        for each, effort in judgements
    ]
    own = {effort: unchanged(calibrated, effort) for _, effort in judgements}
    variations = [*own.values(), *(move for tried in moves for move in tried.values())]
    watcher.task("the effect of each judgement")
    found = outcomes_of(variations, calibrated, __name__, store, resources, watcher)

    def changes(tried: dict[float, Variation]) -> dict[float, float]:
        return {
            value: found[move.key].es_above(found[own[move.effort].key])
            for value, move in tried.items()
            if not found[move.key].refusal
        }

    return [
        _effect(calibrated.inputs, judgement, changes(tried))
        for (judgement, _), tried in zip(judgements, moves, strict=True)
    ]


def _tried(judgement: Judgement) -> Iterator[float]:
    """A threshold has no worse side, and is slow to move: its proposal alone shows its effect."""
    row = judgement.selection
    if row and not (math.isnan(row.proposal) or _is_proposed(row)):
        yield row.proposal
        if row.parameter == "threshold":
            return
    yield _worse(judgement)


def _worse(judgement: Judgement) -> float:
    is_alpha = judgement.name.rpartition(" ")[2].startswith("alpha")
    return judgement.value * (1 - CHANGE if is_alpha else 1 + CHANGE)


def _is_proposed(row: SelectionRow) -> bool:
    return math.isclose(row.value, row.proposal)


def _years(calibrated: Calibrated, judgement: Judgement) -> int:
    attritional = judgement.selection and judgement.selection.component in _ATTRITIONAL
    of_the_run = calibrated.inputs.rows(SimulationRow)[0].years
    return min(ATTRITIONAL_YEARS if attritional else EVENT_YEARS, of_the_run)


def _effect(inputs: Inputs, judgement: Judgement, changes: dict[float, float]) -> JudgementEffect:
    unbounded = judgement.name.endswith("alpha_tail") and _worse(judgement) <= 1
    if_worse = changes.get(_worse(judgement), math.inf if unbounded else math.nan)
    if (row := judgement.selection) is None:
        segment, _, parameter = judgement.name.removeprefix("NE ").rpartition(" ")
        given = Evidence("given outright")
        return JudgementEffect("NE", segment, parameter, judgement.value, math.nan, if_worse, given)
    against = 0.0 if _is_proposed(row) else -changes.get(row.proposal, math.nan)
    named = (row.component, row.segment, row.parameter)
    return JudgementEffect(*named, row.value, against, if_worse, _evidence(inputs, row))


def _evidence(inputs: Inputs, row: SelectionRow) -> Evidence:
    """The textbook errors, which take the model as true, and so are the least that there is."""
    if row.parameter == "threshold":
        return Evidence("a convention")
    if row.component == "AER":
        return _of_a_triangle(inputs, row.segment)
    if row.component == "AEP":
        history = inputs["aep_history"]
        years = ((history["segment"] == row.segment) & (history["premium"] > 0)).sum()
        return _from_count(years, "years", 2 * (years - 1))
    if row.parameter == "frequency" and row.component == "IE1":
        items = {each.item: each.value for each in inputs.rows(Ie1FrequencyRow)}
        if not items.get("experience"):
            return Evidence("no data")
        return Evidence("the losses", items["uplift"] / items["experience"])
    if row.component == "IE1":
        threshold = inputs.rows(Ie1ModelRow, model_segment=row.segment)[0].threshold
        count = np.count_nonzero(fitted_scenarios(inputs, row.segment, threshold)["frequency"])
    elif row.component == "IE2":
        count = inputs["ie2_scenarios"]["in_scope"].sum()
    else:
        return Evidence("no estimate of its error")
    return _from_count(int(count), "scenarios", int(count))


def _from_count(count: int, things: str, information: int) -> Evidence:
    if count < 2:
        return Evidence("no data")
    return Evidence(f"{count:,} {things}", 1 / math.sqrt(information))


def _of_a_triangle(inputs: Inputs, segment: str) -> Evidence:
    """Each s²(k) is taken as chi-squared, with one degree less than its cells and at least one."""
    if not (inputs["triangles"]["segment"] == segment).any():
        return Evidence("no data")
    try:
        _, fit = fit_triangle(inputs, inputs.rows(AerSegmentRow, segment=segment)[0])
    except InputError:
        return Evidence("no data")
    parts, degrees = fit.one_year_variances, np.maximum(fit.used.sum(axis=0) - 1, 1)
    error = (
        math.sqrt((2 * parts**2 / degrees).sum()) / (2 * parts.sum()) if parts.any() else math.nan
    )
    return Evidence(f"{fit.used.sum():,} cells", error)
