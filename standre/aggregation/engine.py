"""The Monte Carlo simulation of §7.4, in independent batches."""

import math
import os
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, Protocol, TypeVar

from standre.aggregation.batch import Batch
from standre.aggregation.limits import LEAST_BATCHES, batch_years, check_model
from standre.aggregation.model import Model
from standre.aggregation.results import Results, Variant, variant_of
from standre.aggregation.tally import Sums, Talliers
from standre.arguments import instance, number, store
from standre.errors import InputError

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


class JobMap(Protocol):
    """Like the built-in `map`: it yields the outcome of each job, in the order of the jobs."""

    def __call__(
        self, function: Callable[[Job], Outcome], jobs: Sequence[Job], /
    ) -> Iterable[Outcome]: ...


_LEAST_YEARS = 100
# More batches are kept in this many groups.
_GROUPS = 200
_BATCHES_A_JOB = 20
# Below this part of a full batch, further threads only wait for Python's lock, and waste CPU time.
_SHORT_BATCH = 1 / 8


def simulate(
    model: Model,
    *,
    years: int = 1_000_000,
    seed: int = 1,
    sampling: Literal["stratified", "plain"] = "stratified",
    precision: float | None = None,
    max_years: int = 100_000_000,
    least_batches: int = LEAST_BATCHES,
    map_jobs: JobMap | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Results:
    """Simulate a model's years, and measure the risk of each component and of the total (§7.4).

    Args:
        model: The distributions and the treaties.
        years: How many years to simulate; 100 or more.
        seed: A whole number. The same seed gives the same results, bit for bit.
        sampling: "stratified", with importance sampling of large events, or textbook "plain".
        precision: If given, years are added until the standard error of the total ES is at most
            this fraction of it, such as 0.001.
        max_years: Where `precision` stops adding years, reached or not.
        least_batches: The least number of independent batches. Fewer, down to 2, make a short
            run quicker and its standard errors rough.
        map_jobs: Where the work is done, by default in a thread for each core, or in one for a
            short run. It changes no bit of the results.
        progress: Is called with the years done and the years planned.

    Returns:
        The results, in the unit of the model's amounts.

    Raises:
        InputError: If the expected shortfall is infinite, or the treaties cannot be applied.

    >>> from standre.distributions.lognormal import Lognormal
    >>> round(simulate(Model(aer=Lognormal(mean=900, sd=54)), years=10_000).risk["AER"].es)
    154
    """
    instance(model, "model", Model)
    plan = Plan(years, seed, sampling, least_batches)
    max_years = int(number(max_years, "max_years", "a count"))
    if precision is not None:
        precision = number(precision, "precision", "positive")
    check_model(model)
    done, planned, full_batch = 0, plan.years, batch_years(model)
    simulation = Simulation([model], plan, plan.sizes(planned, full_batch))
    while True:
        for years_done in simulation.add(plan.sizes(planned - done, full_batch), map_jobs):
            progress(years_done, planned)
        done, results = planned, simulation.variants()[0].results
        if precision is None or done >= max_years or is_precise(results, precision):
            return results
        total = results.risk["total"]
        # A fifth more than the error suggests makes a further round the exception.
        growth = 1.2 * (total.es_se / max(precision * abs(total.es), total.es_se / 4)) ** 2
        planned = min(max_years, math.ceil(done * growth))


@dataclass(frozen=True)
class Plan:
    """The checked arguments that say which batches are simulated."""

    years: int
    seed: int
    sampling: str
    least_batches: int

    def __post_init__(self) -> None:
        for name in ("years", "least_batches"):
            store(self, **{name: int(number(getattr(self, name), name, "a count"))})
        instance(self.seed, "seed", Integral)
        if self.years < _LEAST_YEARS:
            raise InputError(f"a 99% expected shortfall needs {_LEAST_YEARS} years or more.")
        if self.least_batches < 2:
            raise InputError("a standard error needs 2 batches or more.", column="least_batches")
        if self.sampling not in ("stratified", "plain"):
            message = f"must be stratified or plain, not {self.sampling}."
            raise InputError(message, column="sampling")

    def sizes(self, years: int, full_batch: int) -> tuple[int, ...]:
        """Batches of nearly equal size.

        >>> Plan(100, 1, "plain", 20).sizes(1_000_001, 50_000)[::10]
        (47620, 47619, 47619)
        """
        count = min(years, max(self.least_batches, math.ceil(years / full_batch)))
        size, larger = divmod(years, count)
        return (size + 1,) * larger + (size,) * (count - larger)

    @staticmethod
    def groups(batch_count: int) -> int:
        """In how many independent groups so many batches are kept."""
        return min(batch_count, _GROUPS)


class Simulation:
    """The sums of some models over the same batches, to which more batches can be added."""

    def __init__(
        self,
        models: Sequence[Model],
        plan: Plan,
        planned: Sequence[int],
        scopes: Collection[str] | None = None,
    ) -> None:
        """`planned` are the sizes of the batches that will be added first."""
        self._plan = plan
        self._talliers = Talliers(models, plan.seed, planned, scopes)
        self._least_for_threads = batch_years(models[0]) * _SHORT_BATCH
        self._sums = [Sums() for _ in models]
        self._sizes: list[int] = []
        self._job_count = self._years = 0

    def add(self, sizes: Sequence[int], run: JobMap | None) -> Iterator[int]:
        """Simulate further batches of these sizes, and yield the years so far after each job."""
        batches = [
            Batch(self._plan.seed, index, size, self._plan.sampling == "stratified")
            for index, size in enumerate(sizes, start=len(self._sizes))
        ]
        self._sizes += sizes
        step = min(_BATCHES_A_JOB, max(1, len(batches) // _GROUPS))
        jobs = [batches[i : i + step] for i in range(0, len(batches), step)]
        run = run or in_threads(1 if max(sizes) < self._least_for_threads else None)
        for tallies in run(self._talliers, jobs):
            for sums, tally in zip(self._sums, tallies, strict=True):
                sums.add(self._job_count % _GROUPS, tally)
            self._job_count += 1
            self._years += tallies[0].years
            yield self._years

    def variants(self) -> list[Variant]:
        batches = self._plan.seed, self._plan.sampling, len(self._sizes), self._years
        return [
            variant_of(tallier, sums, batches)
            for tallier, sums in zip(self._talliers.each, self._sums, strict=True)
        ]


def is_precise(results: Results, precision: float) -> bool:
    """Whether the relative standard error of the total ES is within `precision`."""
    total = results.risk["total"]
    rounding = 1e-12 * abs(total.mean)
    return total.es_se <= precision * abs(total.es) + rounding


def in_threads(workers: int | None = None) -> JobMap:
    """Run jobs in threads, by default one for each core. NumPy works outside Python's lock."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = workers or usable or 1

    def map_jobs(function: Callable[[Job], Outcome], jobs: Sequence[Job]) -> Iterator[Outcome]:
        pool = ThreadPoolExecutor(count)
        try:
            yield from in_order(lambda job: pool.submit(function, job).result, jobs, 2 * count)
        finally:
            pool.shutdown(cancel_futures=True)

    return map_jobs


def in_order(
    submit: Callable[[Job], Callable[[], Outcome]], jobs: Sequence[Job], ahead: int
) -> Iterator[Outcome]:
    """The jobs' outcomes, with at most `ahead` under way, which bounds the memory.

    `submit` starts a job, and returns the function that waits for its outcome.
    """
    pending: deque[Callable[[], Outcome]] = deque()
    for job in jobs:
        pending.append(submit(job))
        if len(pending) > ahead:
            yield pending.popleft()()
    while pending:
        yield pending.popleft()()
