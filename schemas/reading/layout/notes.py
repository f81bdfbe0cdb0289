"""The rows below the header that are no data: empty ones, repeats of the header, and notes.

A note is told from a row with a fault by what it lacks, and by where it stands:

- Anywhere, one cell that starts like a note ("Source", "*") is a note.
- Below the last row of data, a row is a note unless most of its cells fit their columns, or it
  starts with a name like those above it. Without an empty row before it, it must also start like a
  note, or have no cell that fits a column of numbers or choices.

Any other row stays, and is refused if it has a fault.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from schemas.reading import limits
from schemas.reading.files.cells import Cell, Cells, Indices, Kind, Mask, quoted
from schemas.reading.layout.block import Remark
from schemas.reading.layout.periods import Dated, periods_in
from schemas.reading.layout.total_words import TOTAL_IN_A_LABEL
from schemas.reading.layout.units import stated_in
from schemas.reading.report import Report, rows_in_words
from schemas.reading.spelling import label
from schemas.tables.spec import Column

_STARTS_A_NOTE = re.compile(
    r"(?i)[#*†¹²³]|\(?\d\) |(sources?|notes?|quellen?|hinweise?|remarques?|fonte|nota|n\.?b"
    r"|remarks?|comments?|[ab][en]merkung(en)?|confidenti[ae]l|vertraulich|riservato|draft|entwurf"
    r"|intern(al)?|unaudited|(prepared|checked|reviewed|approved|signed|updated)|erstellt|geprüft|stand"
    r"|as (at|of)|page|seite|version)\b"
)
_FIGURE = re.compile(r"[-+(−]?[\d.,][\d.,'’\s]*([eE][-+]?\d+)? ?[%‰]?[-)]?|[-–—]")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?|#{3,}")
# Of a note right below the data. Where a row needs as many cells, one word is no row either.
_FEWEST_WORDS = 3
_NAMES_COMPARED = 500


@dataclass(frozen=True)
class Body:
    """The cells below the header, and the column that each position stands for, if any."""

    columns: Sequence[Cells]
    rows: Indices
    headed: Sequence[int]
    meanings: Mapping[int, Column]

    @cached_property
    def counts(self) -> Indices:
        """The number of filled cells in each row, under a heading."""
        counts = np.zeros(len(self.rows), np.int64)
        for position in self.headed:
            counts += self.columns[position].filled
        return counts

    def row(self, at: int) -> list[Cell]:
        return [column.at(at) for column in self.columns]


def data_rows(
    body: Body, header_rows: Sequence[Sequence[Cell]], report: Report
) -> tuple[Mask, list[Remark]]:
    """The rows that are not empty, a repeat of the header or a note; and the notes."""
    repeats = np.any([_repeats(body, row) for row in header_rows], axis=0)
    keep: Mask = (body.counts > 0) & ~repeats
    doubtful = _notes_below(body, keep)
    notes = sorted({*doubtful, *_lone_notes(body, keep, repeats)})
    keep[notes] = False
    remarks = [
        Remark(" ".join(cell.text for cell in body.row(at) if cell), "note", int(body.rows[at]))
        for at in notes
    ]
    for is_doubtful in (False, True):
        alike = [
            r
            for at, r in zip(notes, remarks, strict=True)
            if doubtful.get(at, False) == is_doubtful
        ]
        if alike:
            _report(alike, is_doubtful, report)
    return keep, remarks


def _report(notes: Sequence[Remark], is_doubtful: bool, report: Report) -> None:
    message = f"{quoted(notes[0].text)} is taken as a note"
    if others := [note.row for note in notes[1:]]:
        message += f", like {rows_in_words(others)}"
    if is_doubtful:
        remedy = "If it is a row of the table, complete it; if not, start it with `Note:`."
        report.note("warning", "note_or_row", f"{message}, and is not read. {remedy}", notes[0].row)
    else:
        report.note("info", "ignored_row", f"{message}.", notes[0].row)


def _repeats(body: Body, header: Sequence[Cell]) -> Mask:
    """The header again, as above each of several triangles. A narrower one counts too."""
    repeats: Mask = body.counts >= min(len(body.headed), 2)
    for position in body.headed:
        if repeats.any():
            column = body.columns[position]
            repeats &= np.asarray(pc.equal(column.texts, header[position].text)) | ~column.filled
    return repeats


def _lone_notes(body: Body, keep: Mask, repeats: Mask) -> list[int]:
    """Single cells that start like a note, title a repeated header, or stand apart below."""
    lone = np.flatnonzero(keep & (body.counts == 1)) if len(body.headed) > 1 else np.zeros(0, int)
    last = int(np.flatnonzero(body.counts > 1).max(initial=-1))
    gap = last + 1 + int(np.argmin(np.append(keep[last + 1 :], False)))
    notes = []
    for at in lone[: limits.HEADER_ROW].tolist():
        text, kind = next(filter(None, (body.columns[p].at(at) for p in body.headed)))
        following = at + 1 + np.flatnonzero(body.counts[at + 1 : at + 5] > 1)[:1]
        is_title = repeats[following].any()
        # Among the data, only signs and the plainest words mark a note: "Draft" may be a name.
        is_marked = re.match(r"(?i)[#*]|(sources?|notes?|quellen?|hinweis|remarques?)\b", text)
        if kind == Kind.TEXT and (is_marked or is_title or (at > gap and " " in text)):
            notes.append(at)
    return notes


def _notes_below(body: Body, keep: Mask) -> dict[int, bool]:
    """The notes below the last row of data, and whether each could also be a row with a fault."""
    candidates = []
    last = -1
    for at in np.flatnonzero(keep)[: -limits.HEADER_ROW - 1 : -1].tolist():
        if _is_data(body, at):
            last = at
            break
        candidates.append(at)
    notes: dict[int, bool] = {}
    follows_total = False
    needed = [at for at, column in body.meanings.items() if not column.optional]
    required = len({body.meanings[at].name for at in needed})
    for at in reversed(candidates):
        cells = body.row(at)
        texts = [cell.text for cell in cells if cell]
        fitting = [c for p, c in body.meanings.items() if _is_typed(c) and _fits(cells[p], c)]
        has_figures = any(column.kind == "number" for column in fitting)
        is_total = any(re.search(TOTAL_IN_A_LABEL, text) for text in texts)
        follows_total |= is_total and has_figures
        if (is_total and has_figures) or all(_FIGURE.fullmatch(text) for text in texts):
            continue  # The next stage tells totals by their sums.
        line = " ".join(texts)
        stands_apart = last >= 0 and (not keep[last:at].all() or bool(notes) or follows_total)
        # A sentence that its commas have spread over the columns starts them in lower case.
        is_whole = len(texts) == body.counts[at] and all(cells[p] for p in needed)
        is_whole &= required >= _FEWEST_WORDS and (
            bool(fitting) or not any(text[0].islower() and " " in text for text in texts)
        )
        if texts[0].endswith(":"):
            notes[at] = False
        elif _STARTS_A_NOTE.match(line):
            notes[at] = is_whole and has_figures
        elif stands_apart:
            notes[at] = has_figures or is_whole
        elif last >= 0 and not fitting and max(len(line.split()), required) >= _FEWEST_WORDS:
            notes[at] = not (line.endswith(".") or ":" in line or any(stated_in(line)))
    return notes


def _is_data(body: Body, at: int) -> bool:
    """Whether this row is surely data, with faults or without."""
    cells = body.row(at)
    position = next(p for p in body.headed if cells[p])
    first, meaning = cells[position], body.meanings.get(position)
    if any(c.kind == Kind.FAULT or _SPREADSHEET_ERROR.fullmatch(c.text) for c in cells):
        return True
    if _STARTS_A_NOTE.match(first.text) and first.text.endswith(":"):
        return False
    required = {c.name: c for c in body.meanings.values() if not c.optional}
    fitting = {
        c.name for p, c in body.meanings.items() if c.name in required and _fits(cells[p], c)
    }
    typed = {name for name, column in required.items() if _is_typed(column)}
    if not typed:
        is_prose = " " in first.text or _STARTS_A_NOTE.match(first.text)
        return body.counts[at] > 1 or not is_prose
    # A row of a pivot table leaves its first labels blank.
    onwards = {c.name for p, c in body.meanings.items() if p >= position and c.name in required}
    if body.counts[at] > 1 and onwards and onwards == fitting != set(required):
        return True
    if 2 * len(fitting & typed) > len(typed):
        return not re.search(TOTAL_IN_A_LABEL, first.text) or fitting == set(required)
    if meaning is None or meaning.kind != "text":
        return False
    if _is_typed(meaning):
        return _fits(first, meaning)
    above = body.columns[position][max(at - _NAMES_COMPARED, 0) : at]
    is_whole = body.counts[at - len(above) : at] >= len(required)
    return _stem(first.text) in set(map(_stem, above.filter(is_whole).texts.to_pylist()))


def _stem(name: str) -> str:
    """What "fire 12" shares with "Fire 13"."""
    return re.sub(r"[\d\s]", "", name.lower())


def _is_typed(column: Column) -> bool:
    """Whether not just any text fits it."""
    return column.kind != "text" or bool(column.choices) or column.is_currency


def _fits(cell: Cell, column: Column) -> bool:
    if not cell or not _is_typed(column):
        return bool(cell)
    if column.choices:
        return label(cell.text, column.choices, remarks=True) is not None
    if column.is_currency:
        return bool(re.fullmatch("[A-Za-z]{3}", cell.text))
    if column.kind == "number":
        return bool(_FIGURE.fullmatch(cell.text)) and not re.fullmatch(
            r"\d\d?\.\d\d?\.\d{4}", cell.text
        )
    periods = periods_in(cell.text.replace("'", ""))
    if column.unit == "year":
        return any(isinstance(period, Dated) for period in periods)
    return bool(periods or _FIGURE.fullmatch(cell.text)) or column.kind == "boolean"
