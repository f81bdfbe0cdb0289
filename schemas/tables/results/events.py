"""The results of §6."""

from schemas.tables.labels import EVENT_COMPONENT
from schemas.tables.spec import Table, amount, boolean, fraction, integer, number, text, year

_MODEL_SEGMENT = text("model_segment", "IE1 model segment.")
_ANY_SEGMENT = text("model_segment", "IE1 model segment, or `all` for whole events and IE2.")
_SCENARIO = text("scenario", "The scenario's code or name, or the historical event.")
_KIND = text("kind", "Its kind.", choices=("experience", "portfolio", "damage", "other", "own"))
_FREQUENCY = number("frequency", "Expected annual number.")
_USE = text("use", "event, segment_only, total_only or nat_cat, as in large_losses.")
_IN_SCOPE = boolean("in_scope", "Whether it counts in the model.")
_SEVERITIES = (
    amount("severity", "The loss on the basis of the model."),
    amount("gross", "Gross loss to the reinsurer."),
    amount("netgross", "After the per-event conditions of retrocession."),
)

_IE_SCENARIOS = Table(
    "ie_scenarios",
    "All scenarios of IE1 and IE2. One that is out of scope counts in no frequency.",
    ("component", "kind", "scenario"),
    (
        EVENT_COMPONENT,
        _KIND,
        _SCENARIO,
        _FREQUENCY,
        amount("severity", "Total loss on the basis of the model."),
        _IN_SCOPE,
        amount("gross", "Gross loss to the reinsurer.", optional=True),
        amount("net", "Netgross loss for IE1, net for IE2."),
    ),
)
_IE_MODELS = Table(
    "ie_models",
    "The frequency-severity models of §6.2. Threshold and alphas are blank only for a segment "
    "that no event can hit.",
    ("component", "model_segment"),
    (
        EVENT_COMPONENT,
        text("model_segment", "IE1 model segment; `all` for IE2."),
        number("frequency", "The component's expected annual number of events."),
        amount("threshold", "Modelling threshold.", optional=True),
        number("alpha_initial", "Pareto alpha at the threshold.", optional=True),
        number("alpha_tail", "Pareto alpha at infinity.", optional=True),
        amount("cap", "Largest loss, where the severity is capped.", optional=True),
        number("frequency_variance", "Of a negative binomial count, if selected.", optional=True),
    ),
)
_IE1_SEVERITIES = Table(
    "ie1_severities",
    "The IE1 scenarios and the incomplete losses by model segment, with final frequencies.",
    ("kind", "scenario", "model_segment"),
    (_KIND, _SCENARIO, _MODEL_SEGMENT, _USE, _FREQUENCY, _SEVERITIES[0], _IN_SCOPE),
)
_EVENT_SCENARIOS = Table(
    "event_scenarios",
    "Event and own scenarios, as given or computed (§9, §6.10).",
    ("scenario", "model_segment"),
    (
        _SCENARIO,
        _ANY_SEGMENT,
        EVENT_COMPONENT,
        _KIND,
        _FREQUENCY,
        amount("gross", "Before retrocession.", optional=True),
        amount("net", "Net for IE2; for IE1 the netgross loss, if given.", optional=True),
        amount("computed", "What the formula gives, where it has its inputs.", optional=True),
        text("source", "Where the severity is from.", choices=("given", "computed")),
        boolean("exempt", "Left out, as NE or the credit risk model covers it."),
    ),
)

TABLES = (
    Table(
        "as_if_losses",
        "Historical losses at the current year's level, by model segment (§6.6.6, §6.6.9).",
        ("event", "model_segment"),
        (
            text("event", "The historical event."),
            _MODEL_SEGMENT,
            year("year", "Year of occurrence."),
            integer("reporting_lag", "Years until it was reported."),
            _USE,
            text("frequency_segment", "The as-if segment that gives its frequency."),
            number("frequency", "With IBNyR, before §6.7; 0 in a year without exposure."),
            amount("amount", "As-if loss."),
        ),
    ),
    Table(
        "ie1_thresholds",
        "The IE1 modelling thresholds, on the basis of the model (§6.6.8.1).",
        ("model_segment",),
        (
            _MODEL_SEGMENT,
            amount("threshold", "Modelling threshold; blank without any scenario.", optional=True),
            amount("reporting_threshold", "Largest as-if reporting threshold.", optional=True),
        ),
    ),
    Table(
        "experience_scenarios",
        "As-if losses by model segment, held against the thresholds (§6.6.8.2).",
        ("scenario", "model_segment"),
        (
            _SCENARIO,
            _MODEL_SEGMENT,
            year("year", "Year of occurrence."),
            _USE,
            number("frequency", "The event's, with IBNyR and before §6.7."),
            *_SEVERITIES,
            boolean("in_scope", "Whether the event reaches a threshold and has a frequency."),
        ),
    ),
    Table(
        "aep_exclusions",
        "Historical IE1 and NE losses that are taken out of the AEP history (§5.5.5).",
        ("segment", "year"),
        (
            text("segment", "AEP parameter segment."),
            year("year", "Year of occurrence."),
            amount("amount", "At the values of that year."),
        ),
    ),
    Table(
        "trends",
        "Tests for a trend in the experience scenarios (§6.6.10).",
        ("model_segment", "quantity"),
        (
            _ANY_SEGMENT,
            text("quantity", "What is tested.", choices=("frequency", "severity")),
            integer("events", "Number of scenarios."),
            fraction("annual_change", "Estimated change from one year to the next."),
            number("p_value", "Two-sided, against no trend."),
        ),
    ),
    Table(
        "programme_fits",
        "Each inward programme's largest loss, and the curve of its subject loss (§6.8.3).",
        ("programme",),
        (
            text("programme", "Its name."),
            text("lob", "High-level line of business."),
            _MODEL_SEGMENT,
            amount("maximal_loss", "Largest gross loss to the reinsurer from one event."),
            amount("threshold", "Where the curve starts, at 100%.", optional=True),
            number("frequency", "Expected annual number from there.", optional=True),
            number("alpha_initial", "Pareto alpha at the threshold.", optional=True),
            number("alpha_tail", "Pareto alpha at infinity.", optional=True),
        ),
    ),
    Table(
        "portfolio_scenarios",
        "The portfolio structure scenarios (§6.8.2).",
        ("scenario", "model_segment"),
        (_SCENARIO, _MODEL_SEGMENT, _FREQUENCY, *_SEVERITIES),
    ),
    _EVENT_SCENARIOS,
    _EVENT_SCENARIOS.named("inflation_scenarios", "INFL A and INFL B as computed (§9.2.1)."),
    _IE_SCENARIOS,
    _IE_SCENARIOS.named("ie1_scenarios", "The IE1 rows of ie_scenarios."),
    _IE_SCENARIOS.named("ie2_scenarios", "The IE2 rows of ie_scenarios."),
    _IE1_SEVERITIES,
    Table(
        "ie1_frequency",
        "How the IE1 frequency is made up (§6.7).",
        ("item",),
        (
            text("item", "experience, uplift, frequency or non_experience."),
            number("value", "Expected annual number."),
        ),
    ),
    _IE_MODELS,
    _IE_MODELS.named("ie1_model", "The IE1 rows of ie_models."),
    _IE_MODELS.named("ie2_model", "The IE2 row of ie_models."),
    Table(
        "co_occurrence",
        "The probability that an IE1 event hits exactly these model segments (§6.12.3).",
        ("segments",),
        (
            text("segments", "Sorted and joined by `+`."),
            fraction("prior", "Under independence."),
            fraction("posterior", "What the model uses, after any adjustment."),
            fraction("observed", "Share among the experience and damage scenarios."),
        ),
    ),
    Table(
        "co_occurrence_pairs",
        "How often two model segments are hit together; a segment with itself is hit at all "
        "(§6.12.5.1).",
        ("segment_a", "segment_b"),
        (
            text("segment_a", "The first in alphabetical order."),
            text("segment_b", "The second."),
            fraction("observed", "Share among the experience and damage scenarios."),
            fraction("probability", "In the model."),
            number("frequency", "Expected annual number of such events."),
            number("large_frequency", "Of those with both losses in their top tenth."),
        ),
    ),
    Table(
        "exceedance",
        "Exceedance frequencies of scenarios and model at the scenarios' severities (§6.11.2, "
        "§6.12.2, §6.12.4, §6.13.4).",
        ("component", "model_segment", "amount"),
        (
            EVENT_COMPONENT,
            _ANY_SEGMENT,
            amount("amount", "A scenario's severity."),
            number("scenario_frequency", "Annual number of scenarios from that amount."),
            number("model_frequency", "The model's."),
            number("scenario_return_period", "In years."),
            number("model_return_period", "In years."),
            fraction("scenario_cdf", "Share of the scenarios' frequency below the amount."),
            fraction("model_cdf", "The model's."),
        ),
    ),
)
