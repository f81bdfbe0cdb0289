"""The inputs in which two cases differ, the largest first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from schemas.case import Case
from schemas.currencies import at_rates, case_rates
from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.inputs.renewal import CarriedOverRow
from schemas.tables.spec import Column, Table
from standre_app.analyses.groups import GROUPS, setting_group, table_group

_NAMED = 3
# Converting an amount back and forth moves its last digits.
_SAME_WITHIN = 1e-12


@dataclass(frozen=True)
class Change:
    """One setting, or all rows of a table that changed in one way.

    `detail` names the largest few. `amount` is the largest move of an amount among them, in
    millions, and `relative` that of any number against the larger of its two values.
    """

    group: str
    input: str
    detail: str
    amount: float = 0.0
    relative: float = 0.0


def changes(before: Case, after: Case) -> list[Change]:
    """Every difference but those of row order and comments, by group and then by size.

    Amounts in their own currency are compared at the later exchange rates.
    """
    before = at_rates(before, case_rates(after))
    found = list(_settings((), _plain(before.settings), _plain(after.settings)))
    for name, table in INPUT_TABLES.items():
        if table is not CarriedOverRow.TABLE:
            found += _rows(table, before.tables[name], after.tables[name])
    return sorted(found, key=lambda c: (list(GROUPS).index(c.group), -c.amount, -c.relative))


def _plain(settings: Settings) -> dict[str, Any]:
    plain = settings.model_dump(mode="json")
    return plain | {side: {t["name"]: t for t in plain[side]} for side in TREATY_LISTS}


def _settings(path: tuple[str, ...], before: Any, after: Any) -> Iterator[Change]:
    if isinstance(before, dict) and isinstance(after, dict):
        for name in before | after:
            yield from _settings((*path, name), before.get(name), after.get(name))
    elif before != after:
        detail, relative = f"{_shown(before)} -> {_shown(after)}", 1.0
        if isinstance(before, dict) or isinstance(after, dict):
            detail = "added" if before is None else "removed"
            if path[0] in TREATY_LISTS and len(path) == 2:
                detail += f": {_terms(before or after)}"
        elif isinstance(before, int | float) and isinstance(after, int | float):
            relative = abs(after - before) / max(abs(after), abs(before))
        yield Change(setting_group(path), ".".join(path), detail, relative=relative)


def _terms(treaty: dict[str, Any]) -> str:
    """A renewal under a new name is one treaty removed and one added. Their terms tell why."""
    figures = (
        f"{name} {_shown(value)}"
        for name, value in treaty.items()
        if isinstance(value, float) and value and (name, value) != ("share", 1)
    )
    return ", ".join((treaty["kind"], *figures))


def _rows(table: Table, before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Change]:
    key = list(table.key)
    values = [column for column in table.columns if column.name not in key]
    names = key + [column.name for column in values]
    if before[names].equals(after[names]):
        return
    joined = before[names].merge(
        after[names], how="outer", on=key, suffixes=("", " after"), indicator=True
    )
    parts = joined.groupby("component") if "component" in key else [("", joined)]
    for component, rows in parts:
        for side, verb, suffix in (("right_only", "added", " after"), ("left_only", "removed", "")):
            if len(some := rows[rows["_merge"] == side]):
                sizes = some[[name + suffix for name in table.amounts]].abs().max(axis=1)
                sizes = sizes.astype(float).fillna(0.0)
                detail = _listed(some, sizes, key, verb, None)
                group = table_group(table.name, str(component))
                yield Change(group, table.name, detail, float(sizes.max()))
        for column in values:
            yield from _cells(table, rows[rows["_merge"] == "both"], column, str(component))


def _cells(table: Table, both: pd.DataFrame, column: Column, component: str) -> Iterator[Change]:
    old, new = both[column.name], both[f"{column.name} after"]
    same = (old == new).fillna(False).astype(bool) | (old.isna() & new.isna())
    moves = relative = pd.Series(1.0, both.index)
    if column.kind in ("number", "integer"):
        old, new = old.astype(float), new.astype(float)
        same |= np.isclose(old, new, rtol=_SAME_WITHIN, atol=0)
        old, new = old.fillna(0.0), new.fillna(0.0)
        moves = (new - old).abs()
        relative = (moves / old.abs().clip(lower=new.abs())).fillna(1.0)
    if not same.all():
        # Fractions are compared in points. Other numbers need not share a scale.
        sizes = (moves if column.unit else relative)[~same]
        yield Change(
            table_group(table.name, component, column.name),
            f"{table.name}.{column.name}",
            _listed(both[~same], sizes, list(table.key), "changed", column.name),
            float(sizes.max()) if column.unit == "amount" else 0.0,
            float(relative[~same].max()),
        )


def _listed(
    rows: pd.DataFrame, sizes: "pd.Series[float]", key: list[str], verb: str, column: str | None
) -> str:
    named = [
        " ".join(str(row[name]) for name in key if row[name] != "")
        + (f" ({_shown(row[column])} -> {_shown(row[f'{column} after'])})" if column else "")
        for row in rows.loc[sizes.nlargest(_NAMED).index].to_dict("records")
    ]
    more = ", ..." if len(rows) > _NAMED else ""
    return f"{len(rows):,} {'row' if len(rows) == 1 else 'rows'} {verb}: {', '.join(named)}{more}"


def _shown(value: Any) -> str:
    if not isinstance(value, list | dict) and (pd.isna(value) or value == ""):
        return "blank"
    return f"{value:.7g}" if isinstance(value, float) and math.isfinite(value) else str(value)
