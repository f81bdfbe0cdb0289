"""Sampling several cases at once, so that what their models share is drawn only once."""

from collections.abc import Sequence
from dataclasses import replace

from flows.runner.code import code_in
from flows.runner.compute import Computation
from schemas.case import Case
from standre.aggregation.variants import simulate_variants
from tasks.aggregation.cluster import job_map
from tasks.aggregation.model import model_of
from tasks.aggregation.sampling import sampling
from tasks.pipeline.graph import model_graph
from tasks.pipeline.step import Resources
from tasks.pipeline.store import Store


def up_to_sampling(case: Case, store: Store, resources: Resources) -> Computation:
    """The case with all that its sampling reads. The store is locked, and the gate is passed.

    Raises:
        InputError: If a step refuses the case, or the sampling would.
    """
    computation = Computation(case, store, code_in(store), resources)
    for step in model_graph().needed_for([sampling.name])[:-1]:
        computation.advance(step)
    if not computation.is_cached(sampling):
        model_of(computation.inputs(sampling))
    return computation


def sample_together(computations: Sequence[Computation], resources: Resources) -> None:
    """Put in the store just what the step `sampling` would, for each of `up_to_sampling`."""
    waiting = {each.key(sampling): each for each in computations if not each.is_cached(sampling)}
    settings = {key: each.inputs(sampling).settings.simulation for key, each in waiting.items()}
    for plan in {each.model_dump_json(): each for each in settings.values()}.values():
        # Under a precision, each model has its own number of years, and is left to the step.
        if plan.precision is not None:
            continue
        alike = [each for key, each in waiting.items() if settings[key] == plan]
        with job_map(resources) as map_jobs:
            variants = simulate_variants(
                [model_of(each.inputs(sampling)) for each in alike],
                years=plan.years,
                seed=plan.seed,
                sampling=plan.sampling,
                map_jobs=map_jobs,
                progress=resources.progress,
            )
        for each, variant in zip(alike, variants, strict=True):
            each.advance(sampling, resources=replace(resources, simulated=variant.results))
