"""When in its year an event occurs, from a date, a month and day, or a day of the year."""

import numpy as np
import pandas as pd

from schemas.reading.files.cells import quoted
from schemas.reading.nat_cat.loss_file import floats
from schemas.reading.report import Report
from standre.events.dates import MONTH_LENGTHS, month_and_day

_TIME_OF_DAY = r"(?:[ T].*)?$"
_YEAR_FIRST = r"^(?P<year>\d{4,})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)" + _TIME_OF_DAY
_DOTTED = r"^(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d+)" + _TIME_OF_DAY
_SLASHED = r"^(?P<first>\d\d?)[/-](?P<second>\d\d?)[/-](?P<year>\d+)" + _TIME_OF_DAY
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED = (
    r"^(?P<day>\d\d?)[-. ]*(?P<month>[a-z]{3})[a-z]*[-. ]*(?P<year>\d+)",
    r"^(?P<month>[a-z]{3})[a-z]*[. ]+(?P<day>\d\d?),? +(?P<year>\d+)",
)
# So many events in one month are no accident.
_MANY = 20


def split_dates(rows: pd.DataFrame, column: str, report: Report) -> pd.DataFrame:
    """The `year`, `month` and `day` of a column of dates as text; NaN where there is none."""
    codes, distinct = pd.factorize(rows[column])
    texts = pd.Series(distinct, dtype="str")
    year_first, dotted, slashed = (
        texts.str.extract(form).astype(float) for form in (_YEAR_FIRST, _DOTTED, _SLASHED)
    )
    # Only a number above 12 shows whether 8/3/2026 is in August or in March.
    day_first, month_first = (slashed["first"] > 12).any(), (slashed["second"] > 12).any()
    order = ("day", "month") if day_first else ("month", "day")
    slashed = slashed.rename(columns=dict(zip(("first", "second"), order, strict=True)))
    parts = year_first.fillna(dotted).fillna(_of_serial_numbers(texts))
    for form in _NAMED:
        named = texts.str.lower().str.extract(form)
        months = named["month"].map({name: n for n, name in enumerate(_MONTHS, start=1)})
        parts = parts.fillna(named.assign(month=months)[months.notna()].astype(float))
    if day_first != month_first:
        parts = parts.fillna(slashed)
    parts = parts.iloc[codes].set_axis(rows.index)

    if len(unread := rows[parts["month"].isna() & (rows[column] != "")]):
        report.note(
            "warning",
            "event_date",
            f"{quoted(unread[column].iloc[0])} does not show its month and day ({len(unread):,} "
            "rows like it), so the event gets a random date. Write dates as 2026-08-31.",
            unread["row"].iloc[0],
            column,
        )
    return parts


def _of_serial_numbers(texts: "pd.Series[str]") -> pd.DataFrame:
    """A spreadsheet's date that has lost its format: 43891 is 1 March 2020."""
    serials = texts.str.extract(r"^(\d{5})(?:\.\d+)?$")[0].astype(float)
    dates = pd.to_datetime(serials, unit="D", origin="1899-12-30").dt
    return pd.DataFrame({"year": dates.year, "month": dates.month, "day": dates.day}, dtype=float)


def with_month_and_day(rows: pd.DataFrame, report: Report) -> pd.DataFrame:
    """One source's rows, in which `day` is a day of `month`, and both are NaN if unknown.

    As given, a `day` without a `month` is a day of the year.
    """
    month, day = floats(rows["month"]), floats(rows["day"])
    if month.isna().all() and day.isna().all():
        return rows.assign(month=month, day=day)
    of_year = month.isna() & day.between(0, 366)
    if of_year.sum() >= _MANY and day[of_year].max() <= 31:
        message = (
            "no day is above 31, so all these events fall in January: without a month, it is the "
            "day of the year. If it is the day of the month, add the column month."
        )
        report.note("warning", "event_date", message, column="day")
    month[of_year], day[of_year] = month_and_day(np.asarray(day[of_year], np.float64))

    # February may have its 29th day, as the simulated years need not be calendar years.
    longest = month.map({n + 1: max(length, 29) for n, length in enumerate(MONTH_LENGTHS)})
    sound = longest.notna() & (day.isna() | day.between(1, longest))
    if len(unsound := rows[~sound & ((month.fillna(0) != 0) | (day.fillna(0) != 0))]):
        message = (
            f"no year has this month and day ({len(unsound):,} rows like it), so the event gets "
            "a random date. Correct them, or leave them blank."
        )
        report.note("warning", "event_date", message, unsound["row"].iloc[0], "day")
    is_new_year = (month == 1) & (day == 1)
    if is_new_year[sound].all() and rows.loc[sound, "event"].nunique() > 1:
        message = (
            "all its events are dated 1 January, as a model without dates writes them. They get "
            "random dates."
        )
        report.note("info", "event_date", message)
        sound &= False
    return rows.assign(month=month.where(sound), day=np.floor(day.where(sound)))
