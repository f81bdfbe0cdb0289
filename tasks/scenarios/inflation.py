"""The inflation scenarios."""

from standre.scenarios.inflation import inflation_impact
from tasks.payments import PAYMENT_SETTINGS, PAYMENT_TABLES, expected_payments, yield_curves
from tasks.pipeline.step import Inputs, Outputs, step


@step(
    reads=("yield_curves", *PAYMENT_TABLES),
    settings=("scenarios.inflation", *PAYMENT_SETTINGS),
    writes=("inflation_scenarios",),
)
def inflation_scenarios(inputs: Inputs) -> Outputs:
    """INFL A and INFL B on the expected payments of AER and AEP (§9.2.1)."""
    figures, curves = inputs.prescribed, yield_curves(inputs)
    options = inputs.settings.scenarios.inflation
    streams = [
        stream._replace(by_year=factor * stream.by_year)
        for component, factor in (("AER", options.aer_factor), ("AEP", options.aep_factor))
        for stream in expected_payments(inputs, component)
    ]
    rows = []
    for code, shock in figures.inflation.items():
        severity = sum(
            inflation_impact(
                by_year * (1 - loss.inflation_free_share),
                figures.impact_factors[loss.standre.lob][loss.standre.contract_type],
                curves[currency],
                shock,
            )
            for loss, currency, by_year in streams
        )
        entry = figures.scenarios[code]
        return_period = options.return_period or entry.return_period
        assert return_period is not None
        rows.append(
            {
                "scenario": code,
                "model_segment": "all",
                "component": entry.component,
                "kind": entry.kind,
                "frequency": 1 / return_period,
                "net": severity,
                "computed": severity,
                "source": "computed",
            }
        )
    return {"inflation_scenarios": rows}
