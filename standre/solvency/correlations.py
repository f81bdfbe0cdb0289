"""The correlation matrix of the risk categories, from its pairs."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from standre.arrays import FloatArray
from standre.errors import InputError

_ROUNDING = 1e-10


def correlation_matrix(names: Sequence[str], pairs: Iterable[tuple[str, str, float]]) -> FloatArray:
    """The matrix in the order of `names`, or a refusal that names the pairs at fault.

    >>> correlation_matrix(["a", "b"], [("b", "a", 0.5)]).tolist()
    [[1.0, 0.5], [0.5, 1.0]]
    """
    matrix = np.where(np.eye(len(names)), 1.0, np.nan)
    for a, b, correlation in pairs:
        if absent := [name for name in (a, b) if name not in names]:
            raise InputError(
                f"the pair {a} and {b} names {absent[0]}, which is not among the risks. Add that "
                "risk, or remove the pair."
            )
        row, column = names.index(a), names.index(b)
        if a == b:
            raise InputError(f"the pair {a} and {b} names one risk twice. Remove it.")
        if not math.isnan(matrix[row, column]):
            raise InputError(f"the pair {a} and {b} is given twice. Keep one.")
        if not -1 <= correlation <= 1:
            raise InputError(f"{a} and {b} have {correlation:g}; a correlation is from -1 to 1.")
        matrix[row, column] = matrix[column, row] = correlation
    places = combinations(range(len(names)), 2)
    if missing := [f"{names[i]} and {names[j]}" for i, j in places if math.isnan(matrix[i, j])]:
        raise InputError(f"correlations have no defaults. Give those of {'; '.join(missing)}.")
    _refuse_contradictions(names, matrix)
    return matrix


def _refuse_contradictions(names: Sequence[str], matrix: FloatArray) -> None:
    """Name the fewest risks whose correlations cannot hold together."""
    for size in range(3, len(names) + 1):
        for group in combinations(range(len(names)), size):
            if np.linalg.eigvalsh(matrix[np.ix_(group, group)])[0] >= -_ROUNDING:
                continue
            pairs = list(combinations(group, 2))
            listed = "; ".join(f"{names[i]} and {names[j]} {matrix[i, j]:g}" for i, j in pairs)
            advice = "Move one or more of them towards 0."
            if size == 3:
                first, second = matrix[pairs[0]], matrix[pairs[1]]
                room = math.sqrt((1 - first**2) * (1 - second**2))
                low = math.ceil(1000 * (first * second - room) - _ROUNDING) / 1000
                high = math.floor(1000 * (first * second + room) + _ROUNDING) / 1000
                advice = f"With the first two, the last must be from {low:g} to {high:g}."
            raise InputError(
                f"these cannot hold together, so they are no correlation matrix: {listed}. {advice}"
            )
