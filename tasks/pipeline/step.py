"""A step is declared once. Its task, its place in the graph and its cache key derive from that."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from schemas.settings.case import Settings
from schemas.settings.view import declared
from schemas.tables.catalogue import TABLES
from schemas.tables.row import RowT
from schemas.tables.spec import Rows
from standre.errors import Finding
from standre.prescribed.load import Prescribed, prescribed

Outputs = Mapping[str, Rows]

SELECTED_PARAMETERS = "selected_parameters"


@dataclass(frozen=True)
class Resources:
    """How a step may compute. Nothing here changes a result, so nothing here is in a key."""

    workers: int | None = None
    dask: str | None = None
    progress: Callable[[int, int], None] = lambda done, total: None
    quiet: bool = False
    """Log nothing: the step is rerun on tables that are not the case's."""


@dataclass(frozen=True)
class Inputs:
    """What a step declared, without row numbers and comments, and a place for its findings."""

    tables: Mapping[str, pd.DataFrame]
    settings: Settings
    resources: Resources = Resources()
    findings: list[Finding] = field(default_factory=list)
    step: "Step | None" = None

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

    def log(self, decision: str) -> None:
        """Say what the step decided, for `-v`. It is not stored, so a cached step says nothing."""
        if self.step and not self.resources.quiet:
            logging.getLogger(f"standre.steps.{self.step.name}").info(decision)


class Varies(NamedTuple):
    """A step tries other contents of `table`, and needs the tables `up_to` computed from them."""

    table: str
    up_to: tuple[str, ...]


@dataclass(frozen=True)
class Step:
    name: str
    reads: tuple[str, ...]
    settings: tuple[str, ...]
    writes: tuple[str, ...]
    function: Callable[[Inputs], Outputs]
    parameters: tuple[str, ...] = ()
    varies: Varies | None = None
    reruns: tuple["Step", ...] = ()
    """The steps that `varies` spans, as `with_reruns` finds them."""

    def view(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """What the step sees of a table: no row numbers, comments or others' parameters."""
        table = table[[column.name for column in TABLES[name].columns]]
        if name == SELECTED_PARAMETERS and self.parameters:
            return table[table["parameter"].isin(self.parameters)].reset_index(drop=True)
        return table

    def __call__(
        self,
        tables: Mapping[str, pd.DataFrame],
        settings: Settings,
        resources: Resources | None = None,
    ) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
        """Compute the step's tables and findings from what it declared, and from nothing else."""
        inputs = Inputs(
            {name: self.view(name, tables[name]) for name in self.reads},
            declared(settings, self.settings),
            resources or Resources(),
            step=self,
        )
        outputs = self.function(inputs)
        if set(outputs) != set(self.writes):
            raise KeyError(f"{self.name} declares {self.writes} but wrote {tuple(outputs)}")
        return {name: TABLES[name].frame(outputs[name]) for name in self.writes}, inputs.findings


def step(
    *,
    reads: Iterable[str],
    writes: Iterable[str],
    settings: Iterable[str] = (),
    parameters: Sequence[str] = (),
    varies: Varies | None = None,
) -> Callable[[Callable[[Inputs], Outputs]], Step]:
    """Declare a function as the step of its name.

    Args:
        reads: The names of the tables that it reads.
        writes: Those of the tables that it returns.
        settings: Dotted paths, as in `declared`.
        parameters: Those for which it takes a selected challenger's value, such as `aer.cv`.
        varies: For a step that reruns others. They are `inputs.step.reruns`.
    """

    def declare(function: Callable[[Inputs], Outputs]) -> Step:
        tables = (*reads, SELECTED_PARAMETERS) if parameters else reads
        return Step(
            name=function.__name__,
            reads=tuple(dict.fromkeys(tables)),
            settings=tuple(dict.fromkeys(("edition", *settings))),
            writes=tuple(writes),
            function=function,
            parameters=tuple(parameters),
            varies=varies,
        )

    return declare
