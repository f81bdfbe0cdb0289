"""Which models can be simulated, and how many years of one fit in memory at a time."""

import math
from collections.abc import Iterator

from standre.aggregation.model import Model, NatCatCurve
from standre.aggregation.moments import curves, event_frequencies, hit_frequencies
from standre.errors import Finding, InputError
from standre.retrocession.rules import check

MAX_LOSSES_A_YEAR = 5_000
BATCH_YEARS = 50_000
_LOSSES_A_BATCH = 1_000_000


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
    """The size of a full batch."""
    return batch_years_for(sum(losses_a_year(model).values()))


def batch_years_for(losses: float) -> int:
    """For so many losses a year. It falls by halves, so that like models share their batches."""
    excess = losses * BATCH_YEARS / _LOSSES_A_BATCH
    return BATCH_YEARS >> math.ceil(math.log2(max(excess, 1.0)))


def _infinite_means(model: Model) -> Iterator[str]:
    ie2 = [("IE2", model.ie2.frequency, model.ie2.severity)] if model.ie2 else []
    for name, frequency, severity in (*curves(model), *ie2):
        if frequency > 0 and severity.mean == math.inf:
            yield (
                f"{name} has an alpha_tail of {severity.alpha_tail:g} and no cap, so its expected "
                "shortfall is infinite. Select an alpha_tail above 1, or a cap."
            )
