"""How far the ES moves with each judgement and treaty, and with the uncertainty of the fits."""

import math
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from flows.runner.compute import evaluate
from flows.runner.tracker import Watcher
from schemas.case import Case
from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.events import Ie1ModelRow
from standre.aggregation.engine import simulate
from standre.aggregation.model import Model
from standre.aggregation.results import Results
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError
from standre.events.bootstrap import refitted
from standre_app.analyses.variations import Calibrated
from tasks.aggregation.cluster import job_map
from tasks.events.by_segment import fitted_scenarios, observed_frequencies
from tasks.pipeline.cases import in_order
from tasks.pipeline.step import Inputs, Resources
from tasks.pipeline.store import Store
from tasks.solvency.given_risks import company_of
from tasks.solvency.ratio import ratio_in
from tasks.solvency.variants import ratio_with

LEVEL = 0.90
# A resample is one of many, so its sampling error may be larger than a move's.
_RESAMPLE_YEARS = 0.25


@dataclass(frozen=True)
class Options:
    change: float
    years: int
    resamples: int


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


def sensitivity(
    case: Case, store: Store, options: Options, resources: Resources, watcher: Watcher
) -> Sensitivity:
    """For a case that has passed the gate. Every simulation uses the case's seed."""
    watcher.task("the case as it is")
    wanted = ("risk", "selections", *(["sst_ratio"] if case.settings.sst else []))
    results = evaluate(case, store, wanted, resources)
    calibrated = Calibrated(in_order(case.settings), {**case.tables, **results})
    total = calibrated.inputs.rows(RiskRow, scope="total")[0]
    model, seed = calibrated.model, case.settings.simulation.seed

    watcher.task("recalibrating")
    variations = list(_variations(calibrated, options.change))
    models = [each for _, _, moves in variations for _, each in moves if isinstance(each, Model)]
    scenarios = _scenario_frequencies(calibrated.inputs, model)
    resamples = [
        _resampled(model, scenarios, seed, n) for n in range(options.resamples) if scenarios
    ]

    with job_map(resources) as map_jobs:

        def simulated(what: str, others: list[Model], **how: Any) -> list[Results]:
            """The results of the case's own model, and then of the others."""
            watcher.task(what)
            found = []
            for each in map_jobs(partial(whole_simulation, seed=seed, **how), [model, *others]):
                found.append(each)
                watcher.batches(len(found), len(others) + 1)
            return found

        # Few batches are quicker. With the run's own, a move is the run of the edited case.
        batches = {} if options.years == case.settings.simulation.years else {"least_batches": 2}
        moved = simulated("moves", models, years=options.years, **batches)
        years = round(options.years * _RESAMPLE_YEARS)
        spread = _es_changes(simulated("bootstrap", resamples, years=years, least_batches=2))

    changes = zip(_es_changes(moved), _ratio_changes(calibrated.inputs, moved), strict=True)
    outcomes = ({"es_change": es, "ratio_change": ratio} for es, ratio in changes)
    effects = [
        Effect(
            name,
            value,
            [
                Move(to, math.nan, outcome)
                if isinstance(outcome, str)
                else Move(to, note="", **next(outcomes))
                for to, outcome in moves
            ],
        )
        for name, value, moves in variations
    ]
    interval = None
    if resamples:
        low, high = total.es + np.quantile(spread, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
        interval = float(low), float(high)
    fitted = {" ".join(name).removesuffix(" all"): len(each) for name, each in scenarios.items()}
    move_se = total.es_se * math.sqrt(results["simulation"]["years"].iloc[0] / options.years)
    ranked = sorted(effects, key=lambda effect: -effect.size)
    ratio = ratio_in(results["sst_ratio"]) if case.settings.sst else None
    return Sensitivity(options, total.es, total.es_se, move_se, ranked, fitted, interval, ratio)


def _es_changes(results: Sequence[Results]) -> list[float]:
    """Each one's ES less that of the first."""
    return [each.risk["total"].es - results[0].risk["total"].es for each in results[1:]]


def _ratio_changes(inputs: Inputs, results: Sequence[Results]) -> list[float]:
    """Each one's SST ratio less that of the first."""
    company = company_of(inputs)
    ratios = [ratio_with(company, inputs, each) if company else math.nan for each in results]
    return [ratio - ratios[0] for ratio in ratios[1:]]


def _variations(
    calibrated: Calibrated, change: float
) -> Iterator[tuple[str, float | None, list[tuple[float, Model | str]]]]:
    """Each judgement or treaty, with the model, or the reason for none, of each of its moves."""
    for judgement in calibrated.judgements():
        values = (
            max(judgement.value * (1 - change), judgement.least),
            judgement.value * (1 + change),
        )
        moves = [(value, _attempt(partial(judgement.model_with, value))) for value in values]
        yield judgement.name, judgement.value, moves
    for treaty in calibrated.settings.retrocession:
        removed = _attempt(partial(calibrated.without, treaty.name))
        yield f"without {treaty.name}", None, [(math.nan, removed)]


def _attempt(build: Callable[[], Model]) -> Model | str:
    try:
        return build()
    except InputError as refusal:
        return refusal.findings[0].message


def whole_simulation(model: Model, **how: Any) -> Results:
    """One whole simulation is the job of a thread or a Dask worker."""
    return simulate(model, map_jobs=map, **how)


def _scenario_frequencies(inputs: Inputs, model: Model) -> dict[tuple[str, str], FloatArray]:
    """The frequencies of the scenarios behind each severity that has two or more."""
    frequencies = {
        ("IE1", row.model_segment): observed_frequencies(
            fitted_scenarios(inputs, row.model_segment, row.threshold)
        )
        for row in inputs.rows(Ie1ModelRow)
    }
    if model.ie2:
        scenarios = inputs["ie2_scenarios"]
        frequencies["IE2", "all"] = scenarios["frequency"][scenarios["in_scope"]].to_numpy()
    return {name: each for name, each in frequencies.items() if np.count_nonzero(each) >= 2}


def _resampled(
    model: Model, scenarios: Mapping[tuple[str, str], FloatArray], seed: int, number: int
) -> Model:
    def anew(name: tuple[str, str], severity: GenPareto) -> GenPareto:
        rng = np.random.default_rng([seed, number, zlib.crc32(" ".join(name).encode())])
        return refitted(severity, scenarios[name], rng) if name in scenarios else severity

    ie1, ie2 = model.ie1, model.ie2
    if ie1:
        segments = (replace(s, severity=anew(("IE1", s.name), s.severity)) for s in ie1.segments)
        ie1 = replace(ie1, segments=tuple(segments))
    if ie2:
        ie2 = replace(ie2, severity=anew(("IE2", "all"), ie2.severity))
    return replace(model, ie1=ie1, ie2=ie2)
