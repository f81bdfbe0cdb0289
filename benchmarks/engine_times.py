"""Prints the wall time and the ES of a million years of a case, for each seed, as JSON.

    python engine_times.py CASE ENGINE SEEDS

ENGINE is a number of threads, or `pal`. This script measures whichever release is on the path.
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


def main(folder, engine, seeds):
    if engine == "pal":
        from benchmarks.pal_tower import expected_shortfall
    else:
        expected_shortfall = partial(in_our_engine, int(engine))
    model, runs = model_in(folder), []
    expected_shortfall(model, 1_000_000, 0)  # Imports and compiling are not timed.
    for seed in range(1, int(seeds) + 1):
        started = time.perf_counter()
        es = expected_shortfall(model, 1_000_000, seed)
        runs.append((time.perf_counter() - started, es))
    print(json.dumps(runs))


if __name__ == "__main__":
    main(*sys.argv[1:])
