"""Simulating many variations of a case's model, so that an interruption loses little."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from flows.runner import keys
from flows.runner.code import code_in
from flows.runner.tracker import Watcher
from standre.aggregation.engine import JobMap
from standre.aggregation.model import Model
from standre.aggregation.variants import simulate_variants
from standre.errors import InputError
from standre_app.analyses.variations import Calibrated
from tasks.aggregation.cluster import job_map
from tasks.pipeline import digests
from tasks.pipeline.records import Record, Sealed
from tasks.pipeline.step import Resources
from tasks.pipeline.store import Store, result_path
from tasks.solvency.given_risks import company_of
from tasks.solvency.variants import ratio_with

# So many are simulated together, sharing their draws, and then written down.
_AT_ONCE = 16
_STEP = "variations"


@dataclass(frozen=True)
class Effort:
    """How a model is simulated. Only outcomes of equal effort have the same random numbers."""

    years: int
    least_batches: int = 2
    with_ratio: bool = False


@dataclass(frozen=True)
class Variation:
    """`name` tells it from every other model that the same case can give."""

    name: str
    build: Callable[[], Model]
    effort: Effort

    @property
    def key(self) -> str:
        return f"{self.name}, {self.effort}"


class Outcome(Record):
    """The ES and the SST ratio of a variation, or why the model refuses it."""

    es: float | None = None
    ratio: float | None = None
    refusal: str = ""

    def es_above(self, other: "Outcome") -> float:
        return math.nan if self.es is None or other.es is None else self.es - other.es

    def ratio_above(self, other: "Outcome") -> float:
        return math.nan if self.ratio is None or other.ratio is None else self.ratio - other.ratio


class _Known(Sealed):
    outcomes: dict[str, Outcome] = {}


def unchanged(calibrated: Calibrated, effort: Effort) -> Variation:
    """The case's own model, against which others of this effort are measured."""
    return Variation("unchanged", lambda: calibrated.model, effort)


def outcomes_of(
    variations: Sequence[Variation],
    calibrated: Calibrated,
    made_by: str,
    store: Store,
    resources: Resources,
    watcher: Watcher,
) -> dict[str, Outcome]:
    """The outcomes by `Variation.key`, on the case's seed; from the store where it has them.

    Args:
        variations: Like ones should be neighbours.
        calibrated: The case that they vary.
        made_by: The module that builds them. Its code is part of their cache key.
        store: Is locked by the caller.
        resources: For the sampling.
        watcher: Is told the years simulated, of those that were still to do.
    """
    path = result_path(_STEP, _key(calibrated, made_by, store))
    known = dict((store.recall(_Known, path) or _Known()).outcomes)
    waiting = {each.key: each for each in variations if each.key not in known}.values()
    done, total = 0, sum(each.effort.years for each in waiting)
    with job_map(resources) as map_jobs:
        for effort, group in groupby(waiting, key=lambda each: each.effort):
            alike = list(group)
            for start in range(0, len(alike), _AT_ONCE):
                together = alike[start : start + _AT_ONCE]
                known |= _simulated(together, effort, calibrated, map_jobs)
                store.keep(path, _Known(outcomes=known))
                done += len(together) * effort.years
                watcher.batches(done, total)
    return known


def _key(calibrated: Calibrated, made_by: str, store: Store) -> str:
    settings, code = calibrated.settings, code_in(store)
    return digests.of_value(
        [
            store.contents(calibrated.tables),
            settings.model_dump_json(),
            keys.reached(made_by, settings, code),
            keys.versions(*keys.NUMERICAL),
        ]
    )


def _simulated(
    variations: Sequence[Variation], effort: Effort, calibrated: Calibrated, map_jobs: JobMap | None
) -> dict[str, Outcome]:
    found, models = {}, {}
    for variation in variations:
        try:
            models[variation.key] = variation.build()
        except InputError as refusal:
            found[variation.key] = Outcome(refusal=refusal.findings[0].message)
    company = company_of(calibrated.inputs) if effort.with_ratio else None
    variants = simulate_variants(
        models.values(),
        years=effort.years,
        seed=calibrated.settings.simulation.seed,
        least_batches=effort.least_batches,
        scopes=None if company else ("total",),
        map_jobs=map_jobs,
    )
    for key, variant in zip(models, variants, strict=True):
        ratio = ratio_with(company, calibrated.inputs, variant.results) if company else None
        found[key] = Outcome(es=variant.es().value, ratio=ratio)
    return found
