"""A step is declared once. Its task, its place in the graph and its cache key derive from that."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from schemas.settings.case import Settings
from schemas.settings.view import declared
from schemas.tables.catalogue import TABLES
from schemas.tables.row import Row, RowT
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
    simulated: Any = None
    """The engine's `Results` for the step `sampling`, if they came with those of other cases."""


@dataclass(frozen=True)
class Inputs:
    """What a step declared, without row numbers and comments, and a place for its findings."""

    tables: Mapping[str, pd.DataFrame]
    settings: Settings
    resources: Resources = Resources()
    findings: list[Finding] = field(default_factory=list)
    step: "Step | None" = None
    _indexes: dict[tuple[object, ...], "_Index"] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.tables[table]

    def rows(self, row: type[RowT], /, **matching: object) -> list[RowT]:
        """The rows of a table whose columns equal `matching`: `rows(RiskRow, scope="total")`."""
        frame, by = self.tables[row.TABLE.name], (row, *matching)
        index = self._indexes.get(by)
        if index is None or index.frame is not frame:
            index = self._indexes[by] = _Index.of(row, frame, tuple(matching))
        return [row.of(values) for values in index.groups.get(tuple(matching.values()), ())]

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


class _Index(NamedTuple):
    """A table's rows by some of their values, since a step may ask for each segment in turn."""

    frame: pd.DataFrame
    groups: dict[tuple[object, ...], list[tuple[Any, ...]]]

    @classmethod
    def of(cls, row: type[Row], frame: pd.DataFrame, columns: tuple[str, ...]) -> "_Index":
        names = [column.name for column in row.TABLE.columns]
        positions = [names.index(name) for name in columns]
        groups: dict[tuple[object, ...], list[tuple[Any, ...]]] = {}
        for values in row.values_in(frame):
            groups.setdefault(tuple(values[at] for at in positions), []).append(values)
        return cls(frame, groups)


class _Views(Mapping[str, pd.DataFrame]):
    """What a step sees of the tables that it reads, each made when it is first asked for."""

    def __init__(self, step: "Step", tables: Mapping[str, pd.DataFrame]) -> None:
        self._step = step
        self._tables = {name: tables[name] for name in step.reads}
        self._views: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._views:
            self._views[name] = self._step.view(name, self._tables[name])
        return self._views[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)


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
        table = TABLES[name].own_columns(table)
        if name == SELECTED_PARAMETERS and self.parameters and len(table):
            return table[table["parameter"].isin(self.parameters)].reset_index(drop=True)
        return table

    def inputs(
        self,
        tables: Mapping[str, pd.DataFrame],
        settings: Settings,
        resources: Resources | None = None,
    ) -> Inputs:
        """What the step declared, of these tables and settings."""
        seen = declared(settings, self.settings)
        return Inputs(_Views(self, tables), seen, resources or Resources(), step=self)

    def __call__(
        self,
        tables: Mapping[str, pd.DataFrame],
        settings: Settings,
        resources: Resources | None = None,
    ) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
        """Compute the step's tables and findings from what it declared, and from nothing else."""
        inputs = self.inputs(tables, settings, resources)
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
