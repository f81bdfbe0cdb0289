"""Importing a library without those of its own imports that we hardly ever need."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any


@contextmanager
def deferring(*names: str) -> Iterator[None]:
    """Whoever imports these modules meanwhile gets a stand-in, which imports them on first use.

    `importlib.util.LazyLoader` does not serve, as it takes an `import` statement for a use.
    """
    stand_ins = []
    for name in names:
        if name not in sys.modules and (spec := find_spec(name)):
            stand_ins.append(stand_in := _StandIn(name))
            stand_in.__spec__ = spec
            sys.modules[name] = stand_in
    try:
        yield
    finally:
        for stand_in in stand_ins:
            _withdraw(stand_in)


class _StandIn(ModuleType):
    def __getattr__(self, name: str) -> Any:
        _withdraw(self)
        return getattr(import_module(self.__name__), name)


def _withdraw(stand_in: _StandIn) -> None:
    if sys.modules.get(stand_in.__name__) is stand_in:
        del sys.modules[stand_in.__name__]
