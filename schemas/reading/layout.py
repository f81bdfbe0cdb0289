"""Finding a table among the cells of a file: its header, its columns, and its wide form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading import limits
from schemas.reading.grid import (
    FAULT,
    Cells,
    Grid,
    Indices,
    Mask,
    Report,
    bare,
    filled,
    matching,
    quoted,
)
from schemas.reading.spelling import fold, nearest, without_brackets
from schemas.reading.totals import is_total_word
from schemas.tables.spec import Table
from standre.errors import InputError, Severity

RATIONALE = "rationale"
_OTHER_HEADINGS = {
    "origin": ("origin year", "accident year", "underwriting year", "AY", "UY", "UWY"),
    "development": (
        *("dev", "development year", "development lag", "lag", "development months", "months"),
        *("calendar year", "valuation year", "valuation date"),
    ),
    "cumulative": ("incremental",),
    "bf_years": ("k*",),
    "lob": ("line of business",),
    "contract_type": ("type of contract",),
    "term": ("maturity",),
    "currency": ("ccy",),
}
_PERIOD = re.compile(
    r"(?:dev(?:elopment)?(?:[ _]?year)?|dy|cy|year|y|term|lag|jahr|x)?[ _.]?(\d+) ?"
    r"(?:y|yrs?|years?|(?P<months>m|months?|monate?|mois))?",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[#*]|(sources?|notes?|quellen?|hinweis|remarques?)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """A table's cells under our column names, in long form, with the row that each came from.

    `headings` are the user's. In a wide table, the values of the column `spread` were the
    `labels` across the header. `title` is the text above the header.
    """

    report: Report
    cells: dict[str, Cells]
    rows: Indices
    headings: dict[str, str]
    separator: str = ""
    title: str = ""
    spread: str = ""
    labels: Sequence[str] = ()
    unread: dict[str, Cells] = field(default_factory=dict)


@cache
def headings_of(table: Table) -> dict[str, str]:
    """The column that each folded heading stands for."""
    names = [*(column.name for column in table.columns), RATIONALE]
    others = {fold(other): name for name in names for other in _OTHER_HEADINGS.get(name, ())}
    return others | {fold(name): name for name in names}


def header_of(grid: Grid, table: Table) -> tuple[int, tuple[str, ...]]:
    """The index and cells of the first row that has most of the table's headings."""
    known = headings_of(table)
    top = grid.head(limits.HEADER_ROW)
    scores = [
        len({known.get(fold(cell)) for cell in row if cell[:1].isprintable()} - {None})
        for row in top
    ]
    if not any(scores):
        names = ", ".join(column.name for column in table.columns if not column.optional)
        raise InputError(
            f"no header is among its first {limits.HEADER_ROW} rows. Put a row with the column "
            f"names above the data: {names}."
        )
    index = scores.index(max(scores))
    return index, top[index]


def locate(grid: Grid, table: Table, report: Report) -> Block:
    """The cells of `table` in `grid`. Whatever else is there is reported or left in `unread`."""
    index, header = header_of(grid, table)
    header_row = grid.first_row + index
    for position, cell in enumerate(header):
        if cell.startswith(FAULT):
            raise InputError(bare(cell), row=header_row, column=grid.letter(position))
    body = [column[index + 1 :] for column in grid.columns]
    rows = np.arange(header_row + 1, grid.first_row + grid.height)
    headed = [position for position, cell in enumerate(header) if cell]
    keep = _data_rows([body[p] for p in headed], [header[p] for p in headed], rows, report)
    if grid.lengths is not None:
        keep &= ~_overlong(grid, index, body, keep, report)
    for position in sorted(set(range(len(header))) - set(headed)):
        _report_unheaded(body[position], rows, grid.letter(position), report)
    if not keep.all():
        body, rows = [column.filter(keep) for column in body], rows[keep]

    positions = _positions(header, table, header_row)
    others = [(header[p], body[p]) for p in headed if p not in positions.values()]
    block = Block(
        report,
        {name: body[position] for name, position in positions.items()},
        rows,
        {name: header[position] for name, position in positions.items()},
        grid.separator,
        _title(grid, index, report),
        unread=dict(others),
    )
    block = _lengthened(block, table, others, header_row)
    _require_columns(block, table, header_row)
    return block


def _positions(header: Sequence[str], table: Table, header_row: int) -> dict[str, int]:
    known = headings_of(table)
    candidates: dict[str, list[int]] = {}
    for position, cell in enumerate(header):
        if name := known.get(fold(cell)):
            candidates.setdefault(name, []).append(position)
    positions = {}
    for name, found in candidates.items():
        best = [position for position in found if fold(header[position]) == fold(name)] or found
        if len(best) > 1:
            both = " and ".join(quoted(header[position]) for position in best[:2])
            raise InputError(
                f"the header has this column twice, as {both}. Remove or rename one.",
                row=header_row,
                column=name,
            )
        positions[name] = best[0]
    return positions


def _title(grid: Grid, index: int, report: Report) -> str:
    above = [[bare(cell) for cell in row if cell] for row in grid.head(index)]
    lines = {grid.first_row + offset: cells for offset, cells in enumerate(above) if cells}
    if lines:
        row, cells = max(lines.items(), key=lambda line: len(line[1]))
        is_like_data = len(cells) > 1 and any(re.fullmatch(r"[-\d.,]+", cell) for cell in cells)
        report.note(
            "warning" if is_like_data else "info",
            "ignored_row",
            f"{quoted(' '.join(cells))} stands above the header in row {grid.first_row + index}, "
            "where nothing is read as data.",
            row,
        )
    return " ".join(cell for cells in above for cell in cells)


def _data_rows(body: list[Cells], header: list[str], rows: Indices, report: Report) -> Mask:
    """Rows that are not empty, a repeat of the header, or a note."""
    has_value = [filled(column) for column in body]
    counts = np.sum(has_value, axis=0)
    keep: Mask = counts > 0
    repeats = keep.copy()
    for column, heading in zip(body, header, strict=True):
        if repeats.any():
            repeats &= np.asarray(pc.equal(column, heading))
    keep &= ~repeats
    lone = np.flatnonzero(counts == 1) if len(body) > 1 else np.zeros(0, int)
    last = int(np.flatnonzero(counts > 1).max(initial=-1))
    gap = last + 1 + int(np.argmin(np.append(keep[last + 1 :], False)))
    for at in lone[: limits.HEADER_ROW].tolist():
        text = next(c[at].as_py() for c, has in zip(body, has_value, strict=True) if has[at])
        if text[0].isprintable() and (_NOTE.match(text) or (at > gap and " " in text)):
            keep[at] = False
            report.note("info", "ignored_row", f"{quoted(text)} is taken as a note.", rows[at])
    return keep


def _overlong(grid: Grid, index: int, body: list[Cells], keep: Mask, report: Report) -> Mask:
    """Rows with more cells than the header: a separator inside a value has moved the rest."""
    assert grid.lengths is not None
    width, lengths = int(grid.lengths[index]), grid.lengths[index + 1 :]
    overlong: Mask = keep & (lengths > width)
    spills = np.any([filled(column) for column in body[width:]] or [keep & False], axis=0)
    if grid.separator != "," or (keep.sum() > 1 and (overlong == keep).all()):
        overlong &= spills
    for at in np.flatnonzero(overlong)[: limits.REPEATS]:
        report.refuse(
            f"the row has {lengths[at]} cells and the header {width}. Put quotation marks around "
            f"a value that holds a {grid.separator!r}, or give each column a heading.",
            grid.first_row + index + 1 + at,
        )
    return overlong


def _report_unheaded(cells: Cells, rows: Indices, letter: str, report: Report) -> None:
    refused = {finding.row for finding in report.findings if finding.severity == "critical"}
    used = [at for at in np.flatnonzero(filled(cells))[:100] if rows[at] not in refused]
    if used:
        numbers = cells.filter(matching(cells, r"^\x01?[-\d.,' ]+%?$")).to_pylist()
        counts_rows = len(numbers) == len(rows) and bare(numbers[0]) in ("0", "1")
        report.note(
            "warning" if numbers and not counts_rows else "info",
            "ignored_column",
            f"{quoted(cells[used[0]].as_py())} stands in a column without a heading, which is not "
            "read. Give it a heading if it belongs to the table.",
            rows[used[0]],
            letter,
        )


def has_wide_form(table: Table) -> bool:
    """Whether it gives one number for each period, as triangles, curves and patterns do."""
    values = [c for c in table.columns if c.name not in table.key and not c.optional]
    has_period = any(
        c.kind == "integer" and not c.unit and c.name in table.key for c in table.columns
    )
    return len(values) == 1 and values[0].unit != "" and has_period


def _lengthened(
    block: Block, table: Table, others: list[tuple[str, Cells]], header_row: int
) -> Block:
    """The long form of a wide table. Any other is left as it is."""
    missing = [c for c in table.columns if c.name not in block.cells and not c.optional]
    if not has_wide_form(table) or [c.name in table.key for c in missing] != [True, False]:
        return block
    spread, value = missing
    across = [(_label(text, spread.name, spread.kind), text, cells) for text, cells in others]
    labels = [label for label, _, _ in across if label]
    if not labels or any(nearest(label, [value.name, spread.name], 0.8) for label in labels):
        return block
    for label, text, _ in across:
        if label and labels.count(label) > 1:
            raise InputError(
                f"the header has {quoted(text)} twice. Remove or rename one.", row=header_row
            )
        if not label and re.match(r"[<>]? ?\d", bare(text)):
            raise InputError(
                f"the heading {quoted(text)} is not a {spread.name}. Write a whole number.",
                row=header_row,
            )
    values = pa.concat_arrays([cells for label, _, cells in across if label])
    given = np.flatnonzero(filled(values))
    which, origin = np.divmod(given, max(len(block.rows), 1))
    cells = {name: column.take(origin) for name, column in block.cells.items()}
    cells |= {spread.name: pa.array(labels).take(which), value.name: values.take(given)}
    unread = {text: column for label, text, column in across if not label}
    return replace(
        block,
        cells=cells,
        rows=block.rows[origin],
        spread=spread.name,
        labels=labels,
        unread=unread,
    )


def _label(heading: str, spread: str, kind: str) -> str:
    if is_total_word(heading):
        return ""
    if kind == "text":
        return heading if spread != "currency" or re.fullmatch("[A-Za-z]{3}", heading) else ""
    if period := _PERIOD.fullmatch(heading):
        return period[1] if spread == "development" or not period["months"] else ""
    return heading if re.fullmatch(r"[-\d.,/ :]+", bare(heading)) else ""


def _require_columns(block: Block, table: Table, header_row: int) -> None:
    report = Report(block.report.table, block.report.file)
    for column in table.columns:
        if column.name not in block.cells and not column.optional:
            like = [text for text in block.unread if resemblance(text, column.name)]
            remedy = "Add it"
            if like:
                remedy = f"If it is {quoted(like[0])}, head it {column.name} and nothing else"
            report.refuse(
                f"this column is missing. {remedy}. {column.doc}", header_row, column.name
            )
    if report.findings:
        raise InputError(report.findings)


def resemblance(given: str, name: str) -> int:
    """2 if `given` looks like a slip for `name`, 1 if it is somewhat like it, and else 0.

    >>> [resemblance(given, "bf_years") for given in ("BF year", "chosen BF years", "owner")]
    [2, 1, 0]
    """
    core = without_brackets(given).replace("%", "")
    # Among very short names, one letter makes another word: "user" is no slip for "use".
    if nearest(core, [name], 0.85 if len(name) > 4 else 1):
        return 2
    words = re.findall(r"[^\W_]+", given.casefold())
    has_words = f" {name.replace('_', ' ')} " in f" {' '.join(words)} "
    return int(has_words or bool(nearest(core, [name], 0.75)))


def report_unread(block: Block, table: Table) -> None:
    """Name each column that is not read, the louder the more it looks as if it should be."""
    absent = [column.name for column in table.columns if column.name not in block.cells]
    has_amounts = any(column.unit == "amount" for column in table.columns)
    for heading, cells in block.unread.items():
        likeness, like = max(
            ((resemblance(heading, name), name) for name in absent), default=(0, "")
        )
        name, message = (
            quoted(heading)[1:-1],
            f"{table.name} has no such column, so it is not read.",
        )
        has_values = filled(cells).any()
        if likeness and has_values:
            message += f" If it is {like}, head it so and nothing else; if not, rename it."
            if likeness == 2:
                block.report.refuse(message, column=name)
            else:
                block.report.note("warning", "ignored_column", message, column=name)
        elif has_amounts and has_values and fold(heading) in ("currency", "ccy", "unit", "units"):
            message += " All its amounts are taken in the SST currency and the unit of amounts_in."
            block.report.note("warning", "ignored_column", message, column=name)
        else:
            may_be_lost = block.spread and has_values and not is_total_word(heading)
            severity: Severity = "warning" if may_be_lost and _is_numeric(cells) else "info"
            block.report.note(severity, "ignored_column", message, column=name)


def _is_numeric(cells: Cells) -> bool:
    return bool(matching(cells, r"^\x01?-?\d").any())
