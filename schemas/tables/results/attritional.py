"""The results of §5."""

from schemas.tables.labels import ANY_LOB, ANY_REGION, ATTRITIONAL_COMPONENT, CONTRACT_TYPE
from schemas.tables.spec import Table, amount, fraction, number, text

_SEGMENT = text("segment", "Parameter segment.")
_MODEL_SEGMENT = text("model_segment", "AEP model segment; `all` for AER.")
_MOMENTS = (
    amount("mean", "Expected loss."),
    amount("sd", "Standard deviation."),
    number("discount_factor", "Of §5.7."),
)
_ATTRITIONAL = Table(
    "attritional",
    "The lognormal distributions of §5.2. AER is discounted, AEP is not.",
    ("component", "model_segment"),
    (ATTRITIONAL_COMPONENT, _MODEL_SEGMENT, *_MOMENTS),
)
_PARTS = Table(
    "aer_parts",
    "AER by parameter segment and StandRe segment, after disaggregation; not discounted.",
    ("segment", "lob", "region", "contract_type"),
    (_SEGMENT, _MODEL_SEGMENT, ANY_LOB, ANY_REGION, CONTRACT_TYPE, *_MOMENTS),
)

TABLES = (
    Table(
        "discount_factors",
        "The discount factor of each parameter segment (§5.7).",
        ("component", "segment"),
        (ATTRITIONAL_COMPONENT, _SEGMENT, number("discount_factor", "Value of 1 on its pattern.")),
    ),
    Table(
        "aer_benchmark",
        "The CL-BF benchmark (§5.6.1), a reconstruction of FINMA's reserve risk tool.",
        ("segment",),
        (
            _SEGMENT,
            amount("ultimate", "Total losses of all origin years."),
            amount("reserve", "Ultimate less paid."),
            amount("one_year_sd", "Standard deviation of next year's change in the ultimate."),
            fraction("cv", "one_year_sd / reserve; blank without a reserve.", optional=True),
        ),
    ),
    Table(
        "aer_comparison",
        "The benchmark's reserve against the booked best estimate (§5.6.1.1).",
        ("segment",),
        (
            _SEGMENT,
            amount("best_estimate", "Booked; gross where the triangle is."),
            amount("benchmark_reserve", "From the triangle."),
            fraction("ratio", "Benchmark over booked.", optional=True),
        ),
    ),
    Table(
        "aep_benchmark",
        "The historical estimators of §5.6.2, after the exclusions of §5.5.5.",
        ("segment",),
        (
            _SEGMENT,
            fraction("loss_ratio", "Premium-weighted mean."),
            fraction("cv", "Its CV; blank with too little history.", optional=True),
        ),
    ),
    _PARTS,
    _PARTS.named("aep_parts", "AEP by parameter segment and StandRe segment; not discounted."),
    _ATTRITIONAL,
    _ATTRITIONAL.named("aer_model", "The AER row of attritional."),
    _ATTRITIONAL.named("aep_model", "The AEP rows of attritional."),
    Table(
        "aep_correlations",
        "Correlations between the AEP model segments (§5.8.1).",
        ("segment_a", "segment_b"),
        (
            text("segment_a", "The first in alphabetical order."),
            text("segment_b", "The second."),
            fraction("correlation", "Their correlation."),
        ),
    ),
)
