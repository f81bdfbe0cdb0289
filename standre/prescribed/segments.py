"""The prescribed segmentation (§3) and the correlations between its segments (§5.8)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from standre.arrays import FloatArray
from standre.prescribed.load import Prescribed


class StandReSegment(NamedTuple):
    """The level at which the standard prescribes correlations (§3.2)."""

    lob: str
    region: str
    contract_type: str

    def __str__(self) -> str:
        return " / ".join(self)


class Line(NamedTuple):
    """A detailed line of business under its two parents."""

    standre: str
    high_level: str
    detailed: str


def lines(figures: Prescribed) -> list[Line]:
    """Every detailed line of business of §3.3."""
    return [
        Line(standre, high_level, detailed)
        for standre, groups in figures.lobs.items()
        for high_level, members in groups.items()
        for detailed in members
    ]


def lines_within(figures: Prescribed, lob: str) -> list[Line]:
    """The detailed lines that a name of any level stands for."""
    return [line for line in lines(figures) if lob in line]


def high_level_lob(figures: Prescribed, lob: str) -> str:
    """The high-level line of a high-level or detailed one."""
    return next(line.high_level for line in lines(figures) if lob in line[1:])


def roll_up(figures: Prescribed, lob: str, region: str, contract_type: str) -> StandReSegment:
    """The StandRe segment of a line and region of any level (§3.2).

    >>> from standre.prescribed.load import prescribed
    >>> print(roll_up(prescribed(), "Space", "Japan", "prop"))
    MAT / Rest of world / prop
    """
    parent = next(name for name, parts in figures.regions.items() if region in (name, *parts))
    return StandReSegment(lines_within(figures, lob)[0].standre, parent, contract_type)


def prescribed_correlations(
    figures: Prescribed, component: str, segments: Sequence[StandReSegment]
) -> FloatArray:
    """The rows and columns of the Kronecker product of §5.8.2 that belong to `segments`.

    Args:
        figures: The edition of the prescribed figures.
        component: "AER" or "AEP".
        segments: In any order; one may come twice.

    Returns:
        Correlations of shape (segments, segments).
    """
    orders = {
        "lob": list(figures.lobs),
        "region": list(figures.regions),
        "contract_type": list(figures.contract_types),
    }
    product = np.ones((len(segments), len(segments)))
    for dimension, order in orders.items():
        factor = np.zeros((len(order), len(order)))
        for index, row in enumerate(figures.correlations[component][dimension]):
            factor[index, : index + 1] = factor[: index + 1, index] = row
        positions = [order.index(getattr(segment, dimension)) for segment in segments]
        product *= factor[np.ix_(positions, positions)]
    return product
