"""The loss of an event of an event loss table, given that it occurs: beta, gamma or certain."""

import numpy as np
import scipy

from standre.aggregation.beta_quantiles import beta_exceeded_with
from standre.aggregation.model import EventLossTable
from standre.arrays import FloatArray, IntArray

# As a beta distribution's standard deviation nears its bound, the loss is 0 or max_loss.
_LEAST_CONCENTRATION = 1e-6
# A loss whose standard deviation is below 5% of its mean, or so, is ranked as if it were certain.
_NEARLY_CERTAIN_SHAPE = 400
_SHAPES_AN_OCTAVE = 4


def secondary_sds(table: EventLossTable) -> FloatArray:
    """The standard deviations in use: at most what a loss between 0 and max_loss can have."""
    if table.sds is None:
        return np.zeros_like(table.losses)
    positive = table.losses > 0
    room = np.inf if table.max_losses is None else np.maximum(table.max_losses - table.losses, 0)
    bounds = np.sqrt(table.losses * np.where(positive, room, 0.0))
    return np.asarray(np.minimum(table.sds, bounds))


class SegmentLosses:
    """One segment's loss from each row of a table.

    An uncertain loss is `scales` times a beta variable with the shapes `a` and `b`, or, where `b`
    is infinite, times a gamma variable with the shape `a`.
    """

    def __init__(self, means: FloatArray, sds: FloatArray, max_losses: FloatArray) -> None:
        self.means, self.is_uncertain = means, sds > 0
        self.a, self.b, self.scales = np.full((3, means.size), np.inf)
        rows = np.flatnonzero(self.is_uncertain & np.isfinite(max_losses))
        mean, top = means[rows], max_losses[rows]
        concentration = np.maximum(mean * (top - mean) / sds[rows] ** 2 - 1, _LEAST_CONCENTRATION)
        self.a[rows], self.b[rows] = concentration * mean / top, concentration * (top - mean) / top
        self.scales[rows] = top
        self.all_beta = rows.size == means.size
        rows = np.flatnonzero(self.is_uncertain & np.isinf(max_losses))
        self.a[rows] = (means[rows] / sds[rows]) ** 2
        self.scales[rows] = means[rows] / self.a[rows]
        self.is_wide = self.a < _NEARLY_CERTAIN_SHAPE

    def draw(self, rows: IntArray, random: np.random.Generator) -> FloatArray:
        """An independent loss from each of these rows."""
        if self.all_beta:
            return np.asarray(self.scales[rows] * random.beta(self.a[rows], self.b[rows]))
        losses = self.means[rows]
        uncertain = np.flatnonzero(self.is_uncertain[rows])
        rows = rows[uncertain]
        a, b = self.a[rows], self.b[rows]
        drawn, bounded = np.empty(rows.size), np.isfinite(b)
        drawn[bounded] = random.beta(a[bounded], b[bounded])
        drawn[~bounded] = random.standard_gamma(a[~bounded])
        losses[uncertain] = self.scales[rows] * drawn
        return losses

    def exceeded_with(self, rows: IntArray, levels: FloatArray) -> FloatArray:
        """The losses that uncertain rows exceed with these probabilities. 10 draws take as long."""
        return np.asarray(self.scales[rows] * _exceeded_with(self.a[rows], self.b[rows], levels))

    def roughly_exceeded_with(self, levels: FloatArray) -> FloatArray:
        """The same to some 10%, of shape (levels, rows). Rows of like shapes share the work."""
        wide = np.flatnonzero(self.is_wide)
        steps = np.round(_SHAPES_AN_OCTAVE * np.log2([self.a[wide], self.b[wide]]))
        # A complex number sorts as a pair does.
        kinds, kind = np.unique(steps[0] + 1j * steps[1].clip(max=200), return_inverse=True)
        a, b = 2 ** (np.array([kinds.real, kinds.imag]) / _SHAPES_AN_OCTAVE)
        b[kinds.imag == 200] = np.inf
        # The last kind is that of the certain losses.
        multiples = np.ones((levels.size, kinds.size + 1))
        for number, level in enumerate(levels):
            multiples[number, :-1] = _exceeded_with(a, b, np.full(a.size, level))
        multiples[:, :-1] /= np.where(np.isinf(b), a, a / (a + b))
        kind_of_row = np.full(self.means.size, kinds.size)
        kind_of_row[wide] = kind
        return self.means * multiples.take(kind_of_row, axis=1)


def _exceeded_with(a: FloatArray, b: FloatArray, levels: FloatArray) -> FloatArray:
    values, bounded = np.empty(a.size), np.isfinite(b)
    values[bounded] = beta_exceeded_with(a[bounded], b[bounded], levels[bounded])
    values[~bounded] = scipy.special.gammainccinv(a[~bounded], levels[~bounded])
    return values
