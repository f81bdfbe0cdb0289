"""Small memories, by which what several models have in common is worked out once."""

import hashlib
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, Generic, TypeVar

import numpy as np

Value = TypeVar("Value")

_MOST_REMEMBERED = 1_000


class Shared:
    """Remembers the few things of each kind that were last asked for. It is for one thread.

    >>> shared = Shared()
    >>> shared.get("draw", 1, lambda: "first"), shared.get("draw", 1, lambda: "second")
    ('first', 'first')
    """

    def __init__(self, most: int = 3) -> None:
        self._most = most
        self._kinds: dict[Hashable, dict[Hashable, Any]] = defaultdict(dict)

    def get(self, kind: Hashable, depends_on: Hashable, make: Callable[[], Value]) -> Value:
        kept = self._kinds[kind]
        value: Value = kept.pop(depends_on) if depends_on in kept else make()
        kept[depends_on] = value
        if len(kept) > self._most:
            del kept[next(iter(kept))]
        return value


class Remembered(Generic[Value]):
    """The values that were last asked for, for all threads, as far as their arrays fit the room."""

    def __init__(self, room: int) -> None:
        """`room` is in bytes."""
        self._room, self._taken, self._lock = room, 0, threading.Lock()
        self._kept: dict[Hashable, tuple[Value, int]] = {}

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            entry = self._kept.get(key)
        if entry is None:
            value = make()
            # Even a small value takes some room, which bounds their number.
            entry = value, max(_bytes_of(value), self._room // _MOST_REMEMBERED)
        with self._lock:
            self._taken += entry[1] - self._kept.pop(key, (None, 0))[1]
            self._kept[key] = entry
            while self._taken > self._room:
                self._taken -= self._kept.pop(next(iter(self._kept)))[1]
        return entry[0]


def _bytes_of(value: object) -> int:
    """The memory of the arrays in a value, its items and its attributes."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, list | tuple):
        return sum(map(_bytes_of, value))
    within = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return sum(map(_bytes_of, within.values()))


class lazy(Generic[Value]):
    """A `cached_property` without the lock by which, in Python 3.11, all threads take turns."""

    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make, self.__doc__ = make, make.__doc__

    def __get__(self, instance: object, owner: type) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._make.__name__] = self._make(instance)
        return value


def content_key(value: object) -> bytes:
    """Equal for dataclasses, arrays, mappings and lists of equal content."""
    digest = hashlib.sha256()
    for piece in _content(value):
        digest.update(piece)
    return digest.digest()


def _content(value: object) -> Iterator[bytes | memoryview]:
    if isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode()
        yield np.ascontiguousarray(value).reshape(-1).view(np.uint8).data
    elif is_dataclass(value):
        yield type(value).__qualname__.encode()
        yield from _content([getattr(value, each.name) for each in fields(value)])
    elif isinstance(value, Mapping):
        yield from _content(list(value.items()))
    elif isinstance(value, list | tuple):
        yield f"[{len(value)}]".encode()
        for each in value:
            yield from _content(each)
    else:
        yield f"{value!r},".encode()
