"""Which models can be simulated, and how many years of one fit in memory at a time."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from standre.aggregation.model import IE1, EventLossTable, Model, NatCat, NatCatCurve, YearLossTable
from standre.aggregation.moments import curves, event_frequencies, hit_frequencies
from standre.errors import Finding, InputError
from standre.retrocession.rules import check

MAX_LOSSES_A_YEAR = 5_000
BATCH_YEARS = 50_000
_LOSSES_A_BATCH = 1_000_000
_ROUNDING = 1e-6


def check_model(model: Model) -> None:
    """Refuse a model that has no finite expected shortfall, or contradicts itself."""
    reasons = [*_tails(model), *_correlations(model)]
    if model.ie1:
        reasons += _ie1(model.ie1)
    if model.nat_cat:
        reasons += _nat_cat(model.nat_cat, model.ie1)
    counts = losses_a_year(model)
    if not all(count >= 0 for count in counts.values()):
        reasons.append("a frequency must be a number of 0 or more.")
    elif sum(counts.values()) > MAX_LOSSES_A_YEAR:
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
        hits = 1 if isinstance(source, NatCatCurve) else np.count_nonzero(source.losses, axis=1)
        counts["NE"] += float((event_frequencies(source) * hits).sum())
    return counts


def batch_years(model: Model) -> int:
    """The size of a full batch. It falls by halves, so that like models share their batches."""
    excess = sum(losses_a_year(model).values()) * BATCH_YEARS / _LOSSES_A_BATCH
    return BATCH_YEARS >> math.ceil(math.log2(max(excess, 1.0)))


def _tails(model: Model) -> Iterator[str]:
    ie2 = [("IE2", model.ie2.frequency, model.ie2.severity)] if model.ie2 else []
    for name, frequency, severity in (*curves(model), *ie2):
        if frequency > 0 and severity.mean == math.inf:
            yield (
                f"{name} has an alpha_tail of {severity.alpha_tail:g} and no cap, so its expected "
                "shortfall is infinite. Select an alpha_tail above 1, or a cap."
            )


def _correlations(model: Model) -> Iterator[str]:
    if model.aep and model.aep.segments:
        matrix, size = model.aep.correlation, len(model.aep.segments)
        if not (
            matrix.shape == (size, size)
            and np.allclose(matrix, matrix.T)
            and np.allclose(matrix.diagonal(), 1)
            and np.linalg.eigvalsh(matrix)[0] > -_ROUNDING
        ):
            yield (
                "the correlations of the AEP model segments are not symmetric and positive "
                "semi-definite with a diagonal of 1 (§5.8.1)."
            )


def _ie1(ie1: IE1) -> Iterator[str]:
    possible = ie1.patterns[ie1.probabilities > 0]
    is_distribution = (ie1.probabilities >= 0).all() and _is_one(ie1.probabilities.sum())
    if ie1.frequency > 0 and not (is_distribution and possible.any(axis=1).all()):
        yield "the IE1 patterns must each hit a segment, with probabilities that sum to 1."
    if ie1.count_variance is not None and not ie1.frequency <= ie1.count_variance < math.inf:
        yield (
            f"the variance of the IE1 count, {ie1.count_variance:g}, must not be below its mean, "
            f"{ie1.frequency:g}."
        )
    for segment in ie1.segments:
        if not _is_one(sum(segment.contract_events)):
            yield f"the probabilities of the contract events of {segment.name} must sum to 1."


def _nat_cat(nat_cat: NatCat, ie1: IE1 | None) -> Iterator[str]:
    for segment in ie1.segments if ie1 else ():
        if segment.name in nat_cat.aep_segment_of:
            yield f"{segment.name} is both an IE1 and an NE model segment; rename one."
    for (_, name), count in Counter((type(s), s.name) for s in nat_cat.sources).items():
        if count > 1:
            yield f"{count} nat cat sources of one kind are called {name}; rename them."
    for source in nat_cat.sources:
        called = f"the nat cat source {source.name}".strip()
        for name in set(source.segments).difference(nat_cat.aep_segment_of):
            yield f"{called} has losses to {name}, which is not in nat_cat.segments."
        if isinstance(source, YearLossTable) and source.weights.sum() > 1 + _ROUNDING:
            yield f"the weights of {called} sum to {source.weights.sum():g}, which is above 1."
        if (
            isinstance(source, EventLossTable)
            and source.max_losses is not None
            and (source.losses > source.max_losses * (1 + _ROUNDING)).any()
        ):
            yield f"{called} has a mean loss above its max_loss."


def _is_one(total: float) -> bool:
    return abs(total - 1) <= 10 * _ROUNDING
