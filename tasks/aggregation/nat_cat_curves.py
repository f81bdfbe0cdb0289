"""The OEP and AEP curves of each peril."""

from standre.aggregation.return_periods import peril_curves
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES, model_of
from tasks.pipeline.step import Inputs, Outputs, step

RETURN_PERIODS = (2, 3, 5, 7, 10, 15, 20, 25, 35, 50, 75, 100, 150, 200, 250, 350, 500, 750, 1000)
# With importance sampling, these give a 1,000-year loss to about 1%.
_MOST_YEARS = 100_000


@step(
    reads=MODEL_TABLES,
    settings=(*MODEL_SETTINGS, "simulation.years", "simulation.seed"),
    writes=("nat_cat_curves",),
)
def nat_cat_curves(inputs: Inputs) -> Outputs:
    """Each peril's losses by return period, gross and net of retrocession."""
    if not inputs.settings.nat_cat.segments:
        return {"nat_cat_curves": []}
    simulation = inputs.settings.simulation
    years = min(simulation.years, _MOST_YEARS)
    inputs.log(f"the curves rest on {years:,} years")
    curves = peril_curves(model_of(inputs), RETURN_PERIODS, years=years, seed=simulation.seed)
    rows = [
        {"segment": each.segment, "curve": each.curve, "return_period": period}
        | {"gross": gross, "net": net}
        for each in curves
        for period, gross, net in zip(RETURN_PERIODS, each.gross, each.net, strict=True)
    ]
    return {"nat_cat_curves": rows}
