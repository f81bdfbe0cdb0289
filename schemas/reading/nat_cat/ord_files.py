"""Oasis Open Results Data: event and period loss tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.reading.files.grid import Grid
from schemas.reading.layout.header import header_of
from schemas.reading.layout.locate import locate
from schemas.reading.nat_cat.dates import with_month_and_day
from schemas.reading.nat_cat.loss_file import TIME, LossFile
from schemas.reading.nat_cat.weights import MATERIAL, ROUNDING, period_weights
from schemas.reading.report import Report
from schemas.reading.spelling import fold
from schemas.reading.values.decimal_marks import evidence_of
from schemas.reading.values.rows import rows_of
from schemas.settings.nat_cat import OrdFile
from schemas.tables.columns import amount, fraction, integer, number, text
from schemas.tables.spec import Column, Table
from standre.errors import InputError

_COMMON = (
    text("The event.", name="EventId"),
    integer("The part of the portfolio.", name="SummaryId"),
)
_MOMENTS = (
    integer("1 is analytical, 2 sampled.", name="SampleType"),
    amount("The mean.", name="MeanLoss"),
)
_DATE = ("Year", "Month", "Day", "Hour", "Minute")
_PERIODS: tuple[Column, ...] = (
    integer("The simulated year.", name="Period"),
    fraction("Its probability.", name="PeriodWeight", optional=True),
    *(integer("When it occurs.", name=name, optional=True) for name in _DATE),
)


def _ord_table(name: str, *columns: Column) -> Table:
    return Table(name, "", ("EventId",), (*_COMMON, *columns))


_MELT = _ord_table(
    "MELT",
    *_MOMENTS,
    number("The annual rate.", name="EventRate", optional=True),
    amount("The standard deviation.", name="SDLoss", optional=True),
    amount("The largest loss.", name="MaxLoss", optional=True),
)
_MPLT = _ord_table("MPLT", *_PERIODS, *_MOMENTS)
_SPLT = _ord_table(
    "SPLT", *_PERIODS, integer("The sample.", name="SampleId"), amount("The loss.", name="Loss")
)
ANY_ORD = Table("ORD", "", (), tuple({c: c for t in (_MELT, _MPLT, _SPLT) for c in t.columns}))
_OUR_NAMES = {
    "EventId": "event",
    "SummaryId": "part",
    "MeanLoss": "amount",
    "EventRate": "rate",
    "SDLoss": "sd",
    "MaxLoss": "max_loss",
    "Period": "period",
    "SampleId": "sample",
    "PeriodWeight": "weight",
    **dict(zip(_DATE, TIME, strict=True)),
}
_MEAN_SAMPLE = -1


def read_ord(grid: Grid, entry: OrdFile, years: int | None, report: Report) -> LossFile:
    """The file's losses. `years` is `nat_cat.years`."""
    form = _form(grid)
    report = replace(report, table="event_losses" if form is _MELT else "year_losses")
    block = locate(grid, form, report)
    rows = rows_of(block, form, evidence_of(block, form).mark(block.separator, "point"), "units")
    rows, samples = _of_sample_type(rows, entry, form, report)
    rows = _mapped(rows, entry, report)
    if form is _MELT:
        _check_rates(rows, report)
    rows = rows[[*(name for name in _OUR_NAMES if name in rows), "segment", "row"]]
    rows = rows.rename(columns=_OUR_NAMES).assign(currency=entry.currency or "")
    if form is _MELT:
        return LossFile(report, rows.assign(sd_independent=np.nan))
    rows = with_month_and_day(rows, report)
    weights = period_weights(rows, years, report, "PeriodWeight", from_oasis=True)
    return LossFile(report, rows.assign(weight=weights), samples)


def _form(grid: Grid) -> Table:
    headings = {fold(cell.text) for cell in header_of(grid, ANY_ORD)[1]}
    if {"eventid", "period"} <= headings and headings & {"sampleid", "sampletype"}:
        return _SPLT if "sampleid" in headings else _MPLT
    if {"eventid", "sampletype", "meanloss"} <= headings:
        return _MELT
    raise InputError(
        "this is not an ORD table that gives each event's loss and how often it occurs. Use the "
        "run's SPLT or MPLT, or a MELT with event rates."
    )


def _of_sample_type(
    rows: pd.DataFrame, entry: OrdFile, form: Table, report: Report
) -> tuple[pd.DataFrame, int]:
    """The rows of one sample type, as each event is there once for each, and its sample count."""
    if form is _SPLT:
        types = {"analytical": rows["SampleId"] == _MEAN_SAMPLE, "sampled": rows["SampleId"] > 0}
    else:
        types = {"analytical": rows["SampleType"] == 1, "sampled": rows["SampleType"] == 2}
    chosen = entry.sample_type or ("sampled" if types["sampled"].any() else "analytical")
    if len(rows) and not types[chosen].any():
        raise InputError(f"it has no {chosen} losses. Choose another sample_type in nat_cat.ord.")
    rows = rows[types[chosen]]
    samples, message = 1, f"its {chosen} losses are read"
    if form is _SPLT and chosen == "sampled" and len(rows):
        largest = int(rows["SampleId"].max())
        samples = entry.samples or largest
        if samples < largest:
            raise InputError(f"it has a sample {largest}, but nat_cat.ord gives {samples} samples.")
        message += f", as {samples:,} samples of each period"
    elif entry.samples:
        note = "`samples` has no effect: it counts the sampled losses of an SPLT. Remove it."
        report.note("warning", "ord_file", note)
    if form is _MPLT:
        message += ", each at its mean; an SPLT would carry their secondary uncertainty"
    report.note("info", "ord_file", f"{message}.")
    if form is _SPLT:
        return rows.rename(columns={"Loss": "MeanLoss"}), samples
    return rows.assign(SampleId=1), samples


def _mapped(rows: pd.DataFrame, entry: OrdFile, report: Report) -> pd.DataFrame:
    present = rows.groupby("SummaryId")["row"].min().to_dict()
    for summaries, message in (
        (
            present.keys() - entry.segments.keys(),
            "has no segment in nat_cat.ord, so it is not read",
        ),
        (entry.segments.keys() - present.keys(), "of nat_cat.ord has no losses in this file"),
    ):
        if ids := sorted(map(int, summaries)):  # type: ignore[arg-type]
            listed = ", ".join(map(str, ids[:10])) + ", ..." * (len(ids) > 10)
            note = f"SummaryId {listed} {message}. Check its `segments`."
            report.note("warning", "ord_summary", note, present.get(ids[0]), "SummaryId")
    rows = rows.assign(segment=rows["SummaryId"].map(entry.segments))
    return rows[rows["segment"].notna()]


def _check_rates(rows: pd.DataFrame, report: Report) -> None:
    if (no_rate := rows["EventRate"].isna()).any() or (len(rows) and not rows["EventRate"].any()):
        raise InputError(
            "this MELT has no event rates, so it does not say how often its events occur. Use the "
            "run's SPLT or MPLT, or run the model with event rates.",
            row=int(rows["row"].iloc[int(no_rate.argmax())]),
            column="EventRate",
        )
    _report_rounded_rates(rows, report)
    if (rows.groupby(["EventId", "segment"])["SummaryId"].nunique() > 1).any():
        message = "summaries of one segment are added, with their losses as fully dependent."
        report.note("info", "ord_file", message)


def _report_rounded_rates(rows: pd.DataFrame, report: Report) -> None:
    rates, losses = rows["EventRate"], rows["MeanLoss"]
    lost = losses[rates == 0]
    mean = (rates * losses).sum()
    if (rates == rates.round(6)).all() and ROUNDING * losses.sum() > MATERIAL * mean:
        report.note(
            "warning",
            "ord_rate",
            f"the rates have six decimals, so rounding may have moved the annual mean by up to "
            f"{ROUNDING * losses.sum() / (mean or ROUNDING):.0%}; {len(lost):,} rows have a "
            "rate of 0. Use the run's SPLT or MPLT, or rates with all their digits.",
            column="EventRate",
        )
    elif lost.any():
        message = f"{len(lost):,} rows have a rate of 0, and add no risk. Check if it was rounded."
        report.note("warning", "ord_rate", message, rows["row"][lost.index[0]], "EventRate")
