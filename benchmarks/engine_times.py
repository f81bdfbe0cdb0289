"""Prints the wall time and the ES of a million years of a case, by engine and seed, as JSON.

    python engine_times.py CASE SEEDS ENGINE...

An ENGINE is a number of threads, or `pal`. Several take turns, so that a busy spell of the machine
slows them alike. This script measures whichever release is on the path.
"""

import json
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from schemas.reading.case import read_case
from standre.aggregation.engine import in_threads, simulate
from tasks.aggregation.model import MODEL_TABLES, model_of
from tasks.pipeline.step import Inputs
from tasks.pipeline.store import Store

try:
    from tasks.pipeline.compute import evaluate  # in the release of format 1
except ImportError:
    from flows.runner.compute import evaluate


def model_in(folder):
    case = read_case(Path(folder))
    calibrated = [table for table in MODEL_TABLES if table not in case.tables]
    with TemporaryDirectory() as store:
        tables = evaluate(case, Store(store), calibrated)
    return model_of(Inputs({**case.tables, **tables}, case.settings))


def in_our_engine(threads, model, years, seed):
    return simulate(model, years=years, seed=seed, map_jobs=in_threads(threads)).risk["total"].es


def engine_named(name):
    if name != "pal":
        return partial(in_our_engine, int(name))
    from benchmarks.pal_tower import expected_shortfall

    return expected_shortfall


def main(folder, seeds, *names):
    model, runs = model_in(folder), {engine_named(name): [] for name in names}
    for seed in range(int(seeds) + 1):
        for expected_shortfall, own in runs.items():
            started = time.perf_counter()
            es = expected_shortfall(model, 1_000_000, seed)
            own.append((time.perf_counter() - started, es))
    # The first run of each pays for imports and compiling.
    print(json.dumps([own[1:] for own in runs.values()]))


if __name__ == "__main__":
    main(*sys.argv[1:])
