"""The changes that have not been kept yet, and the arguments that the API takes for them."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from schemas.reading.settings.dotted import by_position
from schemas.reading.spelling import unspaced
from schemas.tables.catalogue import INPUT_TABLES
from standre.arrays import BoolArray
from standre.errors import InputError
from standre_app.api.cases import Case

SEVERITY, TREATY, RETROCESSION = "severity", "treaty", "Retrocession"
# What can be edited, by kind of place. A row of the exclusions is there or not, and has no name.
_EDITABLE = {
    SEVERITY: ("threshold", "alpha_initial", "alpha_tail", "cap", "fit", "alphas_at"),
    "aer_segments": ("cv", "bf_years"),
    "aep_segments": ("loss_ratio_sd",),
    "excluded_cells": ("",),
    "excluded_diagonals": ("",),
}


class Place(NamedTuple):
    """What a field edits: a severity's setting, a table's cell or row, or a treaty.

    Attributes:
        kind: `severity`, `treaty`, or the name of a table.
        key: A severity's component and segment, a treaty's name, or the key of a row.
        name: The setting or column.
    """

    kind: str
    key: tuple[str | int, ...]
    name: str = ""

    @property
    def id(self) -> str:
        return json.dumps([self.kind, *self.key, self.name])

    @classmethod
    def of(cls, field: str) -> Self:
        """The place that has this `id`."""
        try:
            kind, *key, name = json.loads(field)
            size = 2 if kind == SEVERITY else len(INPUT_TABLES[kind].key)
            is_key = len(key) == size and all(isinstance(each, str | int) for each in key)
            if is_key and name in _EDITABLE[kind]:
                return cls(kind, tuple(key), name)
        except (ValueError, LookupError, TypeError):
            pass
        raise InputError("The page has no such field. Load it again.")

    @property
    def subject(self) -> str:
        """The decision that it is part of."""
        if self.kind == SEVERITY:
            return "IE2" if self.key[0] == "IE2" else f"IE1 severity of {self.key[1]}"
        if self.kind == TREATY:
            return RETROCESSION
        return f"{'Premium' if self.kind == 'aep_segments' else 'Reserve'} risk of {self.key[0]}"

    @property
    def setting(self) -> str:
        group = "ie2" if self.key[0] == "IE2" else f"ie1.segments.{self.key[1]}"
        return f"{group}.{self.name}"


# A treaty's value is the terms that change, all terms of a new one, or None to remove it.
Draft = Mapping[Place, Any]


def treaties_of(case: Case) -> dict[str, dict[str, Any]]:
    """Each treaty's terms, with amounts as the files have them."""
    return {terms["name"]: terms for terms in case._in_own_units[0]["retrocession"]}


def unit_of(case: Case) -> str:
    """That of the amounts in its files, and so in the fields."""
    return str(case._in_own_units[0]["amounts_in"])


def value_in(case: Case, place: Place) -> Any:
    """What the case has at a place."""
    if place.kind == TREATY:
        return treaties_of(case).get(str(place.key[0]))
    if place.kind == SEVERITY:
        settings = case._in_own_units[0]
        segments = {unspaced(name): own for name, own in settings["ie1"]["segments"].items()}
        own = (
            settings["ie2"] if place.key[0] == "IE2" else segments.get(unspaced(str(place.key[1])))
        )
        return (own or {}).get(place.name)
    table = case._in_own_units[1][place.kind]
    rows = table[_is_row(table, place)]
    if not place.name:
        return not rows.empty
    return None if rows.empty or pd.isna(value := rows[place.name].iloc[0]) else float(value)


def _is_row(table: pd.DataFrame, place: Place) -> BoolArray:
    key = [unspaced(str(each)) for each in place.key]
    rows = table[list(INPUT_TABLES[place.kind].key)].to_numpy()
    return np.array([[unspaced(str(each)) for each in row] == key for row in rows], bool)


def option_of(saved: Case, draft: Draft) -> dict[str, Any]:
    """The draft's treaties as an option of `compare`."""
    known = treaties_of(saved)
    edits = {str(place.key[0]): terms for place, terms in draft.items() if place.kind == TREATY}
    option = {
        "change": {name: terms for name, terms in edits.items() if terms and name in known},
        "remove": [name for name, terms in edits.items() if terms is None],
        "add": [terms for name, terms in edits.items() if name not in known],
    }
    return {verb: part for verb, part in option.items() if part}


def settings_of(saved: Case, draft: Draft) -> dict[str, object]:
    """The argument `settings` of `Case.changed` and `decide`."""
    settings = {place.setting: value for place, value in draft.items() if place.kind == SEVERITY}
    option = option_of(saved, draft)
    for name, terms in option.get("change", {}).items():
        settings |= {f"retrocession.{name}.{term}": value for term, value in terms.items()}
    for name in option.get("remove", ()):
        settings[f"retrocession.{name}"] = None
        if f"result.commissions.{name}" in saved.settings:
            settings[f"result.commissions.{name}"] = None
    kept = len(treaties_of(saved)) - len(option.get("remove", ()))
    names = [*treaties_of(saved), *(terms["name"] for terms in option.get("add", ()))]
    for position, terms in enumerate(option.get("add", ()), kept):
        settings[f"retrocession.{by_position(position, names)}"] = terms
    return settings


def tables_of(saved: Case, draft: Draft, rationale: str) -> dict[str, pd.DataFrame]:
    """The argument `tables` of the same two. Each row that is touched gets the `rationale`."""
    tables: dict[str, pd.DataFrame] = {}
    for place, value in draft.items():
        if place.kind not in INPUT_TABLES:
            continue
        table = tables[place.kind] if place.kind in tables else saved.table(place.kind)
        is_row = _is_row(table, place)
        if place.name:
            table[place.name] = table[place.name].astype(float)
            table.loc[is_row, place.name] = value
            table.loc[is_row, "rationale"] = rationale
        elif value:
            key = dict(zip(INPUT_TABLES[place.kind].key, place.key, strict=True))
            table = with_row(table, key | {"rationale": rationale})
        else:
            table = table[~is_row]
        tables[place.kind] = table
    return tables


def with_row(table: pd.DataFrame, row: Mapping[str, object]) -> pd.DataFrame:
    return pd.concat([table, pd.DataFrame([row])], ignore_index=True)
