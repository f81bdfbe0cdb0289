"""Telling a row of totals from a row of data that happens to be called "Total"."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from schemas.reading.files.cells import (
    Cells,
    Mask,
    matching,
)
from schemas.reading.layout.total_words import TOTAL_ALONE, TOTAL_IN_A_LABEL
from schemas.tables.spec import Table
from standre.arrays import FloatArray

# Totals are often rounded, or are sums of figures that were rounded afterwards.
_ROUNDING = 2e-3


def totals_rows(
    table: Table,
    cells: Mapping[str, Cells],
    faulty: Mapping[str, Mask],
    numbers: Mapping[str, FloatArray],
) -> tuple[Mask, Mask]:
    """The rows that are totals, and those that may be. `faulty` marks each column's bad cells.

    A row is a total if it is labelled as one and is no whole row of data, or if it is labelled
    as one, or not at all, and adds up the others.
    """
    names = [c.name for c in table.columns if c.kind != "number" and c.name in cells]
    # One search of all columns, because compiling the pattern costs more than running it.
    stacked = pa.chunked_array([cells[name].texts for name in names])
    labelled = dict(
        zip(names, matching(stacked, TOTAL_IN_A_LABEL).reshape(len(names), -1), strict=True)
    )
    any_label = np.any(list(labelled.values()), axis=0)
    no_label = ~np.any([cells[name].filled for name in names], axis=0)
    if not (any_label | no_label).any():
        return any_label, any_label

    required = [c.name for c in table.columns if c.name in names and not c.optional]
    blanks = np.sum([faulty[name] & ~cells[name].filled for name in names], axis=0)
    data, has_one_label = ~(any_label | no_label), len(required) == 1
    # "Total refinery fire" without its year is a faulty row of data, not a total.
    totals: Mask = any_label & (blanks >= max(len(required) - 1, 2))
    for name in names:
        alone = cells[name].matching(TOTAL_ALONE)
        is_a_name = (alone & (blanks == 0) & ~faulty[name]).any()
        if name in required:
            totals |= labelled[name] & faulty[name]
            totals |= alone & has_one_label & data.any()
        if not is_a_name:
            totals |= alone & (blanks > 0)

    amounts = [c.name for c in table.columns if c.unit == "amount" and c.name in numbers]
    summed = numbers[amounts[0]] if amounts else next(iter(numbers.values()), None)
    if summed is not None:
        for candidates in (no_label, *(each & ~totals for each in labelled.values())):
            if candidates.any() and _adds_up(summed, candidates, data):
                totals |= candidates
    return totals, any_label & ~totals & has_one_label & data.any()


def _adds_up(values: FloatArray, candidates: Mask, data: Mask) -> bool:
    """Whether the candidates sum to the data, which takes two rows of data for each of them."""
    total, rest = np.nansum(values[candidates]), np.nansum(values[data])
    is_close = rest != 0 and abs(total - rest) <= _ROUNDING * abs(rest)
    return bool(is_close and data.sum() >= 2 * candidates.sum())
