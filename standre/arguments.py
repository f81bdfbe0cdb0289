"""Turns what a caller passes to the library into checked values."""

from collections import Counter
from collections.abc import Iterable
from numbers import Real
from typing import Literal, TypeGuard, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from standre.arrays import FloatArray
from standre.errors import InputError

Domain = Literal["finite", "positive", "zero or more", "a count", "from 0 to 1", "true or false"]
Value = TypeVar("Value")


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
    floats = np.atleast_1d(_floats(values, name))
    if floats.ndim != 1:
        raise InputError("must be a flat list of numbers.", column=name)
    return _within(floats, name, domain)


def number(value: float, name: str, domain: Domain = "finite", *, unlimited: bool = False) -> float:
    """One number in the domain. It is finite, unless it may be `unlimited`."""
    floats = _floats(value, name)
    if floats.ndim:
        raise InputError("must be a single number.", column=name)
    return float(_within(floats.reshape(1), name, domain, unlimited)[0])


def array(
    values: ArrayLike,
    name: str,
    shape: tuple[int, ...],
    domain: Domain = "finite",
    *,
    unlimited: bool = False,
) -> FloatArray:
    """An array of this shape, of numbers in the domain.

    >>> array([1, 2], "losses", (2, 1))
    Traceback (most recent call last):
    standre.errors.InputError: losses: must have the shape (2, 1), not (2,).
    """
    floats = _floats(values, name)
    if floats.shape != shape and (floats.size or 0 not in shape):
        raise InputError(f"must have the shape {shape}, not {floats.shape}.", column=name)
    return _within(floats.reshape(shape), name, domain, unlimited)


def instance(value: Value, name: str, *kinds: type) -> Value:
    """The value, if it is of one of these classes."""
    if not isinstance(value, kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(f"needs {wanted}, not {type(value).__name__}.", column=name)
    return value


def instances(values: Iterable[Value], name: str, *kinds: type) -> tuple[Value, ...]:
    """A list of values of these classes, as a tuple."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError("must be a list, even of one.", column=name)
    return tuple(instance(value, name, *kinds) for value in values)


def names(values: Iterable[str], name: str) -> tuple[str, ...]:
    """A list of different names, as a tuple."""
    listed = instances(values, name, str)
    for value, count in Counter(listed).items():
        if count > 1:
            raise InputError(f"{value} is named {count} times.", column=name)
    return listed


def store(frozen: object, **checked: object) -> None:
    """Put checked values in place of those that a frozen dataclass was made with."""
    for name, value in checked.items():
        object.__setattr__(frozen, name, value)


def _floats(values: ArrayLike, name: str) -> FloatArray:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("must hold numbers only.", column=name) from None


def _within(floats: FloatArray, name: str, domain: Domain, unlimited: bool = False) -> FloatArray:
    if not (np.isfinite(floats) | (unlimited & (floats == np.inf))).all():
        raise InputError(f"must not be missing{'' if unlimited else ' or infinite'}.", column=name)
    inside = {
        "finite": ~np.isnan(floats),
        "positive": floats > 0,
        "zero or more": floats >= 0,
        "a count": (floats >= 0) & (floats == np.floor(floats)),
        "from 0 to 1": (floats >= 0) & (floats <= 1),
        "true or false": (floats == 0) | (floats == 1),
    }[domain]
    if not inside.all():
        raise InputError(f"{floats[~inside][0]:g} is not {domain}.", column=name)
    return floats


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
