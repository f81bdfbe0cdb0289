"""The saved case with a draft, and what has been computed for it so far."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from schemas.settings.case import Settings
from standre.errors import InputError
from standre_app.analyses.calibration import TABLES, Calibration, Severity
from standre_app.api.cases import Case
from standre_app.workbench.draft import Draft, settings_of, tables_of

T = TypeVar("T")

# The gate wants a reason for an exclusion. The real one is asked for when the decision is kept.
_NOT_KEPT = "Not kept yet."
_ATTRITIONAL = ("selections", "triangle_residuals", "development_factors", "aep_exclusions")


class Figures(NamedTuple):
    es: float
    es_se: float
    mvm: float


class Trial:
    """It never changes, so threads share it. Each result, or its refusal, is computed once."""

    def __init__(self, saved: Case, draft: Draft) -> None:
        self.draft, self.case = draft, saved
        if draft:
            self.case = saved.changed(settings_of(saved, draft), tables_of(saved, draft, _NOT_KEPT))
        self._known: dict[Hashable, Any] = {}
        self._computing = threading.RLock()

    @property
    def settings(self) -> Settings:
        """With amounts in millions."""
        return self.case._ingested.case.settings

    def once(self, name: Hashable, compute: Callable[[], T]) -> T:
        if name not in self._known:
            with self._computing:
                try:
                    if name not in self._known:
                        self._known[name] = compute()
                except InputError as refusal:
                    self._known[name] = refusal
        if isinstance(known := self._known[name], InputError):
            raise InputError(known.findings)
        result: T = known
        return result

    def has_figures(self, years: int | None) -> bool:
        """Whether `figures` answers at once."""
        return ("figures", years) in self._known

    def figures(self, years: int | None) -> Figures:
        def compute() -> Figures:
            tables = self.case.results("risk", "mvm_run_off", years=years)
            (total,) = tables["risk"][tables["risk"]["scope"] == "total"].to_dict("records")
            return Figures(total["es"], total["es_se"], tables["mvm_run_off"]["cost"].sum())

        return self.once(("figures", years), compute)

    def pass_the_gate(self) -> None:
        self.once("gate", lambda: self.case.results("treaty_rates"))

    def attritional(self) -> dict[str, pd.DataFrame]:
        """The input tables, and the results on reserve and premium risk."""
        return self.once("attritional", lambda: self._with_results(*_ATTRITIONAL))

    def calibration(self) -> Calibration:
        return self.once(
            "calibration",
            lambda: Calibration(self._with_results(*TABLES), self.settings),
        )

    @property
    def is_refused(self) -> bool:
        """By the gate, or by a step before the simulation."""
        try:
            self.calibration()
        except InputError:
            return True
        return False

    def severity(self, start: "Trial", component: str, segment: str) -> Severity:
        """From the scenarios of `start`, a trial that has passed the gate: best, this one."""
        return self.once(
            ("severity", start is self, component, segment),
            lambda: start.calibration().severity(self.settings, component, segment),
        )

    def _with_results(self, *names: str) -> dict[str, pd.DataFrame]:
        return {**self.case._ingested.case.tables, **self.case.results(*names)}
