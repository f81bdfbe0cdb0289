"""What the reader, the gate and the steps found."""

from collections.abc import Iterable, Iterator

import pandas as pd

from schemas.tables.findings import FindingRow
from schemas.tables.results.consistency import ConsistencyRow
from tasks.report import formats
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, placed, words
from tasks.report.page import Block, Paragraph, Section, section

_BY_SEGMENT = ("loss_ratio_far_from_history", "exposure_jump", "falling_severity_factors")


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
    yield _comparisons(contents)


def _comparisons(contents: Contents) -> Grid:
    """What "no warning" rests on: those that agree are shown too."""
    rows = contents.rows(ConsistencyRow)
    # A large company has dozens of these, and the workbook has them all.
    rows = [row for row in rows if not row.agrees or row.rule not in _BY_SEGMENT]

    def figures(head: str, values: Iterable[float]) -> Column:
        return Column(head, [formats.significant(value) for value in values], "number")

    columns = [
        placed("Figure, and what it is held against", ((r.subject, r.against) for r in rows)),
        figures("Value", (row.value for row in rows)),
        figures("Against", (row.reference for row in rows)),
        figures("Least", (row.least for row in rows)),
        figures("Most", (row.most for row in rows)),
        Column("Agrees", ["yes" if row.agrees else "no" for row in rows], "number"),
    ]
    return Grid(
        "The case against itself",
        columns,
        "A value outside its range is a warning. The table “consistency” also has each segment's "
        "loss ratio, exposure and severity factors.",
        alerts={(n, len(columns) - 1) for n, row in enumerate(rows) if not row.agrees},
    )


def _columns(rows: list[FindingRow]) -> list[Column]:
    return [
        placed("Rule and place", ((row.rule, _place(row)) for row in rows)),
        words("Finding", (row.message for row in rows)),
    ]


def _place(row: FindingRow) -> str:
    line = "" if pd.isna(row.row) else f"row {row.row}"
    return ", ".join(filter(None, (row.file or row.table, line, row.column)))
