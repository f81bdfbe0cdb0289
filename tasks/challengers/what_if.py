"""The run's ES, moved by the difference that another model makes on the same seed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import pandas as pd

from schemas.tables.results.aggregation import RiskRow
from standre.aggregation.estimate import Estimate
from standre.aggregation.limits import batch_years, short_run
from standre.aggregation.model import Model
from standre.aggregation.variants import simulate_variants
from standre.errors import InputError
from tasks.aggregation.cluster import threads_of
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
            steps = self._steps(recalibrated.whole().tables)
        except InputError as reason:
            name = "the standard alone" if challenger == "none" else challenger
            message = f"{name} has no ES, as the model would be refused: {reason}"
            self._inputs.note("challenger_without_es", message)
            return {}
        shortfalls = [self._base, *self._shortfalls(list(steps.values()))]
        self.effects += [
            {
                "challenger": challenger,
                "component": component,
                "es_change": (after - before).value,
                "remark": _remark(component, recalibrated),
            }
            for component, (before, after) in zip(steps, pairwise(shortfalls), strict=True)
        ]
        difference = shortfalls[-1] - self._base
        return {"es": self.es + difference.value, "es_se": difference.se}

    def _steps(self, tables: Mapping[str, pd.DataFrame]) -> dict[str, Model]:
        """The model as one component after the other is changed, so that the steps add up."""
        swapped, steps = dict(self._inputs.tables), {}
        for component, names in _COMPONENT_TABLES.items():
            if not all(tables[name].equals(self._inputs[name]) for name in names):
                swapped |= {name: tables[name] for name in names}
                steps[component] = model_of(replace(self._inputs, tables=dict(swapped)))
        return steps

    @cached_property
    def _base(self) -> Estimate:
        return self._shortfalls([self.model])[0]

    def _shortfalls(self, models: list[Model]) -> list[Estimate]:
        simulation = self._inputs.settings.simulation
        # A model with many events a year has smaller batches, and so gets fewer years.
        years, batches = short_run(simulation.years, min(_MOST_YEARS, 3 * batch_years(self.model)))
        variants = simulate_variants(
            models,
            years=years,
            seed=simulation.seed,
            least_batches=batches,
            scopes=["total"],
            map_jobs=threads_of(self._inputs.resources),
        )
        return [variant.es() for variant in variants]


def _remark(component: str, recalibrated: Rerun) -> str:
    """A note on a change that comes from fitting again, and not from the challenger itself."""
    on_bound = any(
        finding.rule == "fit_on_bound" and finding.column.startswith(component.lower())
        for finding in recalibrated.findings
    )
    remarks = [
        "No challenger sets IE2: its proposals follow the other components." * (component == "IE2"),
        "A fit ends on its bound, so this says little about the challenger." * on_bound,
    ]
    return " ".join(filter(None, remarks))
