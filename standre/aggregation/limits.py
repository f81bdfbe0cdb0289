"""Which models can be simulated, and how many years of one fit in memory at a time."""

import math
from collections.abc import Iterator

from standre.aggregation.model import Model, NatCatCurve
from standre.aggregation.moments import curves, event_frequencies, hit_frequencies
from standre.errors import Finding, InputError
from standre.retrocession.rules import check

MAX_LOSSES_A_YEAR = 5_000
BATCH_YEARS = 50_000
_SHORT_BATCH_YEARS = 5_000
# The standard error comes from the spread of the batches.
LEAST_BATCHES = 20
# Larger batches take more memory. Smaller ones make threads wait for Python's lock more often.
_LOSSES_A_BATCH = 2_000_000


def check_model(model: Model) -> None:
    """Refuse a model that has no finite expected shortfall, too many losses, or unfit treaties."""
    reasons = list(_infinite_means(model))
    counts = losses_a_year(model)
    if sum(counts.values()) > MAX_LOSSES_A_YEAR:
        listed = ", ".join(f"{name} {count:,.0f}" for name, count in counts.items() if count)
        reasons.append(
            f"the model expects more event losses a year ({listed}) than the limit of "
            f"{MAX_LOSSES_A_YEAR:,}. Check the frequencies and rates, or raise the thresholds: "
            "frequent small losses belong in AEP."
        )
    if reasons:
        raise InputError(Finding(reason, rule="model") for reason in reasons)
    check(
        model.inward, model.outward, model.aep_segment_of, model.aep.segments if model.aep else ()
    )


def losses_a_year(model: Model) -> dict[str, float]:
    """The expected number of losses by component, counting each segment and contract event."""
    counts = {"IE1": 0.0, "IE2": model.ie2.frequency if model.ie2 else 0.0, "NE": 0.0}
    if model.ie1:
        for segment, frequency in zip(model.ie1.segments, hit_frequencies(model.ie1), strict=True):
            pieces = sum(n * chance for n, chance in enumerate(segment.contract_events, start=1))
            counts["IE1"] += frequency * pieces
    for source in model.nat_cat.sources if model.nat_cat else ():
        if isinstance(source, NatCatCurve):
            counts["NE"] += source.frequency
        else:
            frequencies = event_frequencies(source)
            counts["NE"] += sum(float((frequencies * (each > 0)).sum()) for each in source.losses.T)
    return counts


def batch_years(model: Model) -> int:
    """The size of a full batch. It falls by halves, so that like models share their batches."""
    excess = sum(losses_a_year(model).values()) * BATCH_YEARS / _LOSSES_A_BATCH
    return BATCH_YEARS >> math.ceil(math.log2(max(excess, 1.0)))


def short_run(run_years: int, most: int) -> tuple[int, int]:
    """The years and the least number of batches for a figure beside a run's, in `most` years.

    They are the run's own if it is that short. Otherwise, from 50,000 to 100,000 years, the batches
    are of one size, so that all such figures share their draws.

    >>> short_run(10**6, 58_000), short_run(10**6, 1_000), short_run(30_000, 58_000)
    ((55000, 11), (1000, 10), (30000, 20))
    """
    count = most // _SHORT_BATCH_YEARS
    if run_years <= most or count > LEAST_BATCHES:
        return min(run_years, most), LEAST_BATCHES
    if count < LEAST_BATCHES // 2:
        return most, LEAST_BATCHES // 2
    return count * _SHORT_BATCH_YEARS, count


def _infinite_means(model: Model) -> Iterator[str]:
    ie2 = [("IE2", model.ie2.frequency, model.ie2.severity)] if model.ie2 else []
    for name, frequency, severity in (*curves(model), *ie2):
        if frequency > 0 and severity.mean == math.inf:
            yield (
                f"{name} has an alpha_tail of {severity.alpha_tail:g} and no cap, so its expected "
                "shortfall is infinite. Select an alpha_tail above 1, or a cap."
            )
