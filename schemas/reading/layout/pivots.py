"""The labels that a pivot table leaves blank, because they are those of the row above.

A forgotten label looks the same in a single row. So a column is filled in only if it is written as
a pivot table writes it throughout: it has several blanks, and no label twice in a row.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from schemas.reading.files.cells import Cells, Mask
from schemas.reading.layout.block import Block
from schemas.reading.layout.total_words import TOTAL_IN_A_LABEL
from schemas.tables.spec import Table


def with_labels_filled_in(
    block: Block, table: Table, order: Sequence[str], across: Sequence[Cells]
) -> tuple[Block, Mask]:
    """`block` without such blanks, and which of its rows are left.

    Its columns stand in this `order` in the file. A wide table has more of them `across`.
    """
    everything = np.ones(len(block.rows), bool)
    required = {c.name for c in table.columns if not c.optional and c.kind != "number"}
    labels = [name for name in order if name in required]
    keys = [name for name in labels if name in table.key]
    outer = labels[: labels.index(keys[-1])] if keys else []
    if all(block.cells[name].filled.all() for name in outer):
        return block, everything
    cells, own = dict(block.cells), np.arange(len(block.rows))
    is_detail = cells[keys[-1]].filled
    counts = sum(column.filled.astype(int) for column in (*cells.values(), *across))
    # Within a group, no label further left is new.
    is_within, is_heading = own > 0, np.zeros(len(own), bool)
    filled_in = {}
    for name in outer:
        column = cells[name]
        source = np.maximum.accumulate(np.where(column.filled, own, 0))
        is_usable = (column.filled & ~column.matching(TOTAL_IN_A_LABEL))[source]
        # In outline form, a group's label has a row of its own.
        opens_group = column.filled & (counts == 1) & ~np.append(column.filled[1:], True)
        gaps = ~column.filled & is_detail & is_within & is_usable
        repeats = column.filled & _as_above(column) & is_within
        if gaps.any() and not repeats.any():
            cells[name] = column.take(np.where(gaps, source, own))
            filled_in[name] = gaps
            is_heading |= opens_group
        is_within &= ~column.filled | _as_above(column)
    if sum(gaps.sum() for gaps in filled_in.values()) < 2:
        return block, everything
    for name, gaps in filled_in.items():
        message = f"{gaps.sum():,} blank labels are read as the one above, as in a pivot table."
        block.report.note("info", "blank_label", message, block.rows[gaps][0], name)
    return replace(block, cells=cells).filter(~is_heading), ~is_heading


def _as_above(column: Cells) -> Mask:
    same = np.asarray(pc.equal(column.texts[1:], column.texts[:-1]))
    return np.append(False, same)
