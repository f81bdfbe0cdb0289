"""Joint samples of AER and the AEP model segments, by hierarchical reordering (§5.9)."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.copulas import ascending_order, reordered, square_root, t_pair, t_scores
from standre.aggregation.lattice import lattice_sample
from standre.aggregation.model import Model
from standre.arrays import FloatArray
from standre.distributions.lognormal import Lognormal

# Reordering needs many rows to reach its copula, however few years the batch has.
ROWS = 12_500


@dataclass(frozen=True, eq=False)
class AttritionalLosses:
    """Equally likely outcomes of AER, and of AEP by model segment."""

    aer: FloatArray
    aep: dict[str, FloatArray]

    def assigned_to_years(self, batch: Batch) -> "AttritionalLosses":
        """A row for each year.

        The rows ascend with the losses, and neighbouring years get large events of like size. So
        an even spread of rows lets events of each size meet good and bad attritional years alike.
        """
        random = batch.stream("attritional", "years")
        if batch.stratified:
            rows_of = partial(lattice_sample, count=batch.years, shift=int(random.integers(ROWS)))
        else:
            rows_of = partial(np.take, indices=random.permutation(self.aer.size)[: batch.years])
        aep = {name: rows_of(losses) for name, losses in self.aep.items()}
        return AttritionalLosses(rows_of(self.aer), aep)


class AttritionalSampler:
    """Draws AER and AEP together, with their marginals and both t-copulas."""

    def __init__(self, model: Model) -> None:
        self.copulas = model.copulas
        self.aer = model.aer or Lognormal(0.0, 0.0)
        self.aep = dict(sorted(model.aep.segments.items())) if model.aep else {}
        self.root = np.empty((0, 0))
        if model.aep and self.aep:
            by_name = [list(model.aep.segments).index(name) for name in self.aep]
            self.root = square_root(model.aep.correlation[np.ix_(by_name, by_name)])

    def sample(self, batch: Batch) -> AttritionalLosses:
        """Join the AEP segments first, and then their sum to AER, moving whole rows."""
        count = ROWS if batch.stratified else max(ROWS, batch.years)
        aep = {name: _ascending(each, count, batch, "AEP", name) for name, each in self.aep.items()}
        by_sum = np.arange(count)
        if len(aep) > 1:
            own = [batch.stream("AEP", "copula", name) for name in aep]
            degrees = self.copulas.aep_degrees_of_freedom
            scores = t_scores(
                self.root, degrees, count, batch.stream("AEP copula"), own, batch.stratified
            )
            aep = {name: reordered(aep[name], row) for name, row in zip(aep, scores, strict=True)}
            by_sum = ascending_order(sum(aep.values(), np.zeros(count)))

        aep_scores, aer_scores = t_pair(
            self.copulas.aer_aep_correlation,
            self.copulas.aer_aep_degrees_of_freedom,
            count,
            batch.stream("AER copula"),
            batch.stratified,
        )
        aer = reordered(_ascending(self.aer, count, batch, "AER"), aer_scores)
        # By scores and not by amounts, so that a change to AER moves no year's AEP, or the reverse.
        rows = ascending_order(aep_scores + aer_scores)
        return AttritionalLosses(aer[rows], {n: each[by_sum[rows]] for n, each in aep.items()})


def _ascending(marginal: Lognormal, count: int, batch: Batch, *names: str) -> FloatArray:
    if batch.stratified:
        return _stratum_means(marginal)
    return marginal.quantile(np.sort(batch.stream(*names).random(count)))


@lru_cache(maxsize=256)
def _stratum_means(marginal: Lognormal) -> FloatArray:
    return marginal.stratum_means(ROWS)
