"""A run as the report and the workbook read it."""

from functools import cached_property
from typing import Any

import pandas as pd

from schemas.settings.case import Settings
from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.reporting import SstInputRow
from schemas.tables.row import Row, RowT
from tasks.pipeline.run import Run
from tasks.report import formats
from tasks.report.wording import COMPONENTS, SCOPES


class Contents:
    """The tables of a whole run, each read once."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.settings: Settings = run.case.settings
        self.unit = f"{self.settings.sst_currency} million"
        self._tables = dict(run.case.tables)
        self._rows: dict[type[Row], list[Any]] = {}

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self._tables:
            self._tables[table] = self.run.table(table)
        return self._tables[table]

    def rows(self, row: type[RowT], /, **matching: object) -> list[RowT]:
        """The rows of a table whose columns equal `matching`: `rows(RiskRow, scope="total")`."""
        if row not in self._rows:
            self._rows[row] = row.all_in(self[row.TABLE.name])
        return [
            each
            for each in self._rows[row]
            if all(getattr(each, column) == value for column, value in matching.items())
        ]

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
    def places(self) -> int:
        """The decimals of the risk figures, so that each reads the same wherever it stands."""
        return formats.decimals([self.risk["total"].es, self.risk["gross"].es])

    def amount(self, value: float) -> str:
        return formats.amount(value, self.places)

    def error(self, value: float) -> str:
        """A sampling error, which would often round to nothing."""
        return formats.amount(value, self.places + 1)
