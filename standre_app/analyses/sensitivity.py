"""How far the ES moves with each judgement and treaty, and with the uncertainty of the fits."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from flows.runner.compute import evaluate
from flows.runner.tracker import Watcher
from schemas.case import Case
from schemas.tables.results.aggregation import RiskRow
from standre.aggregation.limits import LEAST_BATCHES
from standre.aggregation.model import Model
from standre_app.analyses.bootstrap import resampled, scenario_frequencies
from standre_app.analyses.outcomes import Effort, Outcome, Variation, outcomes_of, unchanged
from standre_app.analyses.variations import Calibrated
from tasks.pipeline.cases import in_order
from tasks.pipeline.names import unknown
from tasks.pipeline.step import Resources
from tasks.pipeline.store import Store
from tasks.solvency.ratio import ratio_in

LEVEL = 0.90
# A resample is one of many, so its sampling error may be larger than a move's.
_RESAMPLE_YEARS = 0.25


@dataclass(frozen=True)
class Options:
    """`only` has parts of the names of the moves to make. Without any, all are made."""

    change: float
    years: int
    resamples: int
    only: Sequence[str] = ()


@dataclass(frozen=True)
class Move:
    """The change in ES when a judgement takes `value`. It is NaN, with a `note`, if refused.

    `ratio_change` is that of the SST ratio, if the case has one: 0.01 for one percentage point. It
    follows the distribution and the MVM, while the expected result stays as it is.
    """

    value: float
    es_change: float
    note: str = ""
    ratio_change: float = math.nan


@dataclass(frozen=True)
class Effect:
    """A judgement moved down and up, or a treaty that is removed."""

    name: str
    value: float | None
    moves: Sequence[Move]

    @property
    def size(self) -> float:
        return max((abs(m.es_change) for m in self.moves if not math.isnan(m.es_change)), default=0)


@dataclass(frozen=True)
class Sensitivity:
    """`interval` is None where no severity rests on scenarios; `fitted` counts those that do."""

    options: Options
    es: float
    es_se: float
    move_se: float
    effects: Sequence[Effect]
    fitted: Mapping[str, int]
    interval: tuple[float, float] | None
    sst_ratio: float | None = None


@dataclass(frozen=True)
class _Subject:
    """A judgement or a treaty, with the model for each value that it is moved to."""

    name: str
    value: float | None
    models: Mapping[float, Callable[[], Model]]

    def variation(self, value: float, effort: Effort) -> Variation:
        return Variation(f"{self.name} at {value!r}", self.models[value], effort)


def sensitivity(
    case: Case, store: Store, options: Options, resources: Resources, watcher: Watcher
) -> Sensitivity:
    """For a case that has passed the gate. Every simulation uses the case's seed."""
    watcher.task("the case as it is")
    settings = case.settings
    results = evaluate(
        case, store, ("risk", "selections", *(["sst_ratio"] if settings.sst else [])), resources
    )
    calibrated = Calibrated(in_order(settings), {**case.tables, **results})
    subjects = _chosen(list(_subjects(calibrated, options.change)), options.only)

    # Few batches are quicker. With the run's own, a move is the run of the edited case.
    batches = LEAST_BATCHES if options.years == settings.simulation.years else 2
    effort = Effort(options.years, batches, with_ratio=bool(settings.sst))
    moves = [unchanged(calibrated, effort)]
    moves += [each.variation(value, effort) for each in subjects for value in each.models]
    scenarios = scenario_frequencies(calibrated.inputs, calibrated.model)
    rough = Effort(round(options.years * _RESAMPLE_YEARS))
    resample = partial(resampled, calibrated.model, scenarios, settings.simulation.seed)
    resamples = [
        Variation(f"resample {number}", partial(resample, number), rough)
        for number in range(options.resamples if scenarios else 0)
    ]
    if resamples:
        resamples.insert(0, unchanged(calibrated, rough))

    watcher.task("moves and bootstrap" if resamples else "moves")
    with store.locked():
        found = outcomes_of([*moves, *resamples], calibrated, __name__, store, resources, watcher)

    effects = [_effect(each, effort, found, found[moves[0].key]) for each in subjects]
    total = calibrated.inputs.rows(RiskRow, scope="total")[0]
    return Sensitivity(
        options,
        total.es,
        total.es_se,
        move_se=total.es_se * math.sqrt(results["simulation"]["years"].iloc[0] / options.years),
        effects=sorted(effects, key=lambda effect: -effect.size),
        fitted={" ".join(name).removesuffix(" all"): len(each) for name, each in scenarios.items()},
        interval=_interval(total.es, [found[each.key] for each in resamples]),
        sst_ratio=ratio_in(results["sst_ratio"]) if settings.sst else None,
    )


def _subjects(calibrated: Calibrated, change: float) -> Iterator[_Subject]:
    for judgement in calibrated.judgements():
        values = (
            max(judgement.value * (1 - change), judgement.least),
            judgement.value * (1 + change),
        )
        models = {float(value): partial(judgement.model_with, value) for value in values}
        yield _Subject(judgement.name, judgement.value, models)
    for treaty in calibrated.settings.retrocession:
        removed = partial(calibrated.without, treaty.name)
        yield _Subject(f"without {treaty.name}", None, {math.nan: removed})


def _chosen(subjects: list[_Subject], only: Sequence[str]) -> list[_Subject]:
    names = [each.name for each in subjects]
    for pattern in only:
        if not any(is_named(name, pattern) for name in names):
            raise unknown("move", pattern, names)
    return [s for s in subjects if not only or any(is_named(s.name, each) for each in only)]


def is_named(name: str, pattern: str) -> bool:
    """Whether the name has these whole words, in any case. A `*` stands for any text.

    >>> [is_named("IE1 fire alpha_tail", p) for p in ("alpha", "ie1 * alpha tail", "fir", "IE2")]
    [True, True, False, False]
    """
    parts = (re.escape(part) for part in pattern.strip().replace("_", " ").split("*"))
    whole_words = rf"(?<!\w){'.*'.join(parts)}(?!\w)"
    return bool(pattern.strip() and re.search(whole_words, name.replace("_", " "), re.IGNORECASE))


def _effect(
    subject: _Subject, effort: Effort, found: Mapping[str, Outcome], own: Outcome
) -> Effect:
    moved = ((value, found[subject.variation(value, effort).key]) for value in subject.models)
    moves = [
        Move(to, each.es_above(own), each.refusal, each.ratio_above(own)) for to, each in moved
    ]
    return Effect(subject.name, subject.value, moves)


def _interval(es: float, outcomes: Sequence[Outcome]) -> tuple[float, float] | None:
    """From the outcome of the case's own model, followed by those of the resamples."""
    if not outcomes:
        return None
    spread = [each.es_above(outcomes[0]) for each in outcomes[1:]]
    low, high = es + np.quantile(spread, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    return float(low), float(high)
