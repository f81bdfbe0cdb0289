"""What each treaty, and each tower of layers, saves in capital."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from standre.aggregation.limits import check_model, short_run
from standre.aggregation.model import Model
from standre.aggregation.variants import simulate_variants
from standre.errors import InputError
from standre.retrocession.towers import towers
from tasks.aggregation.cluster import threads_of
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES, model_of
from tasks.pipeline.step import Inputs, Outputs, step

# Every run pays for this, so all the programmes share so many years.
_YEARS_IN_ALL = 2_000_000
_LEAST_YEARS = 50_000


@step(
    reads=MODEL_TABLES,
    settings=(*MODEL_SETTINGS, "simulation.years", "simulation.seed"),
    writes=("relief",),
)
def relief(inputs: Inputs) -> Outputs:
    """The rise in the ES without each treaty and without each tower, on common random numbers."""
    model, simulation = model_of(inputs), inputs.settings.simulation
    stacked = towers(model.outward)
    tower_of = {layer: tower for tower, layers in stacked.items() for layer in layers}
    removed = {("treaty", treaty.name): [treaty.name] for treaty in model.outward}
    removed |= {("tower", tower): layers for tower, layers in stacked.items()}
    if not removed:
        return {"relief": []}
    models = {key: found for key, names in removed.items() if (found := _without(model, names))}
    affordable = max(_LEAST_YEARS, _YEARS_IN_ALL // (len(removed) + 1))
    years, batches = short_run(simulation.years, affordable)
    whole, *others = simulate_variants(
        [model, *models.values()],
        years=years,
        seed=simulation.seed,
        least_batches=batches,
        scopes=("total",),
        map_jobs=threads_of(inputs.resources),
    )
    inputs.log(f"{len(models)} programmes beside the whole, on {years:,} years")
    rises = {key: other.es() - whole.es() for key, other in zip(models, others, strict=True)}
    rows: list[dict[str, Any]] = []
    for kind, name in removed:
        tower = name if kind == "tower" else tower_of.get(name)
        rows.append({"kind": kind, "name": name, "tower": tower, "years": years})
        if rise := rises.get((kind, name)):
            rows[-1] |= {"relief": rise.value, "relief_se": rise.se}
    return {"relief": rows}


def _without(model: Model, names: Collection[str]) -> Model | None:
    """None in the rare case that the other treaties' retro years do not fit together alone."""
    rest = replace(model, outward=tuple(t for t in model.outward if t.name not in names))
    if any(treaty.retro_year for treaty in rest.outward):
        try:
            check_model(rest)
        except InputError:
            return None
    return rest
