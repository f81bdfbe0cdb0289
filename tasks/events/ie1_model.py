"""The severities of IE1."""

from schemas.settings.events import FittedSeverity
from schemas.tables.results.events import CoOccurrencePairRow, Ie1FrequencyRow
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError
from tasks.events.by_segment import fitted_scenarios, modeling_thresholds, observed_frequencies
from tasks.events.severity import SEVERITY_FIELDS, choose_severity
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections, challenged


@step(
    reads=(
        "ie1_severities",
        "ie1_thresholds",
        "ie1_frequency",
        "co_occurrence_pairs",
    ),
    settings=(f"ie1.segments.*.{name}" for name in (*SEVERITY_FIELDS, "alphas_at")),
    parameters=(
        "ie1.frequency_variance",
        "ie1.segment_frequency",
        "ie1.alpha_initial",
        "ie1.alpha_tail",
    ),
    writes=("ie1_model", "ie1_selections"),
)
def ie1_model(inputs: Inputs) -> Outputs:
    """The Gen Pareto severity of each IE1 model segment (§6.11.2, §6.12.2)."""
    frequency = inputs.rows(Ie1FrequencyRow, item="frequency")[0].value
    variance = challenged(inputs, "ie1.frequency_variance").get("all")
    # The events added for loss-free segments are Poisson, so their variance is their frequency.
    added = sum(challenged(inputs, "ie1.segment_frequency").values())
    shared = {
        "component": "IE1",
        "frequency": frequency,
        "frequency_variance": None if variance is None else variance + added,
    }
    selections, rows = Selections(inputs, "IE1"), []
    for name, threshold in modeling_thresholds(inputs).items():
        scenarios = fitted_scenarios(inputs, name, threshold)
        is_hit = inputs.rows(CoOccurrencePairRow, segment_a=name, segment_b=name)[0].frequency > 0
        if not is_hit:
            last_resort = "a challenger for it" if frequency else "ie1.frequency or a challenger"
            inputs.warn(
                "segment_never_hit",
                f"no IE1 scenario reaches the threshold of {name}, so the model gives it no large "
                f"loss (§6.6.8.1 (2)). Lower the threshold, add scenarios, or select "
                f"{last_resort}.",
                table="settings",
                column=f"ie1.segments.{name}",
            )
        challengers = {
            alpha: values[name]
            for alpha in SEVERITY_FIELDS[:2]
            if name in (values := challenged(inputs, f"ie1.{alpha}"))
        }
        severity = choose_severity(
            inputs,
            selections,
            name,
            _at_threshold(inputs, name, threshold),
            threshold,
            (scenarios["severity"].to_numpy(), scenarios["frequency"].to_numpy()),
            challengers,
            needed=is_hit,
            observations=len(observed_frequencies(scenarios)),
        )
        rows.append(shared | {"model_segment": name} | severity)
    return {"ie1_model": rows, "ie1_selections": selections.rows}


def _at_threshold(inputs: Inputs, name: str, threshold: float) -> FittedSeverity:
    """The segment's selection, carried up from the threshold at which it was made (§6.14.2.2)."""
    selected = inputs.settings.ie1.segments[name]
    if not (selected.alphas_at and selected.alpha_initial and selected.alpha_tail):
        return selected
    place = {"table": "settings", "column": f"ie1.segments.{name}.alphas_at"}
    try:
        earlier = GenPareto(selected.alphas_at, selected.alpha_initial, selected.alpha_tail)
        alpha = earlier.above(threshold).alpha_initial
    except InputError as refusal:
        raise refusal.at(**place) from None
    inputs.note(
        "threshold_changed",
        f"the alpha_initial of {selected.alpha_initial:g} at {selected.alphas_at:g} is "
        f"{alpha:.4g} at the threshold of {threshold:.4g} (§6.14.2.2).",
        **place,
    )
    return FittedSeverity(
        fit=selected.fit, alpha_initial=alpha, alpha_tail=selected.alpha_tail, cap=selected.cap
    )
