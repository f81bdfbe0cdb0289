"""Finding a table among the cells of a file. The package's docstring has the steps."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from schemas.reading import limits
from schemas.reading.files.cells import Cells, Indices, Kind, Mask, quoted
from schemas.reading.files.grid import Grid, column_letters
from schemas.reading.layout.appearance import report_appearance, without_merged_amounts
from schemas.reading.layout.block import Block, Remark
from schemas.reading.layout.currency_signs import with_signs_as_formats
from schemas.reading.layout.curves import curve_header
from schemas.reading.layout.header import Header, find_header
from schemas.reading.layout.headings import headings_of, match_of, positions_of, resemblance
from schemas.reading.layout.notes import Body, data_rows
from schemas.reading.layout.pivots import with_labels_filled_in
from schemas.reading.layout.wide import Wide, lengthened, wide_form
from schemas.reading.report import Report, listed
from schemas.settings.files import UNREAD
from schemas.tables.spec import Column, Table
from standre.errors import InputError

_IS_A_REMARK = re.compile(
    r"(?i)^\W*((all |alle )?(amounts|figures|values|beträge|werte|montants|importi) )?"
    r"(in|en|as at|as of|per|stand)\b|^\(.*\)$|^[TkMm]?(CHF|EUR|USD|GBP)\b"
)


def locate(
    grid: Grid, table: Table, report: Report, own_headings: Mapping[str, str] | None = None
) -> Block:
    """The cells of `table` in `grid`. Whatever else is there is reported or left in `unread`."""
    known = headings_of(table, own_headings)
    header = curve_header(grid, table, known, report) if table.name == "yield_curves" else None
    header = header or find_header(grid, table, known)
    matches = [match_of(heading, table, known) for heading in header.headings]
    unwanted = {at for at, found in enumerate(matches) if found and found.name == UNREAD}
    wanted = [
        "" if at in unwanted | header.passed_over else heading
        for at, heading in enumerate(header.headings)
    ]
    try:
        positions = positions_of(matches, wanted, table)
        if wide := wide_form(wanted, positions, table):
            replaced = (wide.spread.name, f"second_{wide.spread.name}", wide.value.name)
            positions = {name: at for name, at in positions.items() if name not in replaced}
        read = {*positions.values(), *(wide.labels if wide else ())}
        others = [at for at, heading in enumerate(wanted) if heading and at not in read]
        _require_columns(table, positions, wide, [wanted[at] for at in others])
    except InputError as error:
        raise error.at(
            table=report.table, file=report.file, row=grid.first_row + header.first
        ) from None

    meanings = {positions[c.name]: c for c in table.columns if c.name in positions}
    meanings |= dict.fromkeys(wide.labels, wide.value) if wide else {}
    columns, rows, notes = _data(grid, header, meanings, report)
    # A unit is often written in the header's row, over a column that is empty.
    beside = [
        Remark(wanted[at], "note", grid.first_row + header.first)
        for at in others
        if not columns[at].filled.any() and _IS_A_REMARK.search(wanted[at])
    ]
    block = Block(
        report,
        {name: columns[at] for name, at in positions.items()},
        rows,
        {name: wanted[at] for name, at in positions.items()},
        grid.separator,
        {name: found.unit for name, at in positions.items() if (found := matches[at])},
        [*_title(grid, header, report), *beside, *notes],
        unread={wanted[at]: columns[at] for at in others},
        is_from_eiopa=header.is_from_eiopa,
    )
    across = {at: columns[at] for at in (wide.labels if wide else ())}
    block, kept = with_labels_filled_in(
        block, table, sorted(positions, key=positions.__getitem__), [*across.values()]
    )
    return (
        lengthened(block, wide, {at: c.filter(kept) for at, c in across.items()}) if wide else block
    )


def _require_columns(
    table: Table, positions: Mapping[str, int], wide: Wide | None, others: Sequence[str]
) -> None:
    given = {*positions, *((wide.spread.name, wide.value.name) if wide else ())}
    missing = [c for c in table.columns if c.name not in given and not c.optional]
    if not missing:
        return
    first, *more = missing
    message = "this column is missing"
    if more:
        message += f", as {'are' if more[1:] else 'is'} {', '.join(column.name for column in more)}"
    remedy = "Add it."
    if like := [heading for heading in others if resemblance(heading, first.name)]:
        remedy = f"If it is {quoted(like[0])}, head it {first.name} and nothing else."
    elif others:
        remedy = (
            f"Not understood: {listed(map(quoted, others))}. Rename what is meant, say what it "
            "means in the setting vocabulary.headings, or add the column."
        )
    raise InputError(f"{message}. {remedy} {first.doc}", column=first.name)


def _data(
    grid: Grid, header: Header, meanings: Mapping[int, Column], report: Report
) -> tuple[list[Cells], Indices, list[Remark]]:
    """Every column's cells in the rows of data, the numbers of those rows, and the notes."""
    start = header.last + 1
    columns = [column[start:] for column in grid.columns]
    for at in (at for at, column in meanings.items() if column.unit == "amount"):
        columns[at] = with_signs_as_formats(columns[at])
    rows = np.arange(grid.first_row + start, grid.first_row + grid.height)
    headed = [at for at, heading in enumerate(header.headings) if heading]
    header_rows = [grid.row(index) for index in (header.first, header.last)]
    keep, notes = data_rows(Body(columns, rows, headed, meanings), header_rows, report)
    is_accounted_for = np.isin(rows, [note.row or 0 for note in notes])
    if grid.lengths is not None:
        overlong = _overlong(grid, header, columns, keep, report)
        keep, is_accounted_for = keep & ~overlong, is_accounted_for | overlong
    for at in sorted(set(range(len(columns))) - set(headed)):
        notes += _unheaded(columns[at], rows, is_accounted_for, column_letters(at), report)
    if appearance := grid.appearance:
        read = {at: header.headings[at] for at in meanings}
        report_appearance(appearance, read, start + np.flatnonzero(keep), rows[keep], report)
        for at in meanings.keys() & appearance.merged_numbers.keys():
            copies = appearance.merged_numbers[at][start:] & keep
            columns[at] = without_merged_amounts(columns[at], copies, meanings[at], rows, report)
    if keep.any() and keep[: keep.sum()].all():  # A slice takes no memory.
        return [column[: keep.sum()] for column in columns], rows[keep], notes
    return [column.filter(keep) for column in columns], rows[keep], notes


def _title(grid: Grid, header: Header, report: Report) -> list[Remark]:
    above = [[cell.text for cell in row if cell] for row in grid.head(header.first)]
    lines = {grid.first_row + offset: cells for offset, cells in enumerate(above) if cells}
    header_row = grid.first_row + header.first
    if lines:
        row, cells = max(lines.items(), key=lambda line: len(line[1]))
        is_like_data = len(cells) > 1 and any(re.fullmatch(r"[-\d.,]+", cell) for cell in cells)
        report.note(
            "warning" if is_like_data else "info",
            "ignored_row",
            f"{quoted(' '.join(cells))} stands above the header in row {header_row}, where nothing "
            "is read as data.",
            row,
        )
    lines |= {header_row: [header.caption]} if header.caption else {}
    return [Remark(" ".join(cells), "title", row) for row, cells in lines.items()]


def _overlong(grid: Grid, header: Header, body: list[Cells], keep: Mask, report: Report) -> Mask:
    """Rows with more cells than the header: a separator inside a value has moved the rest."""
    assert grid.lengths is not None
    start = header.last + 1
    width, lengths = int(grid.lengths[header.first : start].max()), grid.lengths[start:]
    overlong: Mask = keep & (lengths > width)
    spills = np.any([column.filled for column in body[width:]] or [keep & False], axis=0)
    if grid.separator != "," or (keep.sum() > 1 and (overlong == keep).all()):
        overlong &= spills
    causes = [
        f"the row has {length} cells and the header {width}. Put quotation marks around a value "
        f"that holds a {grid.separator!r}, or give each column a heading."
        for length in range(len(body) + 1)
    ]
    rows = grid.first_row + start + np.flatnonzero(overlong)
    report.refuse_each(causes, lengths[overlong], rows, "")
    return overlong


def _unheaded(
    cells: Cells, rows: Indices, is_accounted_for: Mask, letter: str, report: Report
) -> list[Remark]:
    """Report a column without a heading. Its first texts may be notes beside the table."""
    used = np.flatnonzero(cells.filled & ~is_accounted_for)
    if not len(used):
        return []
    is_number = cells.matching(r"^[-\d.,' ]+%?$") & ~cells.are(Kind.DATE) & ~is_accounted_for
    counts_rows = is_number.sum() == (~is_accounted_for).sum() and cells.at(used[0]).text in (
        "0",
        "1",
    )
    report.note(
        "warning" if is_number.any() and not counts_rows else "info",
        "ignored_column",
        f"{quoted(cells.at(used[0]).text)} stands in a column without a heading, which is not "
        "read. Give it a heading if it belongs to the table.",
        rows[used[0]],
        letter,
    )
    texts = used[~is_number[used]][: limits.HEADER_ROW].tolist()
    return [Remark(cells.at(at).text, "note", int(rows[at])) for at in texts]
