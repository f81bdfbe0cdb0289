"""Figures that are in per cent by their heading, and not by a sign of their own."""

from typing import Any

import numpy as np

from schemas.reading.files.cells import Mask, quoted
from schemas.reading.layout.block import Block
from schemas.reading.layout.units import stated_by_format, stated_in
from schemas.tables.spec import Column

_UNITS = {2: "per cent", 3: "per mille", 4: "basis points"}
# Up to here, a column without a bound could hold fractions although it is headed with a %.
_HIGHEST_RATE, _HIGHEST_RATIO = 0.2, 3.0


def in_per_cent(block: Block, column: Column, figures: Any) -> tuple[int, Mask]:
    """By how many places the decimal mark of the column's `figures` moves, and of which of them.

    A cell with its own %, typed or as its format, is a fraction already. A wide table and a curve
    may have the unit in their title, and a curve in a note. As that may be about something else,
    figures that could be fractions are then left as they are; under a heading, they are refused.
    """
    unit = block.units.get(column.name)
    by_heading = places = unit.places if unit else 0
    is_only_figure = column.name == "rate" or (block.spread and column.name not in block.headings)
    is_curve = block.report.table == "yield_curves"
    if not places and is_only_figure and column.unit == "fraction":
        places = stated_in(block.title).places
        if is_curve and not places:
            places = max((stated_in(each.text).places for each in block.remarks), default=0)
    if not places:
        return 0, np.zeros(0, bool)
    cells = block.cells[column.name]
    which: Mask = ~cells.matching("[%‰]") & ~np.isnan(figures)
    if cells.formats is not None:
        which &= np.array([not stated_by_format(code).places for code in cells.formats], bool)
    largest = np.abs(figures[which]).max(initial=0)
    highest = column.at_most or (_HIGHEST_RATE if column.name == "rate" else _HIGHEST_RATIO)
    if 0 < largest <= highest and (places == 2 or not by_heading):
        if by_heading:
            block.report.refuse(
                f"the heading {quoted(block.headings[column.name])} says per cent, but figures up "
                f"to {largest:g} could be fractions. Write each with its %, or as a fraction under "
                f"the heading {column.name}.",
                column=column.name,
            )
        elif is_curve:
            # Swiss rates have been so low that only their author can tell.
            message = (
                f"the file speaks of {_UNITS[places]}, but its rates are read as fractions: the "
                f"largest, {largest:g}, as {100 * largest:g}%. Write each with its %, or remove "
                "those words."
            )
            block.report.note("warning", "stated_unit", message, column=column.name)
        return 0, which
    if largest:
        source = "heading" if by_heading else "title or a note" if is_curve else "title"
        message = f"its figures are read as {_UNITS[places]}, as the {source} says."
        block.report.note("info", "heading_unit", message, column=column.name)
    return places, which
