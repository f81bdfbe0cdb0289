"""What the readers of all models' files hand on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from schemas.reading.report import Report

# These tell two occurrences of an event in one period apart, from the coarsest to the finest.
TIME = ("calendar_year", "month", "day", "hour", "minute")


@dataclass(frozen=True)
class LossFile:
    """One file's losses, in millions, before the parts of an event are added up.

    All rows have `event`, `segment`, `amount`, `currency`, `row`, and `part`: a number for the part
    of the portfolio. Those for `event_losses` also have `rate`, `sd`, `sd_independent` and
    `max_loss`. Those for `year_losses` have `period`, `sample`, `weight` and the columns of TIME.
    Where rows have a `ModelCode`, their `event` is that code, a slash, and their `EventId`.

    Attributes:
        report: Names the file, and the table that it adds to.
        rows: As above.
        samples: How often each period was sampled.
    """

    report: Report
    rows: pd.DataFrame
    samples: int = 1

    @property
    def table(self) -> str:
        return self.report.table

    @property
    def names_models(self) -> bool:
        return "ModelCode" in self.rows


def floats(values: "pd.Series[float]") -> "pd.Series[float]":
    """Numbers in which a blank is NaN, whatever it was."""
    return pd.Series(values.to_numpy(np.float64, na_value=np.nan), values.index)
