"""The discount factors of the parameter segments."""

from tasks.payments import SEGMENT_TABLES, parameter_segments, payment_patterns, yield_curves
from tasks.pipeline.step import Inputs, Outputs, step


@step(
    reads=("yield_curves", "patterns", *SEGMENT_TABLES.values()),
    writes=("discount_factors",),
)
def discounting(inputs: Inputs) -> Outputs:
    """The discount factor of each parameter segment (§5.7)."""
    curves = yield_curves(inputs)
    rows = []
    for component in SEGMENT_TABLES:
        patterns = payment_patterns(inputs, component)
        rows += [
            {
                "component": component,
                "segment": row.segment,
                "discount_factor": curves[row.currency].present_value(patterns[row.segment]),
            }
            for row in parameter_segments(inputs, component)
        ]
    return {"discount_factors": rows}
