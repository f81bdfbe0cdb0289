"""The dates and the repeated events of `year_losses` under our own headings."""

import pandas as pd

from schemas.reading.nat_cat.dates import split_dates, with_month_and_day
from schemas.reading.nat_cat.event_sets import occurrence_names, report_repeats
from schemas.reading.nat_cat.loss_file import floats
from schemas.reading.report import Report
from standre.errors import Finding

_EVENT = ["source", "year", "event"]


def with_occurrences(rows: pd.DataFrame, findings: list[Finding]) -> pd.DataFrame:
    """The rows with their `month` and `day`, and a name for each occurrence of an event."""
    if rows.empty:
        return rows
    report, types = Report("year_losses", rows["file"].iloc[0], findings), rows.dtypes
    rows = rows.assign(month=floats(rows["month"]))
    if (rows["date"] != "").any():
        dates = split_dates(rows, "date", report)
        rows[["month", "day"]] = rows[["month", "day"]].mask(dates["month"].notna(), dates)
    if rows[["month", "day"]].notna().any(axis=None):
        sources = [with_month_and_day(each, report) for _, each in rows.groupby("source")]
        rows = pd.concat(sources).sort_index()
    if (again := rows.duplicated([*_EVENT, "segment"])).any():
        # An event that hits each segment once is one occurrence, even over several days.
        recurring = rows[again.groupby([rows[name] for name in _EVENT]).transform("any")]
        # Rows that repeat an event on one date keep one name, and the gate refuses them.
        alike = recurring.groupby([*_EVENT, "segment", "month", "day"], dropna=False)
        recurring = recurring.assign(repeat=alike.cumcount().where(recurring["day"].isna(), 0))
        report_repeats(recurring[recurring["repeat"] > 0], report)
        names = occurrence_names(recurring, _EVENT, ["month", "day", "repeat"])
        rows.loc[recurring.index, "event"] = names
    return rows.astype(types)
