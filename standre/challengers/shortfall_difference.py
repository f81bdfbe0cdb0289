"""By how much the total ES differs between two models, on common random numbers."""

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.histogram import TAIL
from standre.aggregation.limits import batch_years
from standre.aggregation.model import Model
from standre.aggregation.years import YearSampler
from standre.arrays import FloatArray

_BATCHES = 10


class ShortfallDifference:
    """Compares models with a base model, batch by batch.

    Only the total is kept, which costs a fraction of a full simulation, and the paired batches
    give the error of the difference itself.
    """

    def __init__(self, base: Model, *, years: int, seed: int) -> None:
        # A model with many events a year has smaller batches, and so gets fewer years.
        size = min(years // _BATCHES, batch_years(base) // 2)
        self._batches = [Batch(seed, number, size) for number in range(_BATCHES)]
        self._base = self._shortfalls(base)

    def to(self, model: Model) -> tuple[float, float]:
        """The model's centred ES less the base's, and the standard error of that."""
        differences = self._shortfalls(model) - self._base
        return float(differences.mean()), float(differences.std(ddof=1) / np.sqrt(_BATCHES))

    def _shortfalls(self, model: Model) -> FloatArray:
        """Each batch's centred ES about the pooled value at risk, so that their mean is pooled."""
        sampler = YearSampler(model)
        totals = [sampler.sample(batch).scopes["total"] for batch in self._batches]
        losses, weights = np.array([(total.losses, total.weights) for total in totals]).swapaxes(
            0, 1
        )
        weights = weights / weights.sum(axis=1, keepdims=True)
        worst_first = np.argsort(-losses, axis=None)
        beyond = np.cumsum(weights.ravel()[worst_first]) / _BATCHES
        excess = losses - losses.ravel()[worst_first[np.searchsorted(beyond, TAIL)]]
        return np.asarray((weights * (np.maximum(excess, 0) / TAIL - excess)).sum(axis=1))
