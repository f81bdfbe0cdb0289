"""The inputs in which two cases differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from schemas.case import Case
from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre_app.analyses.groups import GROUPS, setting_group, table_group


@dataclass(frozen=True)
class Change:
    """One setting, or all rows of a table that changed in one way. `detail` names the first few."""

    group: str
    input: str
    detail: str


_NAMED = 3


def changes(before: Case, after: Case) -> list[Change]:
    """Every difference but those of row order and comments, by group."""
    found = list(_settings((), _plain(before.settings), _plain(after.settings)))
    for name, table in INPUT_TABLES.items():
        found += _rows(table, before.tables[name], after.tables[name])
    return sorted(found, key=lambda change: list(GROUPS).index(change.group))


def _plain(settings: Settings) -> dict[str, Any]:
    plain = settings.model_dump(mode="json")
    return plain | {side: {t["name"]: t for t in plain[side]} for side in TREATY_LISTS}


def _settings(path: tuple[str, ...], before: Any, after: Any) -> Iterator[Change]:
    if isinstance(before, dict) and isinstance(after, dict):
        for name in before | after:
            yield from _settings((*path, name), before.get(name), after.get(name))
    elif before != after:
        detail = f"{_shown(before)} -> {_shown(after)}"
        if isinstance(before, dict) or isinstance(after, dict):
            detail = "added" if before is None else "removed"
        yield Change(setting_group(path), ".".join(path), detail)


def _rows(table: Table, before: pd.DataFrame, after: pd.DataFrame) -> Iterator[Change]:
    key = list(table.key)
    values = [column.name for column in table.columns if column.name not in key]
    joined = before[key + values].merge(
        after[key + values], how="outer", on=key, suffixes=("", " after"), indicator=True
    )
    parts = joined.groupby("component") if "component" in key else [("", joined)]
    for component, rows in parts:
        for side, verb in (("right_only", "added"), ("left_only", "removed")):
            if len(some := rows[rows["_merge"] == side]):
                detail = _listed(some, key, f"{verb}", None)
                yield Change(table_group(table.name, str(component)), table.name, detail)
        both = rows[rows["_merge"] == "both"]
        for column in values:
            old, new = both[column], both[f"{column} after"]
            same = (old == new).fillna(False).astype(bool) | (old.isna() & new.isna())
            if len(some := both[~same]):
                group = table_group(table.name, str(component), column)
                yield Change(group, f"{table.name}.{column}", _listed(some, key, "changed", column))


def _listed(rows: pd.DataFrame, key: list[str], verb: str, column: str | None) -> str:
    named = [
        " ".join(str(row[name]) for name in key if row[name] != "")
        + (f" ({_shown(row[column])} -> {_shown(row[f'{column} after'])})" if column else "")
        for row in rows.head(_NAMED).to_dict("records")
    ]
    more = ", ..." if len(rows) > _NAMED else ""
    return f"{len(rows):,} {'row' if len(rows) == 1 else 'rows'} {verb}: {', '.join(named)}{more}"


def _shown(value: Any) -> str:
    if not isinstance(value, list | dict) and (pd.isna(value) or value == ""):
        return "blank"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
