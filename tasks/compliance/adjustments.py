"""The departures from the standard that a case makes (§2.17)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from schemas.tables.results.consistency import ConsistencyRow
from schemas.tables.results.events import EventScenarioRow, InflationScenarioRow
from tasks.pipeline.step import Inputs


class Adjustment(NamedTuple):
    adjustment: str
    """A dotted setting, `scenarios.` and a scenario's code, or `correlations.` and a component."""
    section: str
    description: str


def company_specific_adjustments(inputs: Inputs) -> list[dict[str, str]]:
    """Each needs FINMA's approval, so each is a warning until a waiver records that approval."""
    found = [*_in_settings(inputs), *_in_scenarios(inputs)]
    for name, section, description in found:
        code = name.removeprefix("scenarios.")
        in_table = code in inputs.prescribed.scenarios
        inputs.warn(
            "company_specific_adjustment",
            f"{description} ({section}). That is a company-specific adjustment, which needs "
            "FINMA's prior approval.",
            table="scenarios" if in_table else "settings",
            key={"scenario": code} if in_table else {},
            column="" if in_table else name,
        )
    return [adjustment._asdict() for adjustment in (*found, *_in_correlations(inputs))]


def _in_correlations(inputs: Inputs) -> Iterator[Adjustment]:
    """Own correlations that lower the risk. The step `consistency` has measured their effect."""
    for row in inputs.rows(ConsistencyRow, rule="correlations_lowered", agrees=False):
        yield Adjustment(
            f"correlations.{row.subject}",
            "§5.8.1",
            f"own correlations replace prescribed ones, and lower the standard deviation of "
            f"{row.subject} by {1 - row.value / row.reference:.1%}",
        )


def _in_settings(inputs: Inputs) -> Iterator[Adjustment]:
    settings = inputs.settings
    if settings.ie1.frequency is not None:
        yield Adjustment("ie1.frequency", "§6.7.1", "the IE1 frequency is selected")
    if settings.ie2.frequency is not None:
        yield Adjustment("ie2.frequency", "§6.13.3", "the IE2 frequency is selected")
    if settings.ie2.cap is not None:
        yield Adjustment("ie2.cap", "§6.2.1", "the IE2 severity is capped")
    for name, segment in settings.ie1.segments.items():
        if segment.cap is not None and settings.ie1.basis == "gross":
            yield Adjustment(f"ie1.segments.{name}.cap", "§6.2.2", "a gross severity is capped")
    if settings.mvm.prior_years.risk_intensity is not None:
        name = "mvm.prior_years.risk_intensity"
        yield Adjustment(name, "§8.3.1.4", "the risk intensity of future reserves is selected")
    if settings.inward:
        yield Adjustment("inward", "§4.7", "inward treaties are modelled in the aggregation")
    for key, rows in inputs["selected_parameters"].groupby("challenger"):
        name = str(key)
        parameters = ", ".join(sorted(set(rows["parameter"])))
        yield Adjustment(
            f"challengers.{name}", "§2.17", f"the challenger {name} gives {parameters}"
        )


def _in_scenarios(inputs: Inputs) -> Iterator[Adjustment]:
    figures = inputs.prescribed
    frequencies = {
        row.scenario: row.frequency
        for row in (*inputs.rows(InflationScenarioRow), *inputs.rows(EventScenarioRow))
        if row.scenario in figures.scenarios
    }
    changes: dict[str, list[str]] = {code: [] for code in frequencies}
    for code, frequency in frequencies.items():
        entry, return_period = figures.scenarios[code], round(1 / frequency, 9)
        shortest, longest = entry.return_period_range or (entry.return_period or math.nan,) * 2
        if code in figures.inflation:  # A shorter return period is encouraged.
            shortest = 0
        if not shortest <= return_period <= longest:
            changes[code].append(f"a return period of {return_period:g} years")
    for code in set(inputs["event_scenarios"]["scenario"]) & set(figures.inflation):
        changes[code].append("a severity given in place of the formula's")
    if inputs["scenario_programmes"].query("scenario == 'HAIL'")["loss_share"].notna().any():
        changes["HAIL"].append("own shares of the programmes' maximal losses")
    for code, made in sorted(changes.items()):
        if made:
            yield Adjustment(f"scenarios.{code}", "§6.9.1.2", f"{code} has {' and '.join(made)}")
