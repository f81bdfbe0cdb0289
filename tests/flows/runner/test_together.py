from pathlib import Path

from flows.runner.compute import evaluate
from flows.runner.together import sample_together, up_to_sampling
from schemas.reading.case import read_case
from tasks.aggregation.sampling import sampling
from tasks.pipeline.step import Resources
from tasks.pipeline.store import Store

CASES = Path(__file__).parents[2] / "cases"
CHANGES = ("ie1.frequency=3", "retrocession.0.cover=25", "simulation.seed=2", "ie2.frequency=0.2")


def test_cases_sampled_together_are_cached_with_the_bits_of_each_alone(tmp_path):
    cases = [read_case(CASES / "tower", ["simulation.years=10000", each]) for each in CHANGES]
    store = Store(tmp_path / "together")
    with store.locked():
        computations = [up_to_sampling(case, store, Resources()) for case in cases]
        sample_together(computations, Resources())
    for case, computation in zip(cases, computations, strict=True):
        assert computation.is_cached(sampling)
        alone = evaluate(case, Store(tmp_path / "alone"), ["risk"])
        assert all(computation.table(name).equals(alone[name]) for name in sampling.writes)
