"""Moody's RMS event and period loss tables, and Verisk-style year-event tables.

They are known by their headings, and their amounts are in units.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from schemas.reading import limits
from schemas.reading.conventions import Conventions
from schemas.reading.files.cells import quoted
from schemas.reading.files.grid import Grid
from schemas.reading.layout.locate import locate
from schemas.reading.layout.units import without_unit
from schemas.reading.layout.unread import report_unread
from schemas.reading.nat_cat.dates import split_dates, with_month_and_day
from schemas.reading.nat_cat.event_sets import report_repeats
from schemas.reading.nat_cat.loss_file import TIME, LossFile, floats
from schemas.reading.nat_cat.weights import period_weights
from schemas.reading.report import Report
from schemas.reading.spelling import fold, match
from schemas.reading.values.decimal_marks import evidence_of
from schemas.reading.values.rows import rows_of
from schemas.reading.values.statements import check_statements
from schemas.settings.case import Settings
from schemas.settings.files import UNREAD
from schemas.settings.nat_cat import NatCat, VendorTable
from schemas.tables.columns import amount, fraction, integer, number, text
from schemas.tables.labels import OWN_CURRENCY
from schemas.tables.spec import Column, Table
from standre.errors import InputError

# The mean loss. Verisk has a column for each perspective.
_LOSSES = (
    *("Loss", "PERSPVALUE", "MeanLoss", "GrossLoss", "GroundUpLoss", "NetOfPreCatLoss"),
    *("PostCatNetLoss", "RetainedLoss", "ContractLoss", "CompanyLoss"),
)
# Rows that differ in one of these are parts of one loss.
_PORTFOLIOS = (
    *("Portfolio", "PortfolioId", "PortInfoId", "Id", "AnlsId", "AnalysisId", "Analysis"),
    *("ExposureAttribute", "LOB", "LineOfBusiness", "ContractId", "Region", "Country"),
)
_EVENT = text("The event's number.", name="EventId")
_LABELS: tuple[Column, ...] = (
    *(text("A part of the portfolio.", name=name, optional=True) for name in _PORTFOLIOS),
    text("The perspective.", name="PERSPCODE", optional=True, headings=("Perspective",)),
    text("The model.", name="ModelCode", optional=True, headings=("Model", "ModelId")),
    text("STC is stochastic.", name="CatalogTypeCode", optional=True, headings=("CatalogType",)),
    text("The peril.", name="Peril", optional=True, headings=("PerilCode", "PerilSetCode")),
    text("The NE model segment.", name="segment", optional=True),
)
_CURRENCY = replace(OWN_CURRENCY, name="currency")
_OF_EVENTS: tuple[Column, ...] = (
    number("The annual rate.", name="Rate", headings=("EventRate", "AnnualRate")),
    amount("The independent deviation.", name="StdDevI", optional=True),
    amount("The correlated deviation.", name="StdDevC", optional=True),
    amount("The whole deviation.", name="StdDev", optional=True, headings=("SD",)),
    amount("The exposed value.", name="ExpValue", optional=True, headings=("ExposureValue",)),
)
_OF_YEARS: tuple[Column, ...] = (
    integer("The simulated year.", name="PeriodId", headings=("YearId", "Period", "Year")),
    fraction("Its probability.", name="Weight", optional=True, headings=("PeriodWeight",)),
    text("When the event starts.", name="EventDate", optional=True, headings=("Date",)),
    text("When the loss occurs.", name="LossDate", optional=True),
    integer("The month.", name="Month", optional=True),
    number("The day.", name="Day", optional=True, headings=("DayOfYear", "EventDay", "DayId")),
)
_EVERY_COLUMN: tuple[Column, ...] = (_EVENT, *_LABELS, *_OF_EVENTS, *_OF_YEARS)
HEADINGS = {fold(name) for name in _LOSSES} | {
    fold(heading) for column in _EVERY_COLUMN for heading in (column.name, *column.headings)
}
# No nat cat model has a largest loss of less than this many units.
_IMPLAUSIBLY_SMALL = 10_000


@dataclass(frozen=True)
class Form:
    """A vendor's header: the table of ours that it stands for, and its headings as written."""

    table: str
    headings: tuple[str, ...]

    def has(self, column: Column) -> bool:
        return any(match(name, self.headings) for name in (column.name, *column.headings))


def vendor_form(grid: Grid) -> Form | None:
    """None unless a row near the top has EventId and a vendor's heading for the loss."""
    for row in grid.head(limits.HEADER_ROW):
        headings = tuple(_without_unit(cell.text) for cell in row if cell)
        folded = set(map(fold, headings))
        if "eventid" in folded and "amount" not in folded and folded & set(map(fold, _LOSSES)):
            by_year = Form("year_losses", headings)
            return by_year if by_year.has(_OF_YEARS[0]) else Form("event_losses", headings)
    return None


def _without_unit(heading: str) -> str:
    """The reader holds the unit of a heading like "Loss (USD)" against the case later."""
    return next((name for name, _ in without_unit(heading) if fold(name) in HEADINGS), heading)


def read_vendor(
    grid: Grid,
    form: Form,
    entry: VendorTable,
    setting: str,
    settings: Settings,
    report: Report,
) -> LossFile:
    """The file's losses. `entry` says how to read it, and `setting` is that entry's dotted name."""
    if {"summaryid", "eventid"} <= set(map(fold, form.headings)):
        raise InputError("this is an Oasis ORD file. List it under nat_cat.ord, by another name.")
    report = replace(report, table=form.table)
    entry = _with_known_segment_column(entry)
    loss = _loss_heading(form, entry, setting)
    table = _table(form, loss, entry)
    unread = {
        fold(own): UNREAD for own, meant in settings.vocabulary.headings.items() if meant == UNREAD
    }
    block = locate(grid, table, report, unread)
    report_unread(block, table)
    mark = evidence_of(block, table).mark(block.separator, settings.decimal_mark or "point")
    rows = rows_of(block, table, mark, "units")
    # A title or a number format may name another unit or currency.
    as_read = Conventions(
        "units",
        sst_currency=entry.currency or settings.sst_currency,
        unit_remedy="Under a vendor's headings they always are. Export them so, or correct it.",
    )
    check_statements(block, table, as_read, np.isin(block.rows, rows["row"]))
    rows = _of_one_view(rows, entry, setting, report)
    rows = rows.rename(columns={loss: "amount"})
    # A number that passed through a spreadsheet as 27.0 must still match 27 in another file.
    for name in {"EventId", "ModelCode"} & set(rows):
        rows[name] = rows[name].str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)

    labels = [c.name for c in table.columns if c in _LABELS or c.name == entry.segment_column]
    labels = [name for name in labels if name in rows]
    event = rows["ModelCode"] + "/" + rows["EventId"] if "ModelCode" in rows else rows["EventId"]
    rows = rows.assign(
        event=event,
        part=rows.groupby(labels).ngroup() if labels else 0,
        currency=rows["currency"].mask(rows["currency"] == "", entry.currency or ""),
    )
    rows = _with_segments(rows, entry, setting, settings.nat_cat, report)
    _describe(rows, loss, [name for name in labels if name in _PORTFOLIOS], report)
    if form.table == "event_losses":
        if entry.years:
            message = f"it has rates and no periods, so {setting}.years has no effect. Remove that."
            report.note("warning", "vendor_setting", message)
        return LossFile(report, _event_rows(rows, form))
    return LossFile(report, _year_rows(rows, entry.years or settings.nat_cat.years, report))


def _with_known_segment_column(entry: VendorTable) -> VendorTable:
    """A label keeps its own meaning when it also gives the segment, under any of its headings."""
    for column in _LABELS:
        if match(entry.segment_column or "", (column.name, *column.headings)):
            return entry.model_copy(update={"segment_column": column.name})
    return entry


def _loss_heading(form: Form, entry: VendorTable, setting: str) -> str:
    present = [name for name in _LOSSES if match(name, form.headings)]
    if entry.perspective and (chosen := match(entry.perspective, present)):
        return chosen
    if len(present) > 1 or (entry.perspective and not form.has(_column("PERSPCODE"))):
        raise InputError(
            f"its losses are in {_listed(present)}. Name the column to read, which is before the "
            f"case's treaties, as {setting}.perspective."
        )
    return present[0]


def _column(name: str) -> Column:
    return next(column for column in _EVERY_COLUMN if column.name == name)


def _table(form: Form, loss: str, entry: VendorTable) -> Table:
    """The columns to read. Of the labels, only those that the file has."""
    own = _OF_EVENTS if form.table == "event_losses" else _OF_YEARS
    named = []
    if entry.segment_column and all(entry.segment_column != each.name for each in _LABELS):
        named = [text("The column that segment_column names.", name=entry.segment_column)]
    labels = [
        replace(column, optional=False) if column.name == entry.segment_column else column
        for column in _LABELS
        if form.has(column) or column.name == entry.segment_column
    ]
    columns: tuple[Column, ...] = (
        _EVENT,
        amount("The mean loss.", name=loss),
        *own,
        _CURRENCY,
        *labels,
        *named,
    )
    return Table(form.table, "", ("EventId",), columns)


def _of_one_view(
    rows: pd.DataFrame, entry: VendorTable, setting: str, report: Report
) -> pd.DataFrame:
    """The stochastic events, from one perspective. Others would count the same loss again."""
    if "CatalogTypeCode" in rows:
        stochastic = rows["CatalogTypeCode"].str.upper().isin(["STC", "STOCHASTIC", ""])
        if len(others := rows[~stochastic]):
            message = (
                f"{len(others):,} rows of {_listed(others['CatalogTypeCode'].unique().tolist())} "
                "are not read: only the stochastic catalogue, STC, has probabilities."
            )
            if not stochastic.any():
                raise InputError(message, column="CatalogTypeCode")
            report.note("info", "vendor_file", message, others["row"].iloc[0], "CatalogTypeCode")
        rows = rows[stochastic]
    if "PERSPCODE" in rows and len(rows):
        codes = rows["PERSPCODE"].unique().tolist()
        chosen = match(entry.perspective, codes) if entry.perspective else None
        if not chosen and (len(codes) > 1 or entry.perspective):
            raise InputError(
                f"its perspectives are {_listed(codes)}. Name the one to read, which is before "
                f"the case's treaties, as {setting}.perspective.",
                column="PERSPCODE",
            )
        rows = rows[rows["PERSPCODE"] == (chosen or codes[0])]
    return rows


def _with_segments(
    rows: pd.DataFrame, entry: VendorTable, setting: str, nat_cat: NatCat, report: Report
) -> pd.DataFrame:
    if entry.segment:
        return rows.assign(segment=entry.segment)
    # A case with one segment that could take these losses need not say so.
    only = nat_cat.segments_without_source if len(nat_cat.segments_without_source) == 1 else []
    column = entry.segment_column or ("segment" if "segment" in rows else "")
    if not column and "Peril" in rows and (entry.segments or not only):
        column = "Peril"
    if not column:
        if only and not entry.segments:
            return rows.assign(segment=only[0])
        raise InputError(
            "it does not say which NE segment its losses belong to. Add a column segment, or "
            f"give {setting}.segment, or name one of its columns as {setting}.segment_column."
        )
    if not entry.segments:
        return rows.assign(segment=rows[column])
    codes = {code: match(code, entry.segments) for code in rows[column].unique()}
    segments = rows[column].map({code: entry.segments[key] for code, key in codes.items() if key})
    if len(unmapped := rows[segments.isna()]):
        report.note(
            "warning",
            "vendor_segment",
            f"{_listed(unmapped[column].unique().tolist())} is not in {setting}.segments, so "
            f"{len(unmapped):,} rows are not read. Add it there.",
            unmapped["row"].iloc[0],
            column,
        )
    return rows.assign(segment=segments)[segments.notna()]


def _describe(rows: pd.DataFrame, loss: str, portfolios: list[str], report: Report) -> None:
    message = f"it is read by its vendor's headings, with the losses of {loss}, in units"
    if added := [name for name in portfolios if rows[name].nunique() > 1]:
        message += f". An event's losses are added up over {', '.join(added)}"
    if len(segments := rows["segment"].unique()) == 1:
        message += f". All belong to the segment {quoted(segments[0])}"
    report.note("info", "vendor_file", f"{message}.")
    if 0 < (largest := rows["amount"].max() * 1e6) < _IMPLAUSIBLY_SMALL:
        message = (
            f"the largest loss is {largest:,.6g}, and under a vendor's headings amounts are in "
            "units, whatever amounts_in says. If they are not, use the headings event and amount."
        )
        report.note("warning", "vendor_unit", message, column=loss)


def _event_rows(rows: pd.DataFrame, form: Form) -> pd.DataFrame:
    """The deviation is the plain sum of its two parts, and the loss is beta up to ExpValue."""
    if form.has(_column("StdDevI")) != form.has(_column("StdDevC")):
        raise InputError("it has only one of StdDevI and StdDevC. Export both.")
    parts = rows[["StdDevI", "StdDevC"]]
    for name in parts:
        if len(negative := rows[rows[name] < 0]):
            raise InputError("it is negative.", row=int(negative["row"].iloc[0]), column=str(name))
    sd = parts.sum(axis=1, min_count=1).fillna(rows["StdDev"])
    return rows.assign(
        rate=rows["Rate"],
        sd=sd,
        sd_independent=rows["StdDevI"],
        # Without a deviation the largest loss plays no part, and 0 stands for an unknown one.
        max_loss=rows["ExpValue"].where((rows["ExpValue"] != 0) & bool(sd.notna().any())),
    )


def _year_rows(rows: pd.DataFrame, years: int | None, report: Report) -> pd.DataFrame:
    rows = rows.assign(period=rows["PeriodId"], weight=rows["Weight"], sample=1)
    rows = rows.assign(**dict.fromkeys(TIME, np.nan))
    rows = rows.assign(month=floats(rows["Month"]), day=rows["Day"])
    dated_by = next((name for name in ("EventDate", "LossDate") if (rows[name] != "").any()), None)
    if dated_by:
        dates = split_dates(rows, dated_by, report)
        rows = rows.assign(calendar_year=dates["year"], month=dates["month"], day=dates["day"])
        _check_period_length(rows, dated_by, report)
    if dated_by == "EventDate":
        # An event that lasts has a row for each day on which it causes a loss.
        rows["part"] = rows.groupby(["part", "LossDate"]).ngroup()
    rows = with_month_and_day(rows, report)
    report_repeats(rows[rows.duplicated(["period", "event", "part", *TIME])], report)
    return rows.assign(weight=period_weights(rows, years, report, "Weight", from_oasis=False))


def _check_period_length(rows: pd.DataFrame, column: str, report: Report) -> None:
    months = (12 * rows["calendar_year"] + rows["month"]).groupby(rows["period"])
    if len(long := rows[months.transform("max") - months.transform("min") > 12]):
        message = (
            "the events of this period lie more than a year apart, but each period counts as one "
            "year, which overstates the risk. Export periods of one year."
        )
        report.note("warning", "long_period", message, long["row"].iloc[0], column)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:10])) + ", ..." * (len(names) > 10)
