"""The event and own scenarios."""

from typing import Any

import pandas as pd

from schemas.basis import Basis
from schemas.tables.inputs.scenarios import ScenarioRow
from schemas.terms import TREATY_RATES
from standre.errors import InputError
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.calculators import (
    CALCULATOR_TABLES,
    Severity,
    computed_severities,
    programme_losses,
)
from tasks.selection import given

IE1_SCENARIO_TABLES = ("event_scenarios", "scenario_parts", TREATY_RATES)


@step(
    reads=("scenarios", *CALCULATOR_TABLES),
    settings=(
        "sst_currency",
        "ie1.segments.*",
        "scenarios.covered_by_nat_cat",
        "scenarios.retror_in_credit_model",
        "scenarios.inflation.return_period",
    ),
    writes=("event_scenarios", "scenario_parts"),
)
def event_scenarios(inputs: Inputs) -> Outputs:
    """The event and own scenarios: the actuary's severity, or else the formula's (§6.9, §6.10)."""
    selected, computed = _given_severities(inputs), computed_severities(inputs)
    selected_names = {severity.scenario for severity in selected}
    for name in sorted(selected_names & {severity.scenario for severity in computed}):
        _report_replaced(
            inputs, *([s for s in each if s.scenario == name] for each in (selected, computed))
        )
    by_formula = {
        (s.scenario, s.segment): s.net if s.component == "IE2" else s.gross for s in computed
    }
    return_periods = {
        s.scenario: s.return_period for s in (*computed, *selected) if s.return_period
    }
    used = [*selected, *(s for s in computed if s.scenario not in selected_names)]
    for source, names in (
        ("given in the case", selected_names),
        ("computed from their inputs", {s.scenario for s in used} - selected_names),
    ):
        inputs.log(f"scenarios {source}: {', '.join(sorted(names)) or 'none'}")
    exempt = _exempt(inputs, {severity.scenario for severity in used})
    rows = [
        {
            "scenario": severity.scenario,
            "model_segment": severity.segment,
            "component": severity.component,
            **_kind_and_frequency(inputs, severity.scenario, return_periods.get(severity.scenario)),
            "gross": severity.gross,
            "net": severity.net,
            "computed": by_formula.get((severity.scenario, severity.segment)),
            "source": "given" if severity.scenario in selected_names else "computed",
            "exempt": severity.scenario in exempt,
        }
        for severity in sorted(used, key=lambda each: (each.scenario, each.segment))
    ]
    return {"event_scenarios": rows, "scenario_parts": _parts(inputs, selected_names)}


def _report_replaced(inputs: Inputs, selected: list[Severity], computed: list[Severity]) -> None:
    """The rows of a scenario replace all that its formula gives. Say what is lost with that."""
    name, prescribed = computed[0].scenario, computed[0].return_period
    lost = [
        f" Its computed loss to {each.segment}, {each.gross:.4g}, is dropped: add a row to keep it."
        for each in computed
        if each.segment not in {given.segment for given in selected}
    ]
    if name == "RETROR" and prescribed and (selected[0].return_period or 0) > prescribed:
        lost.append(f" The ratings prescribe a shorter return period, {prescribed:g} (§9.2.6).")
    (inputs.warn if lost else inputs.note)(
        "computed_scenario_replaced",
        f"{name} is also computed from its inputs; what is given here is used.{''.join(lost)}",
        table="scenarios",
        key={"scenario": name},
    )


def ie1_event_scenarios(inputs: Inputs) -> pd.DataFrame:
    """The IE1 rows of event_scenarios on each basis. A step declares IE1_SCENARIO_TABLES."""
    scenarios = Basis.of(inputs.settings, inputs[TREATY_RATES]).scenarios(inputs["scenario_parts"])
    whole = inputs["event_scenarios"].drop_duplicates("scenario").set_index("scenario")
    scenarios = scenarios.join(whole[["kind", "frequency", "exempt"]], on="observation")
    return scenarios.assign(frequency=scenarios["frequency"] * scenarios["weight"])


def _parts(inputs: Inputs, given_names: set[str]) -> list[dict[str, Any]]:
    """The IE1 losses, as finely as the layers of the netgross basis may need them."""
    only_segment = next(iter(inputs.settings.ie1.segments), "")
    parts: dict[tuple[str, str, str, int], dict[str, Any]] = {
        (row.scenario, row.segment or only_segment, row.as_if_segment, 1): {
            "contract_events": given(row.contract_events) or 1,
            "amount": row.gross,
            "net": row.net,
        }
        for row in inputs.rows(ScenarioRow, component="IE1")
    }
    for hit, programme, loss in programme_losses(inputs):
        if hit.scenario not in given_names:
            number = int(given(hit.contract_event) or 1)
            key = hit.scenario, programme.segment, programme.as_if_segment, number
            parts.setdefault(key, {"contract_events": 1, "amount": 0.0, "net": None})["amount"] += (
                loss
            )
    names = ("observation", "model_segment", "as_if_segment", "contract_event")
    return [dict(zip(names, key, strict=True)) | parts[key] for key in sorted(parts)]


def _given_severities(inputs: Inputs) -> list[Severity]:
    only_segment = next(iter(inputs.settings.ie1.segments), "")
    return [
        Severity(
            row.scenario,
            row.component,
            "all" if row.component == "IE2" else row.segment or only_segment,
            given(row.gross),
            given(row.net),
            given(row.return_period),
        )
        for row in inputs.rows(ScenarioRow)
    ]


def _kind_and_frequency(inputs: Inputs, name: str, return_period: float | None) -> dict[str, Any]:
    entry = inputs.prescribed.scenarios.get(name)
    if name in inputs.prescribed.inflation:
        return_period = return_period or inputs.settings.scenarios.inflation.return_period
    return_period = return_period or (entry.return_period if entry else None)
    if not return_period:
        raise InputError(
            f"{name} has no prescribed return period, so it needs one.",
            table="scenarios",
            key={"scenario": name},
            column="return_period",
        )
    return {"kind": entry.kind if entry else "own", "frequency": 1 / return_period}


def _exempt(inputs: Inputs, calculated: set[str]) -> set[str]:
    """The scenarios that another model covers."""
    options = inputs.settings.scenarios
    reasons = dict.fromkeys(options.covered_by_nat_cat, "NE covers it (§6.5.2 (1))")
    if options.retror_in_credit_model:
        reasons["RETROR"] = "the credit risk model covers it (§6.9.1.3)"
    for name in sorted(calculated & set(reasons)):
        message = f"{name} is listed but not counted, as {reasons[name]}."
        inputs.note("out_of_scope", message, table="scenarios", key={"scenario": name})
    return set(reasons)
