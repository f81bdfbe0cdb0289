"""The inputs that need attention every year, each with fingerprints that show when it changes.

They follow from each table's `renewal`, its columns that are `restated_yearly`, and the settings
that are not `Lasting`. A fingerprint ignores row order, comments, units, exchange rates and blank
columns. Cases store them, so the way in which they are computed must never change.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from schemas.case import Case
from schemas.currencies import in_own_currency
from schemas.settings.base import Lasting
from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.inputs.renewal import CarriedOverRow
from schemas.tables.spec import Table
from standre.arrays import BoolArray, IntArray

SETTINGS = "settings"
WHOLE = ""
_TREATY_ADVICE = "Enter the renewals, and any prior_losses of treaties that run on."


@dataclass(frozen=True)
class YearlyInput:
    """A table, a column or a top-level setting.

    `parts` has a fingerprint for each value of the key column `by`, or for each segment or treaty
    of a setting, or one for the WHOLE.
    """

    table: str
    column: str
    is_judgement: bool
    advice: str
    parts: dict[str, str]
    by: str = ""

    @property
    def name(self) -> str:
        """A setting that shares its name with a table, as `scenarios` does, says that it is one."""
        if self.table == SETTINGS and self.column not in INPUT_TABLES:
            return self.column
        return f"{self.table}.{self.column}" if self.column else self.table


def yearly_inputs(case: Case, since: int) -> dict[str, YearlyInput]:
    """Those that the case has, by name. A restated column counts for the years before `since`."""
    found = [
        each
        for table in INPUT_TABLES.values()
        if table is not CarriedOverRow.TABLE and len(case.tables[table.name])
        for each in _of_table(case, table, since)
    ]
    return {each.name: each for each in (*found, *_of_settings(case)) if each.parts}


def year_column(table: Table) -> str:
    """The key column of a history that holds its year."""
    return next(c.name for c in table.columns if c.unit == "year" and c.name in table.key)


def _of_table(case: Case, table: Table, since: int) -> Iterator[YearlyInput]:
    rows, renewal = in_own_currency(case, table), table.renewal
    if table.name == "fx_rates":
        rows = rows[rows["currency"] != case.settings.sst_currency]
    if renewal.kind == "extended":
        # A row that was opened for the new year, and is still empty, changes nothing.
        figures = [column.name for column in table.columns if column.kind == "number"]
        rows = rows[rows[figures].notna().any(axis=1)]
    is_judgement = renewal.kind == "reviewed"
    counts = np.ones(len(rows), bool)
    if table.amounts and not is_judgement:
        counts = ~rows[table.amounts].eq(0).all(axis=1).to_numpy()
    parts = _parts(rows, [column.name for column in table.columns], renewal.by, counts)
    yield YearlyInput(table.name, "", is_judgement, renewal.advice, parts, renewal.by)
    for column in (each for each in table.columns if each.restated_yearly):
        old = rows[(rows[year_column(table)] < since) & rows[column.name].notna()]
        neutral = 0 if column.unit == "amount" else 1
        counts = (old[column.name] != neutral).to_numpy(bool)
        parts = _parts(old, [*table.key, column.name], renewal.by, counts)
        yield YearlyInput(table.name, column.name, False, column.restated_yearly, parts, renewal.by)


def _parts(rows: pd.DataFrame, names: list[str], by: str, counts: BoolArray) -> dict[str, str]:
    """The fingerprint of these columns for each value of `by` of which any row `counts`."""
    columns = [_Column.of(name, rows[name]) for name in sorted(names)]
    positions: dict[Any, Any] = rows.groupby(by).indices if by else {WHOLE: np.arange(len(rows))}
    return {
        str(part): _fingerprint(b"\0".join(each for c in columns for each in c.content(own)))
        for part, own in sorted(positions.items())
        if counts[own].any()
    }


class _Column(NamedTuple):
    """A column as arrays, since a table may have hundreds of parts."""

    name: str
    values: Any
    is_filled: BoolArray

    @classmethod
    def of(cls, name: str, values: "pd.Series[Any]") -> "_Column":
        if values.dtype.kind not in "fiub":
            return cls(name, values.to_numpy(object), (values != "").to_numpy(bool))
        # Seven digits outlast a conversion of currency or unit, and a spreadsheet.
        with np.errstate(over="ignore"):
            numbers = values.astype(float).fillna(-np.inf).to_numpy().astype("<f4")
        is_filled = values if values.dtype.kind == "b" else values.notna()
        return cls(name, numbers, is_filled.to_numpy(bool))

    def content(self, positions: IntArray) -> list[bytes]:
        """Its name and these of its values, unless they are all blank."""
        if not self.is_filled[positions].any():
            return []
        own = self.values[positions]
        data = "\n".join(own.tolist()).encode() if own.dtype == object else own.tobytes()
        return [self.name.encode(), data]


def _of_settings(case: Case) -> Iterator[YearlyInput]:
    given = case.settings.model_dump(mode="json", exclude_defaults=True)
    # A rationale alone may confirm a proposal, which comes up for review like a selection.
    explained = {path.partition(".")[0] for path in case.rationales}
    for name, field in Settings.model_fields.items():
        if Lasting not in field.metadata and (name in given or name in explained):
            parts = {
                part: _fingerprint(json.dumps([part, value], sort_keys=True).encode())
                for part, value in _setting_parts(name, given.get(name)).items()
            }
            advice = _TREATY_ADVICE if name in TREATY_LISTS else ""
            yield YearlyInput(SETTINGS, name, True, advice, parts)


def _setting_parts(name: str, value: Any) -> dict[str, Any]:
    if name in TREATY_LISTS:
        return {treaty["name"]: treaty for treaty in value or ()}
    if isinstance(value, dict) and isinstance(value.get("segments"), dict):
        rest = {k: v for k, v in value.items() if k not in ("segments", "observation_period")}
        return dict(value["segments"]) | ({"its other settings": rest} if rest else {})
    return {WHOLE: value}


def _fingerprint(content: bytes) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return "x" + hashlib.sha256(content).hexdigest()[:10]
