from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from schemas.reading.case import read_case
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES

ROOT = Path(__file__).parents[3]


@cache
def _read(folder):
    return read_case(ROOT / folder)


class Draft:
    """A case that is edited in memory, past the reader. Each edit gives a new draft."""

    def __init__(self, case):
        self.case = case

    def table(self, name, change):
        return Draft(replace(self.case, tables={**self.case.tables, name: change(self[name])}))

    def __getitem__(self, name):
        return self.case.tables[name].copy()

    def cell(self, name, where, **values):
        """Set columns of the rows that a query finds; a function is applied to the old value."""
        frame = self[name]
        rows = frame.query(where).index if where else frame.index
        assert len(rows), where
        for column, value in values.items():
            frame.loc[rows, column] = value(frame.loc[rows, column]) if callable(value) else value
        return self.table(name, lambda _: frame)

    def drop(self, name, where=""):
        return self.table(name, lambda f: f.drop(f.query(where).index if where else f.index))

    def add(self, name, *rows):
        """Rows as mappings, or as their leading values in the order of the columns."""
        table = INPUT_TABLES[name]
        names = [column.name for column in table.columns]
        new = table.frame(
            r if isinstance(r, dict) else dict(zip(names, r, strict=False)) for r in rows
        )
        new = new.assign(file=f"{name}.csv", row=new.index + len(self[name]) + 2, rationale="")
        both = pd.concat([self[name], new]) if len(self[name]) else new
        return self.table(name, lambda _: both.sort_values(list(table.key), ignore_index=True))

    def set(self, dotted, value):
        node = given = self.case.settings.model_dump()
        *parents, last = (int(part) if part.isdigit() else part for part in dotted.split("."))
        for part in parents:
            node = node[part]
        node[last] = value
        return Draft(replace(self.case, settings=Settings.model_validate(given)))


@pytest.fixture(scope="session")
def draft():
    """The draft of a case, by its folder in the project."""
    return lambda folder: Draft(_read(folder))


@pytest.fixture(scope="session")
def worked(draft):
    return draft("tests/cases/worked")
