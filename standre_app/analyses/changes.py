"""The inputs in which two cases differ, the largest first."""

import math
from collections.abc import Iterator, Sequence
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
from tasks.report.formats import counted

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


def changes(befores: Sequence[Case], after: Case) -> list[list[Change]]:
    """For each earlier case, all differences but row order and comments, by group and then size.

    Amounts in their own currency are compared at the later exchange rates. A table that is as in
    the case before is not compared again.
    """
    latest: dict[str, tuple[pd.DataFrame, list[Change]]] = {}
    lists = []
    for before in (at_rates(each, case_rates(after)) for each in befores):
        found = list(_settings((), _plain(before.settings), _plain(after.settings)))
        for name, table in INPUT_TABLES.items():
            if table is CarriedOverRow.TABLE:
                continue
            rows = before.tables[name]
            if name not in latest or not latest[name][0].equals(rows):
                latest[name] = rows, list(_rows(table, rows, after.tables[name]))
            found += latest[name][1]
        found.sort(key=lambda c: (list(GROUPS).index(c.group), -c.amount, -c.relative))
        lists.append(found)
    return lists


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
    before, after = table.own_columns(before), table.own_columns(after)
    if before.equals(after):
        return
    joined = _joined(before, after, key)
    parts = joined.groupby("component") if "component" in key else [("", joined)]
    for component, rows in parts:
        for side, verb, suffix in (("right_only", "added", " after"), ("left_only", "removed", "")):
            if len(some := rows[rows["_merge"] == side]):
                sizes = some[[name + suffix for name in table.amounts]].abs().max(axis=1)
                sizes = sizes.astype(float).fillna(0.0)
                detail = _listed(some, sizes, key, verb, None)
                group = table_group(table.name, str(component))
                yield Change(group, table.name, detail, float(sizes.max()))
        both = rows[rows["_merge"] == "both"]
        for column in values:
            yield from _cells(table, both, column, str(component))


def _joined(before: pd.DataFrame, after: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """The rows of both side by side, by key. `_merge` says which of the two have a row."""
    if before[key].equals(after[key]):
        # A case's tables are sorted by key, and to match a cat table's rows anew is slow.
        sides = [before, after.drop(columns=key).add_suffix(" after")]
        return pd.concat(sides, axis="columns").assign(_merge="both")
    return before.merge(after, how="outer", on=key, suffixes=("", " after"), indicator=True)


def _cells(table: Table, both: pd.DataFrame, column: Column, component: str) -> Iterator[Change]:
    old, new = both[column.name], both[f"{column.name} after"]
    if old.equals(new):
        return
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
            _listed(both, sizes, list(table.key), "changed", column.name),
            float(sizes.max()) if column.unit == "amount" else 0.0,
            float(relative[~same].max()),
        )


def _listed(
    rows: pd.DataFrame, sizes: "pd.Series[float]", key: list[str], verb: str, column: str | None
) -> str:
    """Those of the `rows` that have one of the `sizes`: their number, and the largest few."""
    named = [
        " ".join(str(row[name]) for name in key if row[name] != "")
        + (f" ({_shown(row[column])} -> {_shown(row[f'{column} after'])})" if column else "")
        for row in rows.loc[sizes.nlargest(_NAMED).index].to_dict("records")
    ]
    more = ", ..." if len(sizes) > _NAMED else ""
    return f"{counted(len(sizes), 'row')} {verb}: {', '.join(named)}{more}"


def _shown(value: Any) -> str:
    if not isinstance(value, list | dict) and (pd.isna(value) or value == ""):
        return "blank"
    return f"{value:.7g}" if isinstance(value, float) and math.isfinite(value) else str(value)
