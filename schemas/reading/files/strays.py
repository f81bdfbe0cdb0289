"""Files and sheets that are not read. A misspelt name must not drop an optional table unseen."""

import re
from collections.abc import Collection
from pathlib import Path

from schemas.reading import limits
from schemas.reading.files.sources import TABLE_FILES, WORKBOOKS, Source, Sources, shown
from schemas.reading.files.workbooks import Workbook
from schemas.reading.report import Report
from schemas.reading.spelling import fold, match, nearest, without_brackets
from schemas.settings.shapes import entry_lists
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError

_MAY_BE_DATA = (*TABLE_FILES, ".gz", ".zip", ".json", ".yaml", ".yml", "")
_LIKE_ORD = re.compile(r"(melt|mplt|splt)\.(csv|parquet)$", re.IGNORECASE)


def report_others(sources: Sources, named: Collection[Path], findings: list[Finding]) -> None:
    """Name each file or sheet that is not read, the louder the more it looks like a table."""
    given = {*sources.tables, *sources.sheets}
    for source in sources.others:
        path = source.path
        if source.book:
            _report_other(source, *_lookalike(source.sheet), given, findings)
        elif path.is_dir():
            if inside := _tables_inside(path, given):
                message = f"tables in a subfolder are not read. Move {inside} up if it is needed."
                Report("", source.name, findings).note("warning", "ignored_file", message)
        elif path not in named:
            stem = path.name.partition(".")[0] if path.suffix.lower() in _MAY_BE_DATA else ""
            _report_other(source, *_lookalike(stem), given, findings)


def _tables_inside(folder: Path, given: Collection[str]) -> str:
    absent = [name for name in INPUT_TABLES if name not in given]
    files = sorted(file for suffix in (".csv", ".xlsx") for file in folder.glob(f"*{suffix}"))
    return next((shown(file.name) for file in files if match(file.stem, absent)), "")


def _lookalike(stem: str) -> tuple[str, bool]:
    """The table or list that a name resembles, and whether it differs by a mere slip."""
    names = [*INPUT_TABLES, *entry_lists()]
    if slip := nearest(without_brackets(stem), names, 0.85):
        return slip, True
    within = [name for name in names if fold(name).removesuffix("s") in fold(stem)]
    return max(within, key=len, default=nearest(stem, names, 0.75) or ""), False


def _report_other(
    source: Source, like: str, is_slip: bool, given: Collection[str], findings: list[Finding]
) -> None:
    report = Report(like if like in INPUT_TABLES else "", source.name, findings)
    what = "sheet" if source.book else "file"
    message = f"this {what} is not read."
    if like in given:
        message += f" The case's {like} is taken from elsewhere; remove this if it is an old copy."
    elif like and not source.book and like not in INPUT_TABLES:
        message += f" {like} belongs in the settings."
    elif like:
        name = like if source.book else f"{like}.csv, {like}.xlsx or {like}.parquet"
        message += f" If it is the table {like}, make it {name}; if not, rename or remove it."
    elif not source.book and _LIKE_ORD.search(source.name):
        message += " If its losses belong to the case, list it under nat_cat.ord or vendor_files."
    elif not source.book and _holds_tables(source.path):
        message += " A case is either a folder of tables or one workbook, never both."
    else:
        report.note("info", "ignored_file", f"this {what} is no part of a case, and is not read.")
        return
    if like and is_slip and like not in given:
        report.refuse(message)
    else:
        report.note("warning", "ignored_file", message)


def _holds_tables(path: Path) -> bool:
    try:
        sheets = Workbook(limits.read_bytes(path)).sheets if path.suffix in WORKBOOKS else []
    except InputError:
        return False
    return any(match(sheet, INPUT_TABLES) for sheet in sheets)
