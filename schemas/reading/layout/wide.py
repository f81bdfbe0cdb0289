"""Tables with their periods across the header, brought into long form."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from schemas.reading.files.cells import (
    Cells,
    quoted,
)
from schemas.reading.layout.block import Block
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.spelling import nearest
from schemas.tables.spec import Table
from standre.errors import InputError

_PERIOD = re.compile(
    r"(?:dev(?:elopment)?(?:[ _]?year)?|dy|cy|year|y|term|lag|jahr|x)?[ _.]?(\d+) ?"
    r"(?:y|yrs?|years?|(?P<months>m|months?|monate?|mois))?",
    re.IGNORECASE,
)


def has_wide_form(table: Table) -> bool:
    """Whether it gives one number for each period, as triangles, curves and patterns do."""
    values = [c for c in table.columns if c.name not in table.key and not c.optional]
    has_period = any(
        c.kind == "integer" and not c.unit and c.name in table.key for c in table.columns
    )
    return len(values) == 1 and values[0].unit != "" and has_period


def lengthened(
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
        if not label and re.match(r"[<>]? ?\d", text):
            raise InputError(
                f"the heading {quoted(text)} is not a {spread.name}. Write a whole number.",
                row=header_row,
            )
    values = Cells.joined([cells for label, _, cells in across if label])
    given = np.flatnonzero(values.filled)
    which, origin = np.divmod(given, max(len(block.rows), 1))
    cells = {name: column.take(origin) for name, column in block.cells.items()}
    cells |= {
        spread.name: Cells.of_texts(pa.array(labels)).take(which),
        value.name: values.take(given),
    }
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
    return heading if re.fullmatch(r"[-\d.,/ :]+", heading) else ""
