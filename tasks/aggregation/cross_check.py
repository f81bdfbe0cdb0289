"""The simulated expected shortfalls against a second method."""

from schemas.tables.results.aggregation import RiskRow, SimulationRow
from standre.exact.agreement import tolerance
from standre.exact.shortfalls import Impossible, exact_shortfalls
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES, model_of
from tasks.aggregation.plain_check import plain_check
from tasks.pipeline.step import Inputs, Outputs, step


@step(
    reads=(*MODEL_TABLES, "risk", "capped_risk", "simulation"),
    settings=(*MODEL_SETTINGS, "cross_check"),
    writes=("cross_check",),
)
def cross_check(inputs: Inputs) -> Outputs:
    """Each expected shortfall again: without sampling if possible, or by a plain simulation."""
    model, (run,) = model_of(inputs), inputs.rows(SimulationRow)
    shortfalls = exact_shortfalls(model)
    inexact = [r for r in inputs.rows(RiskRow) if isinstance(shortfalls[r.scope], Impossible)]
    is_asked = inexact and inputs.settings.cross_check.plain_simulation
    plain = plain_check(inputs, model, inexact) if is_asked else {}
    rows = []
    for risk in inputs.rows(RiskRow):
        row = {"scope": risk.scope, "simulated": risk.es, "es_se": risk.es_se}
        exact = shortfalls[risk.scope]
        if isinstance(exact, Impossible):
            inputs.log(f"{risk.scope} has no exact figure: {exact.reason}")
            rows.append(row | {"reason": exact.reason} | plain.get(risk.scope, {}))
            continue
        inputs.log(f"{risk.scope} is {exact.es:.6g} without sampling ({exact.method})")
        difference = risk.es - exact.es
        allowed = tolerance(exact, risk.es, risk.es_se, int(run.years), run.sampling == "plain")
        allowed += 1e-9 * abs(risk.mean)  # Centring a constant leaves its rounding.
        rows.append(
            row
            | {"exact": exact.es, "exact_error": exact.error, "method": exact.method}
            | {"difference": difference, "tolerance": allowed}
        )
        if not abs(difference) <= allowed:
            inputs.warn(
                "simulation_disagrees",
                f"the simulated expected shortfall of {risk.scope} is {risk.es:.6g} ± "
                f"{risk.es_se:.2g}, but without sampling it is {exact.es:.6g} ± {exact.error:.2g}. "
                "Run again with more years and another seed. If they still disagree, one of the "
                "two methods is at fault: report it, and do not rely on this figure.",
                table="settings",
                key={"scope": risk.scope},
                column="simulation",
            )
    return {"cross_check": rows}
