"""The severities of IE1."""

from tasks.events.by_segment import fitted_scenarios, modeling_thresholds
from tasks.events.severity import SEVERITY_FIELDS, choose_severity
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections, challenged


@step(
    reads=(
        "ie1_severities",
        "ie1_thresholds",
        "ie1_frequency",
        "co_occurrence_pairs",
        "selected_parameters",
    ),
    settings=(f"ie1.segments.*.{name}" for name in SEVERITY_FIELDS),
    writes=("ie1_model", "ie1_selections"),
)
def ie1_model(inputs: Inputs) -> Outputs:
    """The Gen Pareto severity of each IE1 model segment (§6.11.2, §6.12.2)."""
    frequency = inputs.rows("ie1_frequency", item="frequency")[0].value
    variance = challenged(inputs, "ie1.frequency_variance").get("all")
    # The events added for loss-free segments are Poisson, so their variance is their frequency.
    added = sum(challenged(inputs, "ie1.segment_frequency").values())
    shared = {
        "component": "IE1",
        "frequency": frequency,
        "frequency_variance": None if variance is None else variance + added,
    }
    selections, rows = Selections("IE1"), []
    for name, threshold in modeling_thresholds(inputs).items():
        scenarios = fitted_scenarios(inputs, name, threshold)
        is_hit = inputs.rows("co_occurrence_pairs", segment_a=name, segment_b=name)[0].frequency > 0
        if not is_hit:
            inputs.warn(
                "segment_never_hit",
                f"no IE1 scenario reaches the threshold of {name}, so the model gives it no large "
                "loss (§6.6.8.1 (2)). Lower the threshold, add scenarios, or select ie1.frequency "
                "or a challenger for it.",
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
            inputs.settings.ie1.segments[name],
            threshold,
            (scenarios["severity"].to_numpy(), scenarios["frequency"].to_numpy()),
            challengers,
            needed=is_hit,
        )
        rows.append(shared | {"model_segment": name} | severity)
    return {"ie1_model": rows, "ie1_selections": selections.rows}
