"""A run as the report and the workbook read it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from schemas.settings.case import Settings
from schemas.tables.catalogue import RESULT_TABLES
from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.reporting import SstInputRow
from schemas.tables.results.solvency import SstRatioRow
from schemas.tables.results.years import PriorYearRow
from schemas.tables.row import Row, RowT
from standre.distributions.discrete import Discrete
from tasks.pipeline.run import Run
from tasks.report import formats
from tasks.report.wording import COMPONENTS, SCOPES
from tasks.solvency.ratio import as_discrete


class Contents:
    """The tables of a whole run, each read once."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.settings: Settings = run.case.settings
        self.unit = f"{self.settings.sst_currency} million"
        self._tables = dict(run.case.tables)
        self._rows: dict[type[Row], list[Any]] = {}

    def __getitem__(self, table: str) -> pd.DataFrame:
        """In today's form: a table or column that an earlier release did not write is empty."""
        if table not in self._tables:
            self._tables[table] = self._result(table)
        return self._tables[table]

    def _result(self, name: str) -> pd.DataFrame:
        if name not in RESULT_TABLES:
            return self.run.table(name)
        table = RESULT_TABLES[name]
        if name not in self.run.tables:
            return table.frame()
        frame = self.run.table(name)
        if table.is_form_of(frame):
            return frame
        return table.frame(frame.filter(items=[column.name for column in table.columns]))

    def rows(self, row: type[RowT], /, **matching: object) -> list[RowT]:
        """The rows of a table whose columns equal `matching`: `rows(RiskRow, scope="total")`."""
        if row not in self._rows:
            self._rows[row] = row.all_in(self[row.TABLE.name])
        rows = list(self._rows[row])
        for column, value in matching.items():
            rows = [each for each in rows if getattr(each, column) == value]
        return rows

    @cached_property
    def risk(self) -> dict[str, RiskRow]:
        return {row.scope: row for row in self.rows(RiskRow)}

    @cached_property
    def components(self) -> list[str]:
        """Those that the case has."""
        return [name for name in COMPONENTS if self.risk[name].mean or self.risk[name].es]

    @cached_property
    def scopes(self) -> dict[str, str]:
        """The rows of `risk` that say something, with their labels."""
        labels = SCOPES | {name: COMPONENTS[name] for name in self.components}
        return {s: label for s, label in labels.items() if s != "gross" or len(self["treaties"])}

    @cached_property
    def sst_input(self) -> dict[str, float]:
        return {row.item: row.value for row in self.rows(SstInputRow)}

    @cached_property
    def distribution(self) -> Discrete:
        """The centred one-year result."""
        return as_discrete(self["distribution"])

    @cached_property
    def sst_ratio(self) -> dict[str, float]:
        """Its items; none without the settings `sst`."""
        return {row.item: row.value for row in self.rows(SstRatioRow)}

    @cached_property
    def prior_year(self) -> dict[tuple[str, str], float]:
        """Last year's figures, by figure and scope; none without last year's run."""
        return {(row.figure, row.scope): row.value for row in self.rows(PriorYearRow)}

    @cached_property
    def places(self) -> int:
        """The decimals of the risk figures, so that each reads the same wherever it stands."""
        return formats.decimals([self.risk["total"].es, self.risk["gross"].es])

    def amount(self, value: float) -> str:
        return formats.amount(value, self.places)

    def error(self, value: float) -> str:
        """A sampling error, which would often round to nothing."""
        return formats.amount(value, self.places + 1)


class LooseContents(Contents):
    """Tables of no stored run, for the charts that need nothing else."""

    def __init__(self, settings: Settings, tables: Mapping[str, pd.DataFrame]) -> None:
        self.settings = settings
        self.unit = f"{settings.sst_currency} million"
        self._tables = dict(tables)
        self._rows = {}

    def _result(self, name: str) -> pd.DataFrame:
        raise KeyError(name)
