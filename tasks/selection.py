"""The choice between the actuary's selection, a selected challenger and the product's proposal."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from schemas.tables.results.challengers import SelectedParameterRow
from tasks.pipeline.step import Inputs

_SOURCES = {
    "challenger": "from a selected challenger",
    "selected": "selected in the case",
    "proposed": "proposed from the data",
}


def given(value: float | None) -> float | None:
    """A cell's or setting's number, or None where it is blank."""
    return None if value is None or pd.isna(value) else float(value)


def challenged(inputs: Inputs, parameter: str) -> dict[str, float]:
    """The values of a parameter by segment, where the case selects a challenger for it."""
    if inputs.step is None or parameter not in inputs.step.parameters:
        raise KeyError(f"{parameter} is not among the step's declared parameters")
    return {r.segment: r.value for r in inputs.rows(SelectedParameterRow, parameter=parameter)}


@dataclass(frozen=True)
class Selections:
    """The rows of `selections` that one step makes."""

    inputs: Inputs
    component: str
    rows: list[dict[str, Any]] = field(default_factory=list)

    def choose(
        self,
        segment: str,
        parameter: str,
        selected: float | None,
        proposal: float | None,
        challenger: float | None = None,
    ) -> float | None:
        """Record and return the value to use, or None if there is none."""
        candidates = {"challenger": challenger, "selected": selected, "proposed": proposal}
        for source, candidate in candidates.items():
            if (value := given(candidate)) is not None:
                place = {"component": self.component, "segment": segment, "parameter": parameter}
                self.rows.append(place | {"value": value, "proposal": proposal, "source": source})
                beside = given(proposal) if source != "proposed" else None
                self.inputs.log(
                    f"{self.component} {segment}: {parameter} is {value:.4g}, {_SOURCES[source]}"
                    + ("" if beside is None else f" (the proposal is {beside:.4g})")
                )
                return value
        return None
