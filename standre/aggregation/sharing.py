"""What several models have in common is prepared once, and drawn once for each batch."""

import hashlib
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from standre.aggregation.model import Model

Value = TypeVar("Value")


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
    """The values that were last asked for, for all threads, as far as their sizes fit the room."""

    def __init__(self, room: int) -> None:
        self._room, self._lock = room, threading.Lock()
        self._kept: dict[Hashable, tuple[Value, int]] = {}

    def get(self, key: Hashable, make: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        with self._lock:
            entry = self._kept.pop(key, None)
            if entry is None:
                value = make()
                # Even a small value takes some room, which bounds their number.
                entry = value, max(size(value), self._room // 100)
            self._kept[key] = entry
            while sum(taken for _, taken in self._kept.values()) > self._room:
                del self._kept[next(iter(self._kept))]
            return entry[0]


def with_common_parts(models: Sequence[Model]) -> list[Model]:
    """The same models, in which components of equal content are one object.

    Components that hold arrays compare by identity, which from here on means by content.
    """
    if len(models) < 2:
        return list(models)
    by_content: dict[bytes, Any] = {}
    by_identity: dict[Hashable, Any] = {}

    def common(part: Value) -> Value:
        if part not in by_identity:
            by_identity[part] = by_content.setdefault(content_key(part), part)
        first: Value = by_identity[part]
        return first

    return [
        replace(model, aep=common(model.aep), ie1=common(model.ie1), nat_cat=common(model.nat_cat))
        for model in models
    ]


def content_key(value: object) -> bytes:
    """Equal for dataclasses, arrays, mappings and lists of equal content."""
    digest = hashlib.sha256()
    for piece in _content(value):
        digest.update(piece)
    return digest.digest()


def _content(value: object) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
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
