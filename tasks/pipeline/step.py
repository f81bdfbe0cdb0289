"""A step is declared once. Its task, its place in the graph and its cache key derive from that."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from schemas.settings.case import Settings
from schemas.settings.view import declared
from schemas.tables.catalogue import TABLES
from schemas.tables.row import RowT
from schemas.tables.spec import Rows
from standre.errors import Finding
from standre.prescribed.load import Prescribed, prescribed

Outputs = Mapping[str, Rows]


@dataclass(frozen=True)
class Resources:
    """How a step may compute. Nothing here changes a result, so nothing here is in a key."""

    workers: int | None = None
    dask: str | None = None
    progress: Callable[[int, int], None] = lambda done, total: None


@dataclass(frozen=True)
class Inputs:
    """What a step declared, without row numbers and comments, and a place for its findings."""

    tables: Mapping[str, pd.DataFrame]
    settings: Settings
    resources: Resources = Resources()
    findings: list[Finding] = field(default_factory=list)

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.tables[table]

    def rows(self, row: type[RowT], /, **matching: object) -> list[RowT]:
        """The rows of a table whose columns equal `matching`: `rows(RiskRow, scope="total")`."""
        frame = self.tables[row.TABLE.name]
        for column, value in matching.items():
            frame = frame[frame[column] == value]
        return row.all_in(frame)

    @property
    def prescribed(self) -> Prescribed:
        return prescribed(self.settings.edition)

    def warn(self, rule: str, message: str, **place: Any) -> None:
        """Record what stops a `--strict` run unless it is waived."""
        self.findings.append(Finding(message, "warning", rule, **place))

    def note(self, rule: str, message: str, **place: Any) -> None:
        """Record what the actuary should know, and need not act on."""
        self.findings.append(Finding(message, "info", rule, **place))


@dataclass(frozen=True)
class Step:
    name: str
    reads: tuple[str, ...]
    settings: tuple[str, ...]
    writes: tuple[str, ...]
    function: Callable[[Inputs], Outputs]

    def __call__(
        self,
        tables: Mapping[str, pd.DataFrame],
        settings: Settings,
        resources: Resources | None = None,
    ) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
        """Compute the step's tables and findings from what it declared, and from nothing else."""
        inputs = Inputs(
            {name: tables[name][[c.name for c in TABLES[name].columns]] for name in self.reads},
            declared(settings, self.settings),
            resources or Resources(),
        )
        outputs = self.function(inputs)
        if set(outputs) != set(self.writes):
            raise KeyError(f"{self.name} declares {self.writes} but wrote {tuple(outputs)}")
        return {name: TABLES[name].frame(outputs[name]) for name in self.writes}, inputs.findings


def step(
    *, reads: Iterable[str], writes: Iterable[str], settings: Iterable[str] = ()
) -> Callable[[Callable[[Inputs], Outputs]], Step]:
    """Declare a function as the step of its name. `settings` are dotted paths, as in `declared`."""

    def declare(function: Callable[[Inputs], Outputs]) -> Step:
        paths = tuple(dict.fromkeys(("edition", *settings)))
        return Step(function.__name__, tuple(dict.fromkeys(reads)), paths, tuple(writes), function)

    return declare
