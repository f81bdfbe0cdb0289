"""The frequency-severity model of IE2."""

import math

import pandas as pd

from schemas.tables.results.attritional import AerModelRow
from standre.distributions.lognormal import Lognormal
from tasks.events.by_segment import reaches
from tasks.events.severity import choose_severity
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections


@step(
    reads=("event_scenarios", "inflation_scenarios", "aer_model"),
    settings=("ie2", "scenarios.inflation.both"),
    writes=("ie2_scenarios", "ie2_model", "ie2_selections"),
)
def ie2_model(inputs: Inputs) -> Outputs:
    """The threshold, frequency and severity of IE2 (§6.13)."""
    selected, selections = inputs.settings.ie2, Selections(inputs, "IE2")
    scenarios = _scenarios(inputs)
    candidates = ~scenarios["exempt"] & (scenarios["net"] > 0)
    threshold = selections.choose(
        "all", "threshold", selected.threshold, _proposal(inputs, scenarios["net"][candidates])
    )
    threshold = math.nan if threshold is None else threshold
    in_scope = candidates & reaches(scenarios["net"], threshold)
    for name in scenarios["scenario"][candidates & ~in_scope]:
        inputs.note(
            "out_of_scope",
            f"{name} is below the IE2 threshold, so it counts in no frequency (§6.13.3).",
            table="scenarios",
            key={"scenario": name},
        )

    counted = scenarios[in_scope]
    inputs.log(f"IE2 scenarios in scope: {', '.join(counted['scenario']) or 'none'}")
    frequency = selections.choose(
        "all", "frequency", selected.frequency, counted["frequency"].sum()
    )
    if not frequency:
        inputs.warn(
            "no_ie2",
            "IE2 has a frequency of 0 and adds no risk. Check the threshold and that the "
            "scenarios of §9.2 are calculated (§6.13.3).",
            table="settings",
            column="ie2.threshold",
        )
    fitted_to = (counted["net"].to_numpy(), counted["frequency"].to_numpy())
    severity = choose_severity(
        inputs, selections, "all", selected, threshold, fitted_to, {}, needed=bool(frequency)
    )
    listed = scenarios[["component", "kind", "scenario", "frequency", "gross", "net"]]
    return {
        "ie2_scenarios": listed.assign(severity=scenarios["net"], in_scope=in_scope),
        "ie2_model": [
            {"component": "IE2", "model_segment": "all", "frequency": frequency} | severity
        ],
        "ie2_selections": selections.rows,
    }


def _scenarios(inputs: Inputs) -> pd.DataFrame:
    """All IE2 scenarios, of which by default the smaller inflation shock is exempt (§9.2.1)."""
    given = inputs["event_scenarios"][inputs["event_scenarios"]["component"] == "IE2"]
    scenarios = pd.concat([given, inputs["inflation_scenarios"]], ignore_index=True)
    scenarios = scenarios.drop_duplicates("scenario")
    if not inputs.settings.scenarios.inflation.both:
        shocks = scenarios[scenarios["scenario"].isin(list(inputs.prescribed.inflation))]
        smaller = shocks.sort_values("net", ascending=False, kind="stable")["scenario"].iloc[1:]
        scenarios["exempt"] |= scenarios["scenario"].isin(smaller)
    return scenarios


def _proposal(inputs: Inputs, severities: "pd.Series[float]") -> float | None:
    """The larger of the smallest scenario and the reserve risk of one year in twenty (§6.13.2)."""
    aer = inputs.rows(AerModelRow)[0]
    quantile = Lognormal(aer.mean, aer.sd).quantile(inputs.prescribed.rules.ie2_threshold_quantile)
    proposal = max(min(severities, default=0.0), float(quantile) - aer.mean)
    return proposal if proposal > 0 else None
