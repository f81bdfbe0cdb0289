"""What the reader made of a case's files, kept for reading a changed case."""

import threading
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

import pandas as pd

from standre.errors import Finding

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


class _Call(NamedTuple):
    arguments: tuple[Any, ...]
    result: Any
    findings: list[Finding]


class Memo:
    """The latest `depth` results of each stage of reading, for each table. Threads may share it.

    A stage depends on its arguments alone, and changes none of them. A DataFrame among them counts
    as the same only if it is the same object, which it is if an earlier stage was recalled too.
    """

    def __init__(self, depth: int = 0) -> None:
        self._depth = depth
        self._calls: dict[tuple[object, str], list[_Call]] = defaultdict(list)
        self._lock = threading.RLock()

    def call(
        self,
        table: str,
        stage: Callable[[*Arguments, list[Finding]], Result],
        arguments: tuple[*Arguments],
        findings: list[Finding],
    ) -> Result:
        """`stage(*arguments, findings)`. One that is recalled adds its findings again."""
        with self._lock:
            calls = self._calls[stage, table]
            for position, call in enumerate(calls):
                if _are_the_same(call.arguments, arguments):
                    calls.insert(0, calls.pop(position))
                    findings += call.findings
                    result: Result = call.result
                    return result
            found: list[Finding] = []
            try:
                result = stage(*arguments, found)
            finally:
                findings += found
            calls.insert(0, _Call(arguments, result, found))
            del calls[self._depth :]
            return result

    def __reduce__(self) -> tuple[type["Memo"], tuple[int]]:
        """A copy, as for another process, starts empty."""
        return Memo, (self._depth,)


def _are_the_same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other) or isinstance(one, pd.DataFrame):
        return False
    if isinstance(one, dict):
        return _are_the_same(tuple(one.items()), tuple(other.items()))
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_are_the_same, one, other))
    return bool(one == other)
