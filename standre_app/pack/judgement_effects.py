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
from standre_app.pack.joint_moves import joint_moves
from tasks.attritional.aer_benchmark import fit_triangle
from tasks.events.by_segment import fitted_scenarios
from tasks.pipeline.step import Inputs, Resources
from tasks.pipeline.store import Store

CHANGE = 0.1
# A CV moves every simulated year a little, so few years show its effect. A parameter of the events
# changes which years have one, and needs more.
ATTRITIONAL_YEARS, EVENT_YEARS = 20_000, 100_000
_ATTRITIONAL = ("AER", "AEP")
_PROPOSED, _WORSE = "proposed", "worse"


class Evidence(NamedTuple):
    """What an estimate of the parameter rests on, and its standard error as a share of it."""

    basis: str
    error: float = math.nan


@dataclass(frozen=True)
class JudgementEffect:
    """Changes of the ES are NaN where there is no such move, or where the model refuses it.

    Attributes:
        against_proposal: The ES with the value in use, less that with the product's proposal.
            The other alpha of a severity is then fitted anew, if it is only proposed.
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
) -> tuple[list[JudgementEffect], dict[str, float]]:
    """All moves use the case's seed.

    Returns:
        The effects of every row of `selections` and of the nat cat curves; and by component, the
        change of the ES with each of `joint_moves`.
    """
    judgements = list(calibrated.judgements())
    moves = [dict(_moves(each, _effort(calibrated, _component(each)))) for each in judgements]
    joint = {
        component: Variation(f"all of {component}", build, _effort(calibrated, component))
        for component, build in joint_moves(calibrated.model, 1 + CHANGE).items()
    }
    variations = [move for tried in (*moves, joint) for move in tried.values()]
    own = {move.effort: unchanged(calibrated, move.effort) for move in variations}
    # Those of one effort are simulated together.
    variations = sorted([*own.values(), *variations], key=lambda move: move.effort.years)
    watcher.task("the effect of each judgement")
    found = outcomes_of(variations, calibrated, __name__, store, resources, watcher)

    def changes(tried: dict[str, Variation]) -> dict[str, float]:
        return {
            name: found[move.key].es_above(found[own[move.effort].key])
            for name, move in tried.items()
            if not found[move.key].refusal
        }

    return [
        _effect(calibrated.inputs, judgement, changes(tried))
        for judgement, tried in zip(judgements, moves, strict=True)
    ], changes(joint)


def _moves(judgement: Judgement, effort: Effort) -> Iterator[tuple[str, Variation]]:
    """A threshold has no worse side, and is slow to move: its proposal alone shows its effect."""
    row, refitted = judgement.selection, judgement.refitted_with
    if row and refitted and not (math.isnan(row.proposal) or _is_proposed(row)):
        # A proposed alpha was fitted beside this selection, and is no match for this proposal.
        as_proposed = partial(refitted, row.proposal)
        yield _PROPOSED, Variation(f"{judgement.name} as proposed", as_proposed, effort)
        if row.parameter == "threshold":
            return
    worse = partial(judgement.model_with, _worse(judgement))
    yield _WORSE, Variation(f"{judgement.name} worse", worse, effort)


def _worse(judgement: Judgement) -> float:
    is_alpha = judgement.name.rpartition(" ")[2].startswith("alpha")
    return judgement.value * (1 - CHANGE if is_alpha else 1 + CHANGE)


def _is_proposed(row: SelectionRow) -> bool:
    return math.isclose(row.value, row.proposal)


def _component(judgement: Judgement) -> str:
    return judgement.selection.component if judgement.selection else "NE"


def _effort(calibrated: Calibrated, component: str) -> Effort:
    of_the_run = calibrated.inputs.rows(SimulationRow)[0].years
    return Effort(min(ATTRITIONAL_YEARS if component in _ATTRITIONAL else EVENT_YEARS, of_the_run))


def _effect(inputs: Inputs, judgement: Judgement, changes: dict[str, float]) -> JudgementEffect:
    unbounded = judgement.name.endswith("alpha_tail") and _worse(judgement) <= 1
    if_worse = changes.get(_WORSE, math.inf if unbounded else math.nan)
    if (row := judgement.selection) is None:
        segment, _, parameter = judgement.name.removeprefix("NE ").rpartition(" ")
        given = Evidence("given outright")
        return JudgementEffect("NE", segment, parameter, judgement.value, math.nan, if_worse, given)
    against = 0.0 if _is_proposed(row) else -changes.get(_PROPOSED, math.nan)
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
