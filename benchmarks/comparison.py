"""Precision per second: the engine, its plain mode and PAL, side by side."""

from contextlib import ExitStack
from importlib.metadata import version
from importlib.util import find_spec
from statistics import mean, stdev, variance

from benchmarks.cases import reference_model
from benchmarks.measuring import Row, Worker
from standre.aggregation.engine import simulate

YEARS = 1_000_000


def stratified(model, years, seed):
    return simulate(model, years=years, seed=seed).risk["total"].es


def plain(model, years, seed):
    return simulate(model, years=years, seed=seed, sampling="plain").risk["total"].es


def pal(model, years, seed):
    from benchmarks.pal_tower import expected_shortfall

    return expected_shortfall(model, years, seed)


def against_pal(seeds):
    if find_spec("pal") is None:
        raise SystemExit("The part `peer` needs PAL: pip install proteusllp-actuarial-library")
    peer = f"PAL {version('proteusllp-actuarial-library')}"
    engines = {"stratified": stratified, "plain": plain, peer: pal}
    runs = _side_by_side(reference_model("tower"), engines, seeds)
    for name, own in runs.items():
        yield _summary(f"`tower`, a million years, {name}", own)
    ours, theirs = runs["stratified"], runs[peer]
    speed = mean(run.wall for run in theirs) / mean(run.wall for run in ours)
    efficiency = _efficiency(ours) / _efficiency(theirs)
    result = f"{speed:.1f} times the years per wall second, {efficiency:,.0f} times the efficiency"
    yield Row("Stratified against PAL", result=result)


def worked(seeds):
    (runs,) = _side_by_side(reference_model("worked"), {"": stratified}, seeds).values()
    yield _summary("`worked`, a million years, stratified", runs)


def _side_by_side(model, engines, seeds):
    """The engines take turns, so that a busy spell of the machine slows them all."""
    runs = {name: [] for name in engines}
    with ExitStack() as stack:
        workers = {name: stack.enter_context(Worker()) for name in engines}
        for name, engine in engines.items():
            workers[name].measure(engine, model, 10_000, 0)  # imports are not timed
        for seed in range(1, seeds + 1):
            for name, engine in engines.items():
                runs[name].append(workers[name].measure(engine, model, YEARS, seed))
    return runs


def _efficiency(runs):
    return 1 / (variance(run.result for run in runs) * mean(run.cpu for run in runs))


def _summary(what, runs):
    _, walls, cpus, peaks, shortfalls = zip(*runs, strict=True)
    es, spread = mean(shortfalls), stdev(shortfalls)
    result = f"ES {es:.2f}, spread {spread / es:.3%}, efficiency {_efficiency(runs):.3g}"
    return Row(what, mean(walls), mean(cpus), max(peaks), result)
