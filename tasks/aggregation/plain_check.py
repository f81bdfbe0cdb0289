"""The expected shortfalls that have no exact figure, against the plain simulation."""

import math
from collections.abc import Sequence

from schemas.tables.results.aggregation import RiskRow, SimulationRow
from schemas.tables.results.cross_check import CappedRiskRow
from standre.aggregation.limits import losses_a_year
from standre.aggregation.model import Model
from standre.plain.portions import NoPlainFigureError
from standre.plain.simulation import capped_shortfall, plain_years, tolerance
from tasks.pipeline.step import Inputs

# With fewer years the plain simulation's own standard error is too unsure.
_FEWEST_YEARS, _USUAL_YEARS = 50_000, 200_000
_USUAL_LOSSES = 20_000_000


def plain_check(
    inputs: Inputs, model: Model, risks: Sequence[RiskRow]
) -> dict[str, dict[str, object]]:
    """The plain simulation's columns of `cross_check`, for those of `risks` that it can check."""
    (run,) = inputs.rows(SimulationRow)
    affordable = _USUAL_LOSSES / (1 + sum(losses_a_year(model).values()))
    usual = max(_FEWEST_YEARS, math.floor(min(run.years, _USUAL_YEARS, affordable)))
    years = inputs.settings.cross_check.years or usual
    try:
        losses = plain_years(model, years)
    except NoPlainFigureError as reason:
        message = f"the plain simulation cannot check this programme, as {reason}."
        inputs.note("no_plain_simulation", message, table="settings", column="cross_check")
        return {}
    inputs.log(f"{years:,} plain years check {', '.join(risk.scope for risk in risks)}")

    capped = {row.scope: row for row in inputs.rows(CappedRiskRow)}
    columns: dict[str, dict[str, object]] = {}
    apart = []
    for risk in (each for each in risks if each.scope in losses and each.scope in capped):
        engine = capped[risk.scope]
        plain = capped_shortfall(losses[risk.scope], engine.cap)
        difference = engine.es - plain.value
        allowed = tolerance(plain, engine.es_se, int(run.years)) + 1e-9 * abs(risk.mean)
        columns[risk.scope] = {
            # What lies above the cap is not compared, and is added to make the figures comparable.
            "plain": risk.es - difference,
            "plain_se": plain.standard_error,
            "difference": difference,
            "tolerance": allowed,
            "method": f"a plain simulation of {years:,} years, of the loss up to {engine.cap:.4g}",
        }
        if not abs(difference) <= allowed:
            apart.append(
                f"for {risk.scope} {engine.es:.5g} ± {engine.es_se:.2g} against "
                f"{plain.value:.5g} ± {plain.standard_error:.2g}"
            )
    if apart:
        inputs.warn(
            "plain_simulation_disagrees",
            "the simulation and the plain one differ by more than four standard errors in the "
            f"expected shortfall of the capped loss: {'; '.join(apart)}. Run again with more "
            "cross_check.years and another simulation.seed. If they still disagree, one of the "
            "two is at fault: report it, and do not rely on this figure.",
            table="settings",
            column="cross_check",
        )
    return columns
