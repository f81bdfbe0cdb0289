"""What a rule may look at: the settings that the gate declares, and the readable tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

import pandas as pd

from schemas.case import Case
from schemas.currencies import CONVERTED_FROM
from schemas.gate.checks import Rows
from schemas.indices import with_factors
from schemas.settings.case import Settings
from schemas.settings.view import declared
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from schemas.thresholds import FLOOR_SETTINGS
from standre.prescribed.load import Prescribed, prescribed

# A change to any of these reruns the gate; a rule cannot read any other setting.
GATE_SETTINGS = (
    *FLOOR_SETTINGS,
    "edition",
    "sst_currency",
    "ie1.frequency",
    "ie1.segments.*.threshold",
    "ie1.segments.*.contract_events",
    "ie1.co_occurrence",
    "ie2.threshold",
    "ie2.frequency",
    "scenarios",
    "nat_cat.years",
    "nat_cat.segments.*.basis",
    "nat_cat.segments.*.frequency",
    "nat_cat.segments.*.threshold",
    "cash_flows",
    "result.commissions",
)

# The tables that `Evidence.of` completes from others, so that they may change when those do.
FILLED_IN = ("as_if",)


class UnreadableTableError(Exception):
    """Ends a rule: a table that it needs has a critical finding about its form."""


@dataclass(frozen=True)
class Evidence:
    """A case as the rules see it. `case["aep_plan"]` gives the rows of a table.

    `unreadable` names the tables whose form is at fault. `earlier` is the case of the run that
    `gate.compare_with` names.
    """

    settings: Settings
    tables: Mapping[str, pd.DataFrame]
    unreadable: frozenset[str]
    earlier: "Evidence | None" = None

    @classmethod
    def of(cls, case: Case, earlier: Case | None = None) -> Self:
        """The case without files, row numbers and comments, on which no finding may depend.

        Its blank severity factors are filled in, as the steps will fill them.
        """
        tables = {name: _values(table, case.tables[name]) for name, table in INPUT_TABLES.items()}
        year = case.settings.current_year
        tables["as_if"] = with_factors(tables["as_if"], tables["indices"], year)
        return cls(
            declared(case.settings, GATE_SETTINGS),
            tables,
            frozenset(f.table for f in case.findings if f.severity == "critical"),
            cls.of(earlier) if earlier else None,
        )

    def __getitem__(self, table: str) -> Rows:
        if table in self.unreadable:
            raise UnreadableTableError(table)
        return self.as_far_as_read(table)

    def as_far_as_read(self, table: str) -> Rows:
        """Also an unreadable table, for a rule that judges each cell on its own."""
        return Rows(table, self.tables[table], INPUT_TABLES[table].key)

    def without(self, unreadable: Iterable[str], with_duplicates: Iterable[str]) -> Self:
        """With further tables closed to the rules, and the repeated rows of others left out."""
        tables = dict(self.tables)
        for name in with_duplicates:
            tables[name] = tables[name].drop_duplicates(list(INPUT_TABLES[name].key))
        closed = self.unreadable.union(unreadable)
        return type(self)(self.settings, tables, closed, self.earlier)

    @property
    def prescribed(self) -> Prescribed:
        """FINMA's figures, in the case's edition."""
        return prescribed(self.settings.edition)


def _values(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    values = table.own_columns(rows)
    if CONVERTED_FROM in rows:
        values[CONVERTED_FROM] = rows[CONVERTED_FROM]
    return values.reset_index(drop=True)
