"""How time and memory grow with the size of the task. Each row changes one thing in `tower`."""

from dataclasses import replace

import numpy as np

from benchmarks.cases import reference_model
from benchmarks.comparison import YEARS, stratified
from benchmarks.measuring import Worker
from standre.aggregation.engine import in_threads, simulate
from standre.aggregation.model import AEP, IE1
from standre.retrocession.treaties import ExcessOfLoss


def with_size(_seeds):
    tower = reference_model("tower")
    variants = {
        "IE1 frequency 40": replace(tower, ie1=replace(tower.ie1, frequency=40.0)),
        "IE1 frequency 400": replace(tower, ie1=replace(tower.ie1, frequency=400.0)),
        **{f"{count} AEP and IE1 segments": with_segments(tower, count) for count in (4, 12)},
        **{f"{count} layers": _with_layers(tower, count) for count in (10, 40)},
    }
    yield _row("one thread", _in_one_thread, tower, YEARS)
    yield _row("10 million years", stratified, tower, 10 * YEARS)
    for what, model in variants.items():
        yield _row(what, stratified, model, YEARS)


def long_run(_seeds):
    yield _row("100 million years", stratified, reference_model("tower"), 100 * YEARS)


def with_segments(tower, count):
    """Copies of the property segment. Any set of them can be hit, and one alone most often."""
    names = ["property", *(f"segment {number}" for number in range(1, count))]
    patterns = (np.arange(1, 2**count)[:, np.newaxis] >> np.arange(count) & 1).astype(bool)
    chances = (0.5 / count) ** patterns.sum(axis=1)
    segments = tuple(replace(tower.ie1.segments[0], name=name, aep_segment=name) for name in names)
    return replace(
        tower,
        aep=AEP(dict.fromkeys(names, tower.aep.segments["property"]), 0.25 + 0.75 * np.eye(count)),
        ie1=IE1(tower.ie1.frequency, segments, patterns, chances / chances.sum()),
    )


def _with_layers(tower, count):
    terms = {"segments": ("property",), "cover": 10, "premium": 1, "reinstatements": (1,)}
    layers = (ExcessOfLoss(name=str(n), attachment=20 + 10 * n, **terms) for n in range(count))
    return replace(tower, outward=tuple(layers))


def _in_one_thread(model, years, seed):
    return simulate(model, years=years, seed=seed, map_jobs=in_threads(1)).risk["total"].es


def _row(what, engine, model, years):
    with Worker() as worker:
        worker.measure(engine, model, 1000, 0)
        run = worker.measure(engine, model, years, 1)
    return run._replace(what=f"`tower`, {what}", result=f"ES {run.result:.2f}")
