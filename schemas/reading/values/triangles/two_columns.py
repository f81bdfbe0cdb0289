"""Two columns for one thing: years beside lags, or the quarter of origin beside its year."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from schemas.reading.files.cells import Cell, Cells, quoted
from schemas.reading.layout.block import Block
from schemas.reading.spelling import fold
from schemas.reading.values.triangles.labels import developments_in
from schemas.tables import headings
from standre.errors import InputError

_QUARTER = re.compile("(?i)quart")


def with_one_origin(block: Block) -> Block:
    """`block` with each origin's quarter in its label, where a second column has that."""
    if "second_origin" not in block.cells:
        return block
    names = ["origin", "second_origin"]
    years, parts = sorted(names, key=lambda name: bool(_QUARTER.search(block.headings[name])))
    if _QUARTER.search(block.headings[parts]) and not _QUARTER.search(block.headings[years]):
        labels = [
            Cell(f"{year.text} Q{part.text[-1]}")
            if re.fullmatch("[Qq]?[1-4]", part.text)
            else part or year
            for year, part in zip(block.cells[years], block.cells[parts], strict=True)
        ]
        return replace(block, cells=block.cells | {"origin": Cells.of(labels)})
    first, second = (block.headings[name] for name in names)
    is_chosen = fold(first) == "origin" or fold(second) in map(fold, headings.VAGUE)
    if not is_chosen and not block.cells["origin"].texts.equals(block.cells["second_origin"].texts):
        message = f"the header has this column twice, as {quoted(first)} and {quoted(second)}."
        raise InputError(f"{message} Remove or rename one.", column="origin")
    message = f"the origins are those of {quoted(first)}, so it is not read."
    block.report.note("info", "ignored_column", message, column=second)
    return block


def finer_developments(
    cells: pd.DataFrame, origins: pd.DataFrame, first: pd.DataFrame, block: Block, mark: str | None
) -> tuple[pd.DataFrame, str]:
    """The labels that say more, and the heading of their column."""
    heading = block.headings.get("development", "")
    if "second_development" not in block.cells:
        return first, heading
    other = block.headings["second_development"]
    second = developments_in(block.cells["second_development"], cells.index, mark)
    if second is None:
        message = f"not all of it are developments, so it is not read; {quoted(heading)} is."
        block.report.note(
            "warning", "unread_column", f"{message} Correct or remove it.", column=other
        )
        return first, heading
    columns = [(first, heading), (second, other)]
    (dates, _), (ages, _) = by_kind = sorted(
        columns, key=lambda each: not each[0]["is_dated"].all()
    )
    if dates["is_dated"].all() and not ages["is_dated"].any():
        if dates["label"].nunique() == 1 and (origins["year"] + ages["periods"]).nunique() > 1:
            # One date throughout is that of the whole file.
            block.unread[by_kind[0][1]] = block.cells[_name(by_kind[0][0] is first)]
            return by_kind[1]
        agree, are_ages_finer = _ages_agree(origins, dates, ages)
        finer = by_kind[are_ages_finer]
    else:
        finer, coarser = sorted(columns, key=lambda each: -each[0]["label"].nunique())
        if first["is_dated"].all():
            agree = first["year"] == second["year"]
            finer = min(columns, key=lambda each: each[0]["months"].min())
        else:
            usual = coarser[0]["label"].groupby(finer[0]["label"]).transform("first")
            agree = coarser[0]["label"] == usual
    if agree.all():
        message = f"{quoted(heading)} and {quoted(other)} agree, and {quoted(finer[1])} is read."
        block.report.note("info", "development", message)
        return finer
    at = int(agree.index[~agree.to_numpy()][0])
    message = (
        f"{quoted(heading)} is {first['label'][at]} and {quoted(other)} is {second['label'][at]}, "
        f"which do not agree for the origin {origins['label'][at]} ({(~agree).sum():,} rows like "
        "it). Correct them, or remove one of the columns."
    )
    if fold(heading) != "development":
        raise InputError(message, row=int(cells["row"][at]), column="development")
    block.report.note("warning", "two_developments", message, cells["row"][at], "development")
    return first, heading


def _name(is_first: bool) -> str:
    return "development" if is_first else "second_development"


def _ages_agree(
    origins: pd.DataFrame, dates: pd.DataFrame, ages: pd.DataFrame
) -> tuple["pd.Series[Any]", bool]:
    """The rows that fit the way of counting that most do, and whether the ages then say more."""
    years, given = dates["year"] - origins["year"], ages["periods"]
    ways = [(given == unit * (years + start), False) for unit in (1, 12) for start in (0, 1)]
    has_months = (dates["months"] < 12).any()
    for span in {12, int(origins["months"].min()), 3}:
        months = 12 * years - (origins["month"] - 1) // span * span
        for unit, start in ((1, 0), (1, 1), (1, 3), (3, 0), (3, 3), (6, 0), (6, 6)):
            beyond_year_start = given * unit + start - months
            if has_months:
                ways.append((beyond_year_start == dates["month"], False))
            elif given.nunique() > 2 * years.nunique() - 1:
                ways.append((beyond_year_start.between(1, 12), True))
    return max(ways, key=lambda way: way[0].sum())
