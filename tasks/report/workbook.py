"""The results as a workbook: the input of the SST-Template, and a sheet for each table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
import xlsxwriter

from schemas.settings.view import flatten
from schemas.tables.catalogue import RESULT_TABLES
from schemas.tables.columns import amount, number, text
from schemas.tables.findings import FINDINGS
from schemas.tables.spec import Column, Table
from tasks.model import calibrated_model
from tasks.report.contents import Contents
from tasks.report.judgements import judgements, setting_text
from tasks.report.sections.lineage import run_facts
from tasks.report.sheets import Sheet, Styles
from tasks.report.wording import SST_ITEMS, UNCHECKED

TEMPLATE_SHEET = "SST input"
POOLED_RETURN_PERIOD = 10_000
POOLING = (
    f"The worst 1 in {POOLED_RETURN_PERIOD:,} years are one row, at their mean: that keeps the "
    "mean and the ES."
)
_HEAD_ROW = 4
_LAST_ROW = 1_048_575
_RATIONALE = text("The reason that the case gives.", name="rationale")
_SETTINGS = Table(
    "settings",
    "Every setting of the run, defaults and overrides included.",
    ("setting",),
    (
        text("Its dotted name.", name="setting"),
        text("As the run used it.", name="value"),
        _RATIONALE,
    ),
)


def write_workbook(contents: Contents, path: Path) -> None:
    tables = _tables(contents)
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        # The run's time and not the clock's, so that the same run gives the same bytes.
        created = contents.run.manifest.time.replace(tzinfo=None)
        book.set_properties({"title": f"StandRe run {contents.run.id}", "created": created})
        styles = Styles(book)
        _contents(Sheet(book, styles, "Contents"), contents, [table for table, _ in tables])
        _template(Sheet(book, styles, TEMPLATE_SHEET), contents)
        for table, frame in tables:
            _table(Sheet(book, styles, table.name), contents, table, frame)
        _columns(Sheet(book, styles, "Columns"), [table for table, _ in tables])


def _tables(contents: Contents) -> list[tuple[Table, pd.DataFrame]]:
    parts = calibrated_model.reads  # Their rows are all in the tables that this step joins.
    names = [name for name in RESULT_TABLES if name in contents.run.tables and name not in parts]
    tables = {name: (RESULT_TABLES[name], contents[name]) for name in names}
    table, frame = tables["selections"]
    tables["selections"] = (
        replace(table, columns=(*table.columns, _RATIONALE)),
        frame.assign(rationale=[each.rationale for each in judgements(contents)]),
    )
    return [*tables.values(), (FINDINGS, contents["findings"]), (_SETTINGS, _settings(contents))]


def _settings(contents: Contents) -> pd.DataFrame:
    """A group of settings has a row too, where it has a rationale."""
    values, rationales = flatten(contents.settings), dict(contents.run.case.rationales)
    rows = []
    for path, value in values.items():
        parts = path.split(".")
        for group in (".".join(parts[:length]) for length in range(len(parts))):
            if group in rationales:
                rows.append({"setting": group, "rationale": rationales.pop(group)})
        own = rationales.pop(path, "")
        rows.append({"setting": path, "value": setting_text(value), "rationale": own})
    rows += [{"setting": path, "rationale": reason} for path, reason in rationales.items()]
    return _SETTINGS.frame(rows)


def _heading(sheet: Sheet, contents: Contents, title: str, description: str) -> None:
    settings = contents.settings
    origin = f"{settings.company}, SST {settings.current_year}, run {contents.run.id}"
    sheet.text(0, 0, title, "title")
    sheet.text(1, 0, description, "note")
    sheet.text(2, 0, f"{origin}. Amounts in {contents.unit}, unless stated.", "note")


def _contents(sheet: Sheet, contents: Contents, tables: list[Table]) -> None:
    about = "Values at full precision, without formulas. FINMA has not endorsed this product."
    _heading(sheet, contents, "StandRe results", about)
    facts = run_facts(contents)
    for row, (item, value) in enumerate(facts.items(), start=_HEAD_ROW):
        sheet.text(row, 0, item, "note")
        sheet.text(row, 1, value, "prose")
    top = _HEAD_ROW + len(facts) + 1
    sheet.text(top, 0, "Sheet", "head")
    sheet.text(top, 1, "What it holds", "head")
    listed = {
        TEMPLATE_SHEET: "All that goes into the SST-Template (§8.1).",
        **{table.name: table.doc for table in tables},
        "Columns": "What each column of these tables means.",
    }
    for row, (name, description) in enumerate(listed.items(), start=top + 1):
        sheet.worksheet.write_url(row, 0, f"internal:'{name}'!A1", sheet.styles("link"), name)
        sheet.text(row, 1, description, "prose")
    sheet.widen(0, 26)
    sheet.widen(1, 120)


def _table(sheet: Sheet, contents: Contents, table: Table, frame: pd.DataFrame) -> None:
    _heading(sheet, contents, table.name, table.doc)
    fill_sheet(sheet, frame, table.columns)


def fill_sheet(sheet: Sheet, frame: pd.DataFrame, columns: Sequence[Column]) -> None:
    """One table with a filter, below the three lines of a heading."""
    shown = frame.head(_LAST_ROW - _HEAD_ROW)
    if len(shown) < len(frame):
        cut = f"Excel holds only {len(shown):,} of {len(frame):,} rows; `standre show` gives all."
        sheet.text(_HEAD_ROW - 1, 0, cut, "heading")
    sheet.table(_HEAD_ROW, 0, shown, columns)
    sheet.worksheet.freeze_panes(_HEAD_ROW + 1, 0)
    sheet.worksheet.repeat_rows(_HEAD_ROW)
    if frame.empty:
        sheet.text(_HEAD_ROW + 1, 0, "This run has no rows here.", "note")
    else:
        sheet.worksheet.autofilter(_HEAD_ROW, 0, _HEAD_ROW + len(shown), len(columns) - 1)


def _columns(sheet: Sheet, tables: list[Table]) -> None:
    rows = [(table.name, column.name, column.doc) for table in tables for column in table.columns]
    frame = pd.DataFrame(rows, columns=["sheet", "column", "meaning"])
    sheet.table(0, 0, frame, [text("", name=name) for name in frame.columns])
    sheet.worksheet.freeze_panes(1, 0)
    sheet.worksheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)


def _template(sheet: Sheet, contents: Contents) -> None:
    """Blocks side by side, so that each can be copied as a range."""
    about = "To be copied into FINMA's SST-Template (§8.1). This sheet is not that template."
    _heading(sheet, contents, "Input of the SST-Template", about)
    top = _HEAD_ROW + 1
    singles = pd.DataFrame(
        [(SST_ITEMS[item][0], v, SST_ITEMS[item][1]) for item, v in contents.sst_input.items()],
        columns=["item", "value", "definition"],
    )
    _block(
        sheet,
        (top, 0),
        ("Single figures", "A profit is positive; a risk and a liability are positive."),
        singles,
        [text("", name="item"), amount("", name="value"), text("", name="definition")],
    )
    unchecked = f"The cost of capital and the trigger of chi are settings {UNCHECKED}."
    sheet.text(_HEAD_ROW - 1, 0, unchecked, "note")
    other = {column.name: column for column in RESULT_TABLES["other_data"].columns}
    _block(
        sheet,
        (top + len(singles) + 4, 0),
        ("Other Data (§8.4)", "For information: the discounted mean, and the centred ES."),
        contents["other_data"],
        [other[name] for name in ("item", "mean", "basis", "es")],
    )
    _block(
        sheet,
        (top, 5),
        ("Centred distribution", "Discrete; losses are negative."),
        pooled_distribution(contents),
        [amount("", name="x"), number("", name="F(x)")],
    )
    sheet.text(_HEAD_ROW, 5, POOLING, "note")
    flows = contents["cash_flows"]
    wide = flows.pivot_table("amount", "year", "currency", "sum", fill_value=0.0)
    about = "In millions of each currency, not discounted; outflows are positive."
    _block(
        sheet,
        (top, 8),
        ("Insurance cash flows (§8.2)", about if len(flows) else "They need a balance sheet."),
        wide.reindex(range(1, max(flows["year"], default=0) + 1), fill_value=0.0)
        .rename_axis("year")
        .reset_index(),
        [RESULT_TABLES["cash_flows"].columns[1], *(amount("", name=name) for name in wide.columns)],
    )
    for gap in (4, 7):
        sheet.widen(gap, 3)


def pooled_distribution(contents: Contents) -> pd.DataFrame:
    """The distribution without its far tail, whose losses are huge and their chances tiny."""
    pooled = contents.distribution.pooled(1 / POOLED_RETURN_PERIOD)
    return pd.DataFrame({"x": pooled.x, "F(x)": pooled.cdf})


def _block(
    sheet: Sheet,
    corner: tuple[int, int],
    captions: tuple[str, str],
    frame: pd.DataFrame,
    columns: list[Column],
) -> None:
    top, left = corner
    sheet.text(top, left, captions[0], "heading")
    sheet.text(top + 1, left, captions[1], "note")
    sheet.table(top + 2, left, frame, columns)
