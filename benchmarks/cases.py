"""The reference cases, as the models that their steps calibrate."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

CASES = Path(__file__).parents[1] / "tests" / "cases"


@cache
def reference_model(name):
    # Imported here, so that the processes whose memory is measured load the library alone.
    from schemas.reading.case import read_case
    from tasks.aggregation.model import MODEL_TABLES, model_of
    from tasks.pipeline.compute import evaluate
    from tasks.pipeline.step import Inputs
    from tasks.pipeline.store import Store

    case = read_case(CASES / name)
    calibrated = [table for table in MODEL_TABLES if table not in case.tables]
    with TemporaryDirectory() as folder:
        tables = evaluate(case, Store(folder), calibrated)
    return model_of(Inputs({**case.tables, **tables}, case.settings))
