"""The calendar of a scheduled flow run: its year, and how long it may wait for data."""

import re
from datetime import date
from typing import Literal

from prefect.runtime import flow_run

from standre.errors import InputError

Year = int | Literal["scheduled"] | None


def scheduled_day() -> date:
    """The day for which this flow run was planned, also if a worker took it up late."""
    day: date = flow_run.get_scheduled_start_time().astimezone().date()
    return day


def year_of(year: Year) -> int | None:
    return scheduled_day().year if year == "scheduled" else year


def due_day(due: str, year: int) -> date:
    """The day in that year that MM-DD names.

    >>> due_day("04-01", 2026)
    datetime.date(2026, 4, 1)
    """
    try:
        if re.fullmatch(r"\d\d-\d\d", due):
            return date.fromisoformat(f"{year:04}-{due}")
    except ValueError:
        pass
    raise InputError(f"due is {due!r}. Give the month and the day, as in 04-01.")
