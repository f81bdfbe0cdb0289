"""Many models on common random numbers: other treaties, other parameters, or both."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

from standre.aggregation.engine import JobMap, Plan, Simulation
from standre.aggregation.histogram import BINS
from standre.aggregation.limits import LEAST_BATCHES, batch_years, check_model
from standre.aggregation.model import Model
from standre.aggregation.moments import NETGROSS_SCOPES, SCOPES
from standre.aggregation.results import Variant
from standre.arguments import instances
from standre.errors import InputError
from standre.sharing import content_key

# Models are simulated so many at a time, or as many as have room for their histograms.
_MOST_AT_ONCE = 32
_HISTOGRAM_BYTES = 200 * 2**20


def simulate_variants(
    models: Iterable[Model],
    *,
    years: int = 1_000_000,
    seed: int = 1,
    sampling: Literal["stratified", "plain"] = "stratified",
    least_batches: int = LEAST_BATCHES,
    scopes: Collection[str] | None = None,
    map_jobs: JobMap | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Variant]:
    """Simulate each model as `simulate` would, bit for bit, but do only once what they share.

    A component is drawn once for the models in which it is the same, so programmes are settled on
    one set of gross years. Like models should be neighbours. The memory in use grows neither with
    the years nor with the models.

    Args:
        models: The variants.
        years: How many years to simulate of each.
        seed: As for `simulate`.
        sampling: As for `simulate`.
        least_batches: As for `simulate`.
        scopes: The only scopes to measure, such as ("total",), which is quicker. Left out, each
            variant has all its `results`.
        map_jobs: As for `simulate`.
        progress: Is called with the years done and the years planned, of all models together.

    Returns:
        The figures of each model, in their order.

    >>> from standre.distributions.lognormal import Lognormal
    >>> models = [Model(aer=Lognormal(900, sd)) for sd in (54, 60)]
    >>> before, after = simulate_variants(models, years=10_000, scopes=["total"])
    >>> round((after.es() - before.es()).value)
    18
    """
    listed = instances(models, "models", Model)
    plan = Plan(years, seed, sampling, least_batches)
    wanted = None if scopes is None else instances(scopes, "scopes", str)
    if unknown := sorted(set(wanted or ()).difference(SCOPES)):
        raise InputError(f"{unknown[0]} is none of {', '.join(SCOPES)}.", column="scopes")
    common = _with_common_parts(listed)
    # A model with many more events has smaller batches, and shares nothing with the others.
    by_batches: dict[tuple[int, ...], list[int]] = {}
    for number, model in enumerate(common):
        check_model(model)
        by_batches.setdefault(plan.sizes(plan.years, batch_years(model)), []).append(number)

    found: dict[int, Variant] = {}
    for sizes, numbers in by_batches.items():
        histograms = len(wanted or (*SCOPES, *NETGROSS_SCOPES)) * plan.groups(len(sizes))
        at_once = max(1, min(_MOST_AT_ONCE, _HISTOGRAM_BYTES // (histograms * BINS * 16)))
        for start in range(0, len(numbers), at_once):
            together = numbers[start : start + at_once]
            simulation = Simulation([common[number] for number in together], plan, sizes, wanted)
            for done in simulation.add(sizes, map_jobs):
                progress(len(found) * plan.years + len(together) * done, len(common) * plan.years)
            found.update(zip(together, simulation.variants(), strict=True))
    return [found[number] for number in range(len(common))]


def _with_common_parts(models: Sequence[Model]) -> list[Model]:
    """The same models, in which components of equal content are one object.

    Components that hold arrays compare by identity, which from here on means by content.
    """
    by_content: dict[bytes, Any] = {}
    by_identity: dict[Hashable, Any] = {}

    def common(part: Hashable) -> Any:
        if part not in by_identity:
            by_identity[part] = by_content.setdefault(content_key(part), part)
        return by_identity[part]

    return [
        replace(model, aep=common(model.aep), ie1=common(model.ie1), nat_cat=common(model.nat_cat))
        for model in models
    ]
