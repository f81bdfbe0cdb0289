"""What the reader, the gate and the steps found."""

from collections.abc import Iterator

import pandas as pd

from schemas.tables.findings import FindingRow
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, placed, words
from tasks.report.page import Block, Paragraph, Section, section


def findings(contents: Contents) -> Section:
    return section("findings", "Findings", _blocks(contents))


def open_findings(contents: Contents) -> list[FindingRow]:
    """The warnings that nobody has waived."""
    return [row for row in contents.rows(FindingRow, waived_by="") if row.severity != "info"]


def waived_findings(contents: Contents) -> list[FindingRow]:
    return [row for row in contents.rows(FindingRow) if row.waived_by]


def _blocks(contents: Contents) -> Iterator[Block]:
    if not (still_open := open_findings(contents)):
        yield Paragraph("No warning is open.")
    stops = "A strict run stops at these."
    if contents.run.case.settings.gate.rule_set == 1:
        stops = "Under this case's rule set, 1, a strict run stops only at those of release 0.1."
    yield Grid(
        "Open warnings",
        _columns(still_open),
        f"{stops} Correct the input, or name the rule in the table “waivers” with who accepts it "
        "and why.",
    )
    waived = waived_findings(contents)
    accepted = words("Accepted by", (f"{row.waived_by}: {row.waiver_reason}" for row in waived))
    yield Grid("Waived", [*_columns(waived), accepted])
    notes = contents.rows(FindingRow, severity="info", waived_by="")
    yield Grid("Notes, which need no action", _columns(notes))


def _columns(rows: list[FindingRow]) -> list[Column]:
    return [
        placed("Rule and place", ((row.rule, _place(row)) for row in rows)),
        words("Finding", (row.message for row in rows)),
    ]


def _place(row: FindingRow) -> str:
    line = "" if pd.isna(row.row) else f"row {row.row}"
    return ", ".join(filter(None, (row.file or row.table, line, row.column)))
