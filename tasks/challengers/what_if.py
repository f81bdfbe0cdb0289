"""The run's ES, moved by the difference that another model makes on the same seed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from schemas.tables.results.aggregation import RiskRow
from standre.challengers.shortfall_difference import ShortfallDifference
from standre.errors import InputError
from tasks.aggregation.model import model_of
from tasks.pipeline.rerun import Rerun
from tasks.pipeline.step import Inputs

# A difference on common random numbers needs far fewer years than the ES itself.
_MOST_YEARS = 50_000
# In the order in which they are changed. IE2 is last, as it only follows from AER.
_COMPONENT_TABLES = {
    "AER": ("aer_model",),
    "AEP": ("aep_model", "aep_correlations"),
    "IE1": ("ie1_model", "co_occurrence"),
    "IE2": ("ie2_model",),
}


class WhatIf:
    """Compares other models with the run's. `effects` gathers the rows of challenger_effects."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.model = model_of(inputs)
        self.es = inputs.rows(RiskRow, scope="total")[0].es
        self.effects: list[dict[str, Any]] = []

    def shortfall(self, challenger: str, recalibrated: Rerun) -> dict[str, float]:
        """The columns es and es_se, or a finding that says why there are none."""
        try:
            tables = recalibrated.whole().tables
            difference, error = self._moved_by(tables)
        except InputError as reason:
            name = "the standard alone" if challenger == "none" else challenger
            message = f"{name} has no ES, as the model would be refused: {reason}"
            self._inputs.note("challenger_without_es", message)
            return {}
        self.effects += [
            {
                "challenger": challenger,
                "component": component,
                "es_change": change,
                "remark": _remark(component, recalibrated),
            }
            for component, change in self._split(tables, difference).items()
        ]
        return {"es": self.es + difference, "es_se": error}

    def _split(self, tables: Mapping[str, pd.DataFrame], whole: float) -> dict[str, float]:
        """Change one component after the other, so that the steps sum to the whole."""
        changed = [
            component
            for component, names in _COMPONENT_TABLES.items()
            if not all(tables[name].equals(self._inputs[name]) for name in names)
        ]
        swapped: dict[str, pd.DataFrame] = {}
        changes, before = {}, 0.0
        for component in changed:
            swapped |= {name: tables[name] for name in _COMPONENT_TABLES[component]}
            so_far = whole if component == changed[-1] else self._moved_by(swapped)[0]
            changes[component], before = so_far - before, so_far
        return changes

    def _moved_by(self, tables: Mapping[str, pd.DataFrame]) -> tuple[float, float]:
        inputs = replace(self._inputs, tables={**self._inputs.tables, **tables})
        return self._difference.to(model_of(inputs, self.model.nat_cat))

    @cached_property
    def _difference(self) -> ShortfallDifference:
        simulation = self._inputs.settings.simulation
        years = min(simulation.years, _MOST_YEARS)
        return ShortfallDifference(self.model, years=years, seed=simulation.seed)


def _remark(component: str, recalibrated: Rerun) -> str:
    """Where a change is a refit's, and not the challenger's own."""
    on_bound = any(
        finding.rule == "fit_on_bound" and finding.column.startswith(component.lower())
        for finding in recalibrated.findings
    )
    remarks = [
        "No challenger sets IE2: its proposals follow the other components." * (component == "IE2"),
        "A fit ends on its bound, so this says little about the challenger." * on_bound,
    ]
    return " ".join(filter(None, remarks))
