"""Loops over years and events that numba turns into machine code.

A loop is worth compiling where NumPy would make many passes, or would hold Python's lock. It takes
numbers and arrays of one dimension, and changes none of them. It may call NumPy and `math`, but
nothing of ours, and uses no constant of another module: numba keeps the machine code on disk, and
renews it only when the loop's own file changes.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, get_type_hints

import numpy as np

from standre.arrays import FloatArray, IntArray

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ITEMS_OF: dict[Any, type] = {FloatArray: np.float64, IntArray: np.int64}


def compiled(loop: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile a loop when it is first called, for the types in its annotations."""
    hints = [hint for name, hint in get_type_hints(loop).items() if name != "return"]
    array_items = [_ITEMS_OF.get(hint) for hint in hints]

    @cache
    def machine_code() -> Any:
        import numba  # It takes half a second, which only a simulation should pay.

        signature = tuple(
            numba.types.Array(numba.from_dtype(items), 1, "C", readonly=True)
            if items
            else numba.typeof(hint())
            for hint, items in zip(hints, array_items, strict=True)
        )
        options: dict[str, Any] = {"nogil": True, "boundscheck": True, "error_model": "numpy"}
        try:
            return numba.njit(signature, cache=True, **options)(loop)
        except Exception:  # No folder can keep the code, or its file is damaged.
            with suppress(Exception):
                numba.njit(cache=True)(loop).recompile()  # This forgets a damaged file.
            return numba.njit(signature, **options)(loop)

    @wraps(loop)
    def call(*arguments: Any) -> Any:
        pairs = zip(arguments, array_items, strict=True)
        return machine_code()(
            *[np.ascontiguousarray(each, items) if items else each for each, items in pairs]
        )

    return call  # type: ignore[return-value]
