"""A run as the report and the workbook read it."""

from functools import cached_property
from typing import Any

import pandas as pd

from schemas.settings.case import Settings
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
        self._rows: dict[str, list[Any]] = {}

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self._tables:
            self._tables[table] = self.run.table(table)
        return self._tables[table]

    def rows(self, table: str, **matching: object) -> list[Any]:
        """The rows of a table whose columns equal `matching`, as named tuples."""
        if table not in self._rows:
            self._rows[table] = list(self[table].itertuples(index=False))
        return [
            row
            for row in self._rows[table]
            if all(getattr(row, column) == value for column, value in matching.items())
        ]

    @cached_property
    def risk(self) -> dict[str, Any]:
        return {row.scope: row for row in self.rows("risk")}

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
        return {row.item: row.value for row in self.rows("sst_input")}

    @cached_property
    def places(self) -> int:
        """The decimals of the risk figures, so that each reads the same wherever it stands."""
        return formats.decimals([self.risk["total"].es, self.risk["gross"].es])

    def amount(self, value: float) -> str:
        return formats.amount(value, self.places)

    def error(self, value: float) -> str:
        """A sampling error, which would often round to nothing."""
        return formats.amount(value, self.places + 1)
