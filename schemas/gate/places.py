"""From a finding's table and key to the file and row that the actuary opens."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from schemas.case import Case
from schemas.gate.checks import SETTINGS
from schemas.gate.rules.form import duplicate
from schemas.settings.treaties import TREATY_LISTS
from schemas.terms import naming_treaty
from standre.errors import Finding


def locate(findings: Iterable[Finding], case: Case) -> list[Finding]:
    """The findings with `file` and `row`, as far as the case has them. A given file stays."""
    return [finding if finding.file else _located(finding, case) for finding in findings]


def _located(finding: Finding, case: Case) -> Finding:
    """The finding at its first row. A duplicate points at the second, and names the first."""
    if finding.table == SETTINGS:
        return _in_settings(finding, case)
    table = case.tables.get(finding.table)
    if table is None or table.empty:
        return finding
    rows = _places_of_key(table, finding)
    if rows.empty:
        return replace(finding, file=min(table["file"]))
    places = [(file, None if pd.isna(row) else int(row)) for file, row in rows.head(2).to_numpy()]
    if finding.rule != duplicate.name or len(places) == 1:
        return replace(finding, file=places[0][0], row=places[0][1])
    (first_file, first_row), (file, row) = places
    first = f"row {first_row}" + ("" if first_file == file else f" of {first_file}")
    return replace(finding, message=f"{finding.message} The first is {first}.", file=file, row=row)


def _places_of_key(table: pd.DataFrame, finding: Finding) -> pd.DataFrame:
    """The places of the rows that have the finding's key, in the order of the files."""
    key = {column: value for column, value in finding.key.items() if column in table}
    rows = table if key else table.head(0)
    for column, value in key.items():
        rows = rows[rows[column].isin([value])]
    return rows[["file", "row"]].sort_values(["file", "row"])


def _in_settings(finding: Finding, case: Case) -> Finding:
    """The finding at the line of its setting, or of the nearest group that the case has."""
    finding = _naming_its_treaty(_with_users_treaty_position(finding, case), case)
    name = finding.column
    while name and name not in case.setting_places:
        name = name.rpartition(".")[0]
    if name in case.setting_places:
        file, row = case.setting_places[name]
        return replace(finding, file=file, row=row)
    # A setting that was left out belongs in the file that holds the one that never is.
    return replace(finding, file=case.setting_places.get("format", ("", None))[0])


def _naming_its_treaty(finding: Finding, case: Case) -> Finding:
    side, position = [*finding.column.split("."), ""][:2]
    treaties = getattr(case.settings, side) if side in TREATY_LISTS else ()
    if not position.isdigit() or int(position) >= len(treaties):
        return finding
    return naming_treaty(finding, treaties[int(position)].name)


def _with_users_treaty_position(finding: Finding, case: Case) -> Finding:
    """A step sees the treaties by name, so its positions are not those of the user's list."""
    side, *rest = finding.column.split(".")
    names = [t.name for t in getattr(case.settings, side)] if side in TREATY_LISTS and rest else []
    if names.count(name := finding.key.get("treaty")) != 1:
        return finding
    return replace(finding, column=".".join([side, str(names.index(name)), *rest[1:]]))
