"""Oasis Open Results Data: event and period loss tables, as rows of our two nat cat tables."""

from typing import Any

import numpy as np
import pandas as pd

from schemas.reading.files.grid import Grid
from schemas.reading.layout.header import header_of
from schemas.reading.layout.locate import locate
from schemas.reading.report import Report
from schemas.reading.spelling import fold
from schemas.reading.values.decimal_marks import evidence_of
from schemas.reading.values.rows import no_rows, rows_of
from schemas.settings.nat_cat import OrdFile
from schemas.tables.catalogue import INPUT_TABLES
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
_MEAN_SAMPLE = -1
# Oasis prints weights and rates with six decimals.
_ROUNDING = 5.0001e-7
# The share of the annual mean from which that rounding is worth a warning.
_MATERIAL = 0.01


def read_ord(
    grid: Grid, entry: OrdFile, years: int | None, rate: float, report: Report
) -> tuple[str, pd.DataFrame]:
    """The name of the table that the file adds to, and its rows. `rate` converts its currency."""
    form = _form(grid)
    name = "event_losses" if form is _MELT else "year_losses"
    report = Report(name, report.file, report.findings)
    block = locate(grid, form, report)
    rows = rows_of(block, form, evidence_of(block, form).mark(block.separator, "point"), "units")
    rows, samples = _of_sample_type(rows, entry, form, report)
    rows = _mapped(rows, entry, report)
    if form is _MELT:
        losses = _event_losses(rows, report)
    else:
        losses = _year_losses(rows, samples, years, report)
    empty = no_rows(INPUT_TABLES[name])
    amounts = {
        c.name: losses[c.name] * rate for c in INPUT_TABLES[name].columns if c.unit == "amount"
    }
    losses = losses.assign(
        source=entry.file, file=report.file, rationale="", currency="", **amounts
    )
    return name, losses[empty.columns].astype(empty.dtypes)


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


def _event_losses(rows: pd.DataFrame, report: Report) -> pd.DataFrame:
    if (no_rate := rows["EventRate"].isna()).any() or (len(rows) and not rows["EventRate"].any()):
        raise InputError(
            "this MELT has no event rates, so it does not say how often its events occur. Use the "
            "run's SPLT or MPLT, or run the model with event rates.",
            row=int(rows["row"].iloc[int(no_rate.argmax())]),
            column="EventRate",
        )
    _report_rounded_rates(rows, report)
    # Rows that repeat an event, or differ in its rate, stay apart for the gate to refuse.
    rows = rows.assign(repeat=rows.groupby(["EventId", "SummaryId"]).cumcount())
    parts = rows.groupby(["EventId", "segment", "EventRate", "repeat"], sort=False)
    losses = parts[["MeanLoss", "SDLoss", "MaxLoss"]].sum(skipna=False)
    if len(losses) < len(rows):
        message = "summaries of one segment are added, with their losses as fully dependent."
        report.note("info", "ord_file", message)
    names = {"EventId": "event", "EventRate": "rate", "MeanLoss": "amount"}
    names |= {"SDLoss": "sd", "MaxLoss": "max_loss"}
    return losses.assign(row=parts["row"].min()).reset_index().rename(columns=names)


def _report_rounded_rates(rows: pd.DataFrame, report: Report) -> None:
    rates, losses = rows["EventRate"], rows["MeanLoss"]
    lost = losses[rates == 0]
    mean = (rates * losses).sum()
    if (rates == rates.round(6)).all() and _ROUNDING * losses.sum() > _MATERIAL * mean:
        report.note(
            "warning",
            "ord_rate",
            f"the rates have six decimals, so rounding may have moved the annual mean by up to "
            f"{_ROUNDING * losses.sum() / (mean or _ROUNDING):.0%}; {len(lost):,} rows have a "
            "rate of 0. Use the run's SPLT or MPLT, or rates with all their digits.",
            column="EventRate",
        )
    elif lost.any():
        message = f"{len(lost):,} rows have a rate of 0, and add no risk. Check if it was rounded."
        report.note("warning", "ord_rate", message, rows["row"][lost.index[0]], "EventRate")


def _year_losses(
    rows: pd.DataFrame, samples: int, years: int | None, report: Report
) -> pd.DataFrame:
    """Each sample of a period is a year of its own, with its part of the period's weight."""
    rows = rows.assign(weight=_weights(rows, years, report) / samples)
    event = ["Period", "SampleId", "EventId"]
    # An event may occur twice in a period. Its date tells which rows belong together.
    rows["repeat"] = rows.groupby([*event, "SummaryId", *_DATE], dropna=False).cumcount()
    rows["occurrence"] = rows.groupby([*event, *_DATE, "repeat"], dropna=False).ngroup()
    rows["occurrence"] -= rows.groupby(event)["occurrence"].transform("min")
    parts = rows.groupby([*event, "occurrence", "segment", "weight"], sort=False)
    losses = parts.agg(amount=("MeanLoss", "sum"), row=("row", "min")).reset_index()
    year = losses["Period"].astype("str")
    later = (" #" + (losses["occurrence"] + 1).astype("str")).where(losses["occurrence"] > 0, "")
    return losses.assign(
        year=year + "/" + losses["SampleId"].astype("str") if samples > 1 else year,
        event=losses["EventId"] + later,
    )


def _weights(rows: pd.DataFrame, years: int | None, report: Report) -> Any:
    weights = rows["PeriodWeight"].to_numpy()
    if not len(rows):
        return weights
    if years and (np.isnan(weights) | (abs(weights - 1 / years) <= _ROUNDING)).all():
        if rows["Period"].nunique() > years:
            raise InputError(f"it has more periods than the {years:,} of nat_cat.years.")
        return np.full(len(rows), 1 / years)
    if not (weights > 0).all():
        raise InputError(
            "the period has no weight, and periods without losses have no rows, so the number of "
            "periods is unknown. Give it as nat_cat.years.",
            row=int(rows["row"].iloc[np.argmin(weights > 0)]),
            column="PeriodWeight",
        )
    periods = 1 / (weight := np.median(weights))
    is_uneven = (weights == weight).all() and weight < 1e-3 and abs(periods - round(periods)) > 1e-6
    if (weights == weights.round(6)).all() and (is_uneven or _ROUNDING / weight > _MATERIAL):
        report.note(
            "warning",
            "ord_weight",
            f"the weight {weight:.6f} may be rounded, by up to {_ROUNDING / weight:.1%}. Give "
            "the number of periods as nat_cat.years.",
            column="PeriodWeight",
        )
    return weights
