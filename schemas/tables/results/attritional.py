"""The results of §5."""

from schemas.tables import columns
from schemas.tables.labels import ANY_LOB, ANY_REGION, ATTRITIONAL_COMPONENT, CONTRACT_TYPE
from schemas.tables.row import Row

_SEGMENT = columns.text("Parameter segment.")
_MODEL_SEGMENT = columns.text("AEP model segment; `all` for AER.")
_MEAN = columns.amount("Expected loss.")
_SD = columns.amount("Standard deviation.")
_DISCOUNT_FACTOR = columns.number("Of §5.7.")


class DiscountFactorRow(Row, table="discount_factors", key=("component", "segment")):
    """The discount factor of each parameter segment (§5.7)."""

    component = ATTRITIONAL_COMPONENT
    segment = _SEGMENT
    discount_factor = columns.number("Value of 1 on its pattern.")


class AerBenchmarkRow(Row, table="aer_benchmark", key=("segment",)):
    """The CL-BF benchmark (§5.6.1), a reconstruction of FINMA's reserve risk tool."""

    segment = _SEGMENT
    ultimate = columns.amount("Total losses of all origin years.")
    reserve = columns.amount("Ultimate less paid.")
    one_year_sd = columns.amount("Standard deviation of next year's change in the ultimate.")
    cv = columns.fraction("one_year_sd / reserve; blank without a reserve.", optional=True)


class AerComparisonRow(Row, table="aer_comparison", key=("segment",)):
    """The benchmark's reserve against the booked best estimate (§5.6.1.1)."""

    segment = _SEGMENT
    best_estimate = columns.amount("Booked; gross where the triangle is.")
    benchmark_reserve = columns.amount("From the triangle.")
    ratio = columns.fraction("Benchmark over booked.", optional=True)


class AepBenchmarkRow(Row, table="aep_benchmark", key=("segment",)):
    """The historical estimators of §5.6.2, after the exclusions of §5.5.5."""

    segment = _SEGMENT
    loss_ratio = columns.fraction("Premium-weighted mean.")
    cv = columns.fraction("Its CV; blank with too little history.", optional=True)


class AerPartRow(Row, table="aer_parts", key=("segment", "lob", "region", "contract_type")):
    """AER by parameter segment and StandRe segment, after disaggregation; not discounted."""

    segment = _SEGMENT
    model_segment = _MODEL_SEGMENT
    lob = ANY_LOB
    region = ANY_REGION
    contract_type = CONTRACT_TYPE
    mean = _MEAN
    sd = _SD
    discount_factor = _DISCOUNT_FACTOR


class AepPartRow(AerPartRow, table="aep_parts"):
    """AEP by parameter segment and StandRe segment; not discounted."""


class AttritionalRow(Row, table="attritional", key=("component", "model_segment")):
    """The lognormal distributions of §5.2. AER is discounted, AEP is not."""

    component = ATTRITIONAL_COMPONENT
    model_segment = _MODEL_SEGMENT
    mean = _MEAN
    sd = _SD
    discount_factor = _DISCOUNT_FACTOR


class AerModelRow(AttritionalRow, table="aer_model"):
    """The AER row of attritional."""


class AepModelRow(AttritionalRow, table="aep_model"):
    """The AEP rows of attritional."""


class AepCorrelationRow(Row, table="aep_correlations", key=("segment_a", "segment_b")):
    """Correlations between the AEP model segments (§5.8.1)."""

    segment_a = columns.text("The first in alphabetical order.")
    segment_b = columns.text("The second.")
    correlation = columns.fraction("Their correlation.")
