"""Between rows by scenario and IE1 model segment, and arrays of scenarios by segments."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from schemas.tables.results.events import Ie1ThresholdRow
from standre.arrays import BoolArray, FloatArray
from tasks.pipeline.step import Inputs

# An as-if amount is a product of decimals. Where it equals a threshold, it must reach it.
_NEARLY = 1 - 1e-12


@dataclass(frozen=True)
class BySegment:
    """A table's scenarios, in the order of their first rows, against the model segments."""

    table: pd.DataFrame
    scenarios: pd.DataFrame
    segments: Sequence[str]
    cells: tuple[Any, Any]

    @classmethod
    def of(cls, table: pd.DataFrame, key: list[str], segments: Sequence[str]) -> Self:
        rows = table.groupby(key, sort=False).ngroup().to_numpy(dtype=int)
        columns = np.array([segments.index(name) for name in table["model_segment"]], dtype=int)
        scenarios = table.drop_duplicates(key).reset_index(drop=True)
        return cls(table, scenarios, segments, (rows, columns))

    def matrix(self, column: str) -> FloatArray:
        """A column's values, with 0 where a scenario has no row for a segment."""
        values = np.zeros((len(self.scenarios), len(self.segments)))
        values[self.cells] = self.table[column].to_numpy(dtype=float)
        return values

    def column(self, values: FloatArray | BoolArray) -> Any:
        """Values by scenario, or by scenario and segment, for each row of the table."""
        return values[self.cells[: values.ndim]]


def reaches(amounts: Any, thresholds: Any) -> BoolArray:
    """Whether amounts exceed thresholds, which the standard means as ≥. None reaches a blank."""
    return np.asarray(np.asarray(amounts) >= np.asarray(thresholds, dtype=float) * _NEARLY)


def modeling_thresholds(inputs: Inputs) -> dict[str, float]:
    """By IE1 model segment, in alphabetical order; NaN for one without any scenario."""
    return {row.model_segment: row.threshold for row in inputs.rows(Ie1ThresholdRow)}


def by_observation(scenarios: pd.DataFrame) -> pd.DataFrame:
    """Rows of experience_scenarios as one for each historical loss, with its total severity.

    A loss that is split over retro years has the geometric mean of its scenarios' severities,
    which is what counts in a Pareto likelihood and in a trend, and the sum of their frequencies.
    """
    # Stored runs from before losses were split lack these two columns.
    if "weight" not in scenarios or scenarios["weight"].isna().any():
        scenarios = scenarios.assign(observation=scenarios["scenario"], weight=1.0)
    firsts = dict.fromkeys(("observation", "year", "use", "weight", "frequency"), "first")
    totals = scenarios.groupby("scenario", sort=False).agg(firsts | {"severity": "sum"})
    grouped = totals.groupby("observation", sort=False)
    whole = grouped.agg(firsts | {"severity": "first", "weight": "sum", "frequency": "sum"})
    for name in whole.index[grouped.size() > 1]:
        own = grouped.get_group(name)
        whole.loc[name, "severity"] = np.exp(
            np.average(np.log(own["severity"]), weights=own["weight"])
        )
    return whole.reset_index(drop=True)


def fitted_scenarios(inputs: Inputs, segment: str, threshold: float) -> pd.DataFrame:
    """The rows of ie1_severities behind a severity, which is conditional on its own threshold."""
    parts = inputs["ie1_severities"]
    reached = (parts["model_segment"] == segment) & reaches(parts["severity"], threshold)
    return parts[reached & (parts["use"] != "total_only")]


def observed_frequencies(scenarios: pd.DataFrame) -> FloatArray:
    """The frequencies of rows of ie1_severities, with those of one observation added up."""
    grouped = scenarios.groupby(["kind", "observation"], sort=False)
    return grouped["frequency"].sum().to_numpy(dtype=np.float64)
