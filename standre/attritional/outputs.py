"""From parameter segments to the outputs of AER and AEP (§5.4.5, §5.8.1).

A *part* is a parameter segment's share of one StandRe segment. Parts are first summed to *cells*,
the intersections of a StandRe segment and a model segment. The prescribed correlations hold
between the cells.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

import numpy as np

from standre.arrays import BoolArray, FloatArray
from standre.attritional.moments import aggregate_sd, disaggregate_sd, mean_discount_factor
from standre.errors import InputError
from standre.prescribed.load import Prescribed
from standre.prescribed.segments import StandReSegment, prescribed_correlations

OwnCorrelations = Mapping[frozenset[str], float]
Label = TypeVar("Label", bound=Hashable)


@dataclass(frozen=True)
class ParameterSegment:
    """A segment for which the company estimates a mean and a deviation (§5.5.1).

    Attributes:
        name: As the case has it.
        model_segment: The one to whose output it adds.
        means: Its expected loss in each StandRe segment, in the SST currency, not discounted.
        sd: Of its whole loss, in the same unit.
        discount_factor: Today's value of 1 paid on its pattern.
    """

    name: str
    model_segment: str
    means: Mapping[StandReSegment, float]
    sd: float
    discount_factor: float


@dataclass(frozen=True)
class Part:
    """A parameter segment's share of one StandRe segment. Amounts are not discounted."""

    segment: str
    model_segment: str
    standre: StandReSegment
    mean: float
    sd: float
    discount_factor: float


@dataclass(frozen=True)
class Moments:
    """Of one model segment, in the SST currency."""

    mean: float
    sd: float
    discount_factor: float


@dataclass(frozen=True)
class Outputs:
    moments: Mapping[str, Moments]
    """By model segment; discounted for AER, not for AEP (§5.2)."""
    correlations: Mapping[tuple[str, str], float]
    """Between the model segments, in alphabetical order."""
    implied: Mapping[tuple[StandReSegment, StandReSegment], tuple[float, float]]
    """Between StandRe segments: what the own correlations imply, and what is prescribed."""
    variance_shares: tuple[float, ...] = ()
    """Each part's covariance with its model segment, over that segment's variance."""


def disaggregate(
    figures: Prescribed, component: str, segments: Sequence[ParameterSegment]
) -> list[Part]:
    """Spread each parameter segment's standard deviation over its StandRe segments."""
    parts = []
    for segment in segments:
        means = np.array(list(segment.means.values()))
        prescribed = prescribed_correlations(figures, component, list(segment.means))
        sds = disaggregate_sd(segment.sd, means, prescribed)
        parts += [
            Part(segment.name, segment.model_segment, standre, mean, sd, segment.discount_factor)
            for standre, mean, sd in zip(segment.means, means, sds, strict=True)
        ]
    return parts


def aggregate(
    figures: Prescribed, component: str, parts: Sequence[Part], own: OwnCorrelations
) -> Outputs:
    """Sum the parts to model segments.

    Args:
        figures: The edition of the prescribed figures.
        component: "AER" or "AEP".
        parts: As `disaggregate` gives them.
        own: The company's correlations, by pair of parameter segments.

    Raises:
        InputError: No joint distribution has these correlations.
    """
    means, sds, factors = (
        np.array([getattr(part, name) for part in parts], dtype=float)
        for name in ("mean", "sd", "discount_factor")
    )
    cells, in_cell = _membership(parts, lambda part: (part.model_segment, part.standre))
    covariances = _part_correlations(figures, component, parts, in_cell, own) * np.outer(sds, sds)
    _require_semi_definite(in_cell @ covariances @ in_cell.T, "the StandRe segments")

    cell_factors = [mean_discount_factor(means[row > 0], factors[row > 0]) for row in in_cell]
    scale = np.array(cell_factors) @ in_cell if component == "AER" and cells else np.ones(len(sds))
    names, in_model = _membership(parts, lambda part: part.model_segment)
    model_sds, between = _sd_and_correlation(
        (in_model * scale) @ covariances @ (in_model * scale).T
    )
    moments = {
        name: Moments(
            float(row @ (means * scale)), sd, mean_discount_factor(means[row > 0], factors[row > 0])
        )
        for name, row, sd in zip(names, in_model, model_sds.tolist(), strict=True)
    }

    segments, in_segment = _membership(parts, lambda part: part.standre)
    segment_sds, implied = _sd_and_correlation(in_segment @ covariances @ in_segment.T)
    prescribed = prescribed_correlations(figures, component, segments)
    return Outputs(
        moments,
        {(names[a], names[b]): between[a, b] for a, b in combinations(range(len(names)), 2)},
        {
            (segments[a], segments[b]): (implied[a, b], prescribed[a, b])
            for a, b in combinations(np.flatnonzero(segment_sds), 2)
        },
        _variance_shares(covariances * np.outer(scale, scale), in_model),
    )


def _variance_shares(covariances: FloatArray, in_model: FloatArray) -> tuple[float, ...]:
    """They sum to 1 in each model segment. One that cannot vary is shared evenly."""
    together = in_model.T @ in_model
    with_segment = (covariances * together).sum(axis=1)
    variances, even = together @ with_segment, 1 / together.sum(axis=1)
    return tuple(np.divide(with_segment, variances, out=even, where=variances > 0).tolist())


def _part_correlations(
    figures: Prescribed,
    component: str,
    parts: Sequence[Part],
    in_cell: FloatArray,
    own: OwnCorrelations,
) -> FloatArray:
    sds = np.array([part.sd for part in parts], dtype=float)
    segments, in_segment = _membership(parts, lambda part: part.standre)
    same_segment = in_segment.T @ in_segment > 0
    present = np.array([part.mean > 0 for part in parts], dtype=bool)
    own_by_part, disjoint_pairs = np.full((len(parts), len(parts)), np.nan), []
    for pair, correlation in own.items():
        first, second = (present & [part.segment == name for part in parts] for name in pair)
        shared = same_segment & (np.outer(first, second) | np.outer(second, first))
        own_by_part[shared] = correlation
        if not shared.any():
            disjoint_pairs.append((first, second, correlation))

    within = np.where(np.isnan(own_by_part), 1.0, own_by_part)
    for segment, row in zip(segments, (in_segment > 0) & present, strict=True):
        _require_semi_definite(within[np.ix_(row, row)], f"the parts of {segment}")
    # A cell's parts diversify among themselves. Shrinking their correlations with the outside by
    # the same ratio leaves the cell as a whole at the prescribed figure.
    shrinkage = np.array([_diversification(sds, within, row) for row in in_cell > 0]) @ in_cell
    prescribed = prescribed_correlations(figures, component, [part.standre for part in parts])
    default = np.where(in_cell.T @ in_cell > 0, 1.0, prescribed * np.outer(shrinkage, shrinkage))
    matrix = np.where(np.isnan(own_by_part), default, own_by_part)
    for first, second, correlation in disjoint_pairs:
        # It is that of the two wholes. As each diversifies, their parts are correlated less.
        diversification = _diversification(sds, matrix, first) * _diversification(
            sds, matrix, second
        )
        matrix[np.ix_(first, second)] = matrix[np.ix_(second, first)] = (
            correlation * diversification
        )
    return matrix


def _diversification(sds: FloatArray, correlations: FloatArray, selected: BoolArray) -> float:
    """The standard deviation of some parts' sum, over the sum of their own."""
    whole = aggregate_sd(sds[selected], correlations[np.ix_(selected, selected)])
    return whole / float(sds[selected].sum() or 1.0)


def _membership(
    parts: Sequence[Part], label: Callable[[Part], Label]
) -> tuple[list[Label], FloatArray]:
    """The sorted labels, and a matrix with a 1 where a part (column) has a label (row)."""
    of_part = [label(part) for part in parts]
    labels = sorted(set(of_part), key=str)
    matrix = np.zeros((len(labels), len(parts)))
    matrix[[labels.index(each) for each in of_part], range(len(parts))] = 1
    return labels, matrix


def _sd_and_correlation(covariances: FloatArray) -> tuple[FloatArray, FloatArray]:
    sds = np.sqrt(np.maximum(np.diag(covariances), 0))
    divisors = np.where(sds > 0, sds, 1.0)
    return sds, np.clip(covariances / np.outer(divisors, divisors), -1, 1)


def _require_semi_definite(covariances: FloatArray, subject: str) -> None:
    scale = np.sqrt(np.abs(np.diag(covariances)))
    scale[scale == 0] = 1
    smallest = np.linalg.eigvalsh(covariances / np.outer(scale, scale)).min(initial=0)
    if smallest < -1e-9:
        raise InputError(
            f"the correlations between {subject} are not positive semi-definite (an eigenvalue is "
            f"{smallest:.3g}), so no joint distribution has them (§5.8.1). Parts of one StandRe "
            "segment have correlation 1 unless a row gives another: add or change rows."
        )
