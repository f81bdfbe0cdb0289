"""Turns what a caller passes to the library into checked numbers."""

from numbers import Real
from typing import Literal, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from standre.arrays import FloatArray
from standre.errors import InputError

Domain = Literal["finite", "positive", "zero or more", "a count", "from 0 to 1"]


def is_number(value: object) -> TypeGuard[float]:
    """Whether it is one real number, of Python or of NumPy."""
    is_numpy = isinstance(value, np.ndarray) and not value.ndim and value.dtype.kind in "fiu"
    return is_numpy or isinstance(value, Real)


def numbers(values: ArrayLike, name: str, domain: Domain = "finite") -> FloatArray:
    """A flat array of finite numbers in the domain. A single number counts as a list of one.

    >>> numbers([1, -2], "losses", "positive")
    Traceback (most recent call last):
    standre.errors.InputError: losses: -2 is not positive.
    """
    try:
        array = np.atleast_1d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError("must hold numbers only.", column=name) from None
    if array.ndim != 1:
        raise InputError("must be a flat list of numbers.", column=name)
    if not np.isfinite(array).all():
        raise InputError("must not be missing or infinite.", column=name)
    inside = {
        "finite": np.isfinite(array),
        "positive": array > 0,
        "zero or more": array >= 0,
        "a count": (array >= 0) & (array == np.floor(array)),
        "from 0 to 1": (array >= 0) & (array <= 1),
    }[domain]
    if not inside.all():
        raise InputError(f"{array[~inside][0]:g} is not {domain}.", column=name)
    return array


def number(value: float, name: str, domain: Domain = "finite") -> float:
    """One finite number in the domain."""
    array = numbers(value, name, domain)
    if np.ndim(value):
        raise InputError("must be a single number.", column=name)
    return float(array[0])


def require_matching(at_least: int, **arrays: FloatArray) -> None:
    """Refuses lists of different lengths, and lists too short for the estimator."""
    sizes = {len(array) for array in arrays.values()}
    if len(sizes) > 1:
        lengths = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise InputError(f"The lists must be equally long, but {lengths}.")
    size = sizes.pop()
    if size < at_least:
        raise InputError(
            f"the estimator needs at least {at_least}, and has {size}.", column=next(iter(arrays))
        )
