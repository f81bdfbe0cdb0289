"""Dependent sampling, treaties and aggregation to the one-year risk (§7.4)."""

from dataclasses import asdict

import pandas as pd

from standre.aggregation.engine import is_precise, simulate
from standre.aggregation.model import Model
from standre.aggregation.moments import known_variances
from standre.aggregation.results import Results
from tasks.aggregation.cluster import job_map
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES, model_of
from tasks.pipeline.step import Inputs, Outputs, step


@step(
    reads=MODEL_TABLES,
    settings=(*MODEL_SETTINGS, "simulation"),
    writes=(
        *("risk", "netgross_risk", "capped_risk"),
        *("treaties", "allocation", "distribution", "simulation"),
    ),
)
def sampling(inputs: Inputs) -> Outputs:
    """The simulated years, and from them the risk measures, the allocation and the treaties."""
    model, settings = model_of(inputs), inputs.settings.simulation
    results = inputs.resources.simulated or simulated(model, inputs)
    inputs.log(f"{results.years:,} years, by {settings.sampling} sampling on seed {settings.seed}")
    _report(inputs, model, results)
    total = results.risk["total"]
    relief = {
        each.name: -each.es for each in results.allocation if each.component == "retrocession"
    }
    x, cumulative = results.distribution
    return {
        "risk": [{"scope": scope, **asdict(risk)} for scope, risk in results.risk.items()],
        "netgross_risk": [{"scope": s, **asdict(each)} for s, each in results.netgross.items()],
        "capped_risk": [{"scope": s, **asdict(each)} for s, each in results.capped.items()],
        "treaties": [
            {"treaty": name, **asdict(treaty), "es_relief": relief.get(name)}
            for name, treaty in results.treaties.items()
        ],
        "allocation": [
            asdict(each) | {"share": each.es / total.es if total.es else None}
            for each in results.allocation
        ],
        "distribution": pd.DataFrame({"x": x, "F(x)": cumulative}),
        "simulation": [{"sampling": settings.sampling, "years": results.years}],
    }


def simulated(model: Model, inputs: Inputs) -> Results:
    """Any model's results, under the step's `simulation` settings and on its resources."""
    settings = inputs.settings.simulation
    with job_map(inputs.resources) as map_jobs:
        return simulate(
            model,
            years=settings.years,
            seed=settings.seed,
            sampling=settings.sampling,
            precision=settings.precision,
            max_years=settings.max_years,
            map_jobs=map_jobs,
            progress=inputs.resources.progress,
        )


def _report(inputs: Inputs, model: Model, results: Results) -> None:
    settings, total = inputs.settings.simulation, results.risk["total"]
    if settings.precision is not None and not is_precise(results, settings.precision):
        inputs.warn(
            "precision_not_reached",
            f"after {results.years:,} years the expected shortfall, {total.es:.2f}, has a standard "
            f"error of {total.es_se:.2g}, which is more than {settings.precision:g} of it. Raise "
            "simulation.max_years, or ask for less.",
            table="settings",
            column="simulation.precision",
        )
    if settings.sampling == "plain" and known_variances(model).get("total") == float("inf"):
        inputs.note(
            "plain_sampling",
            "under a tail alpha of 2 or less, plain sampling mostly understates both the expected "
            "shortfall and its standard error. Use it as a cross-check only.",
            table="settings",
            column="simulation.sampling",
        )
    if model.aep is None and model.aep_segment_of:
        inputs.note(
            "undiscounted_events",
            "IE1 and NE are not discounted: they take the factor of AEP, and the case has none.",
            section="7.4",
        )
