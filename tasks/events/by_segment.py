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


def fitted_scenarios(inputs: Inputs, segment: str, threshold: float) -> pd.DataFrame:
    """The rows of ie1_severities behind a severity, which is conditional on its own threshold."""
    parts = inputs["ie1_severities"]
    reached = (parts["model_segment"] == segment) & reaches(parts["severity"], threshold)
    return parts[reached & (parts["use"] != "total_only")]
