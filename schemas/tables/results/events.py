"""The results of §6."""

from schemas.tables import columns
from schemas.tables.labels import EVENT_COMPONENT
from schemas.tables.row import Row

_MODEL_SEGMENT = columns.text("IE1 model segment.")
_ANY_SEGMENT = columns.text("IE1 model segment, or `all` for whole events and IE2.")
_SCENARIO = columns.text("The scenario's code or name, or the historical event.")
_OBSERVATION = columns.text(
    "The loss or scenario that it comes from. On the netgross basis, one whose severity depends on "
    "its date makes several scenarios, and counts once."
)
_KIND = columns.text("Its kind.", choices=("experience", "portfolio", "damage", "other", "own"))
_FREQUENCY = columns.number("Expected annual number.")
_USE = columns.text("event, segment_only, total_only or nat_cat, as in large_losses.")
_IN_SCOPE = columns.boolean("Whether it counts in the model.")
_SEVERITY = columns.amount("The loss on the basis of the model.")
_GROSS = columns.amount("Gross loss to the reinsurer.")
_NETGROSS = columns.amount(
    "After the per-event conditions of retrocession; on the netgross basis, with the "
    "reinstatement premiums."
)


class AsIfLossRow(Row, table="as_if_losses", key=("event", "model_segment")):
    """Historical losses at the current year's level, by model segment (§6.6.6, §6.6.9)."""

    event = columns.text("The historical event.")
    model_segment = _MODEL_SEGMENT
    year = columns.year("Year of occurrence.")
    reporting_lag = columns.integer("Years until it was reported.")
    use = _USE
    frequency_segment = columns.text("The as-if segment that gives its frequency.")
    frequency = columns.number("With IBNyR, before §6.7; 0 in a year without exposure.")
    amount = columns.amount("As-if loss.")


class AsIfPartRow(
    Row,
    table="as_if_parts",
    key=("observation", "model_segment", "as_if_segment", "contract_event"),
):
    """Historical losses at the current year's level, as finely as layers may need them (§6.6.7)."""

    observation = columns.text("The historical event, or the scenario.")
    model_segment = _MODEL_SEGMENT
    as_if_segment = columns.text("Blank where it is not known.", optional=True)
    contract_event = columns.integer("Parts with the same number meet the layers together.")
    contract_events = columns.integer("Into how many equal contract events the part is cut.")
    amount = columns.amount("Before all treaties.")
    net = columns.amount("The netgross loss, if it is given.", optional=True)


class ScenarioPartRow(AsIfPartRow, table="scenario_parts"):
    """The IE1 event and own scenarios, as finely as layers may need them (§6.9.1.1)."""


class Ie1ThresholdRow(Row, table="ie1_thresholds", key=("model_segment",)):
    """The IE1 modelling thresholds, on the basis of the model (§6.6.8.1)."""

    model_segment = _MODEL_SEGMENT
    threshold = columns.amount("Modelling threshold; blank without any scenario.", optional=True)
    reporting_threshold = columns.amount("Largest as-if reporting threshold.", optional=True)


class ExperienceScenarioRow(Row, table="experience_scenarios", key=("scenario", "model_segment")):
    """As-if losses by model segment, held against the thresholds (§6.6.8.2)."""

    scenario = _SCENARIO
    model_segment = _MODEL_SEGMENT
    year = columns.year("Year of occurrence.")
    use = _USE
    frequency = columns.number("The event's, with IBNyR and before §6.7.")
    severity = _SEVERITY
    gross = _GROSS
    netgross = _NETGROSS
    in_scope = columns.boolean("Whether the event reaches a threshold and has a frequency.")
    observation = _OBSERVATION
    weight = columns.fraction("Its share of that loss's frequency.")


class AepExclusionRow(Row, table="aep_exclusions", key=("segment", "year")):
    """Historical IE1 and NE losses that are taken out of the AEP history (§5.5.5)."""

    segment = columns.text("AEP parameter segment.")
    year = columns.year("Year of occurrence.")
    amount = columns.amount("At the values of that year.")


class TrendRow(Row, table="trends", key=("model_segment", "quantity")):
    """Tests for a trend in the experience scenarios (§6.6.10)."""

    model_segment = _ANY_SEGMENT
    quantity = columns.text("What is tested.", choices=("frequency", "severity"))
    events = columns.integer("Number of scenarios.")
    annual_change = columns.fraction("Estimated change from one year to the next.")
    p_value = columns.number("Two-sided, against no trend.")


class ProgrammeFitRow(Row, table="programme_fits", key=("programme",)):
    """Each inward programme's largest loss, and the curve of its subject loss (§6.8.3)."""

    programme = columns.text("Its name.")
    lob = columns.text("High-level line of business.")
    model_segment = _MODEL_SEGMENT
    maximal_loss = columns.amount("Largest gross loss to the reinsurer from one event.")
    threshold = columns.amount("Where the curve starts, at 100%.", optional=True)
    frequency = columns.number("Expected annual number from there.", optional=True)
    alpha_initial = columns.number("Pareto alpha at the threshold.", optional=True)
    alpha_tail = columns.number("Pareto alpha at infinity.", optional=True)


class PortfolioScenarioRow(Row, table="portfolio_scenarios", key=("scenario", "model_segment")):
    """The portfolio structure scenarios (§6.8.2)."""

    scenario = _SCENARIO
    model_segment = _MODEL_SEGMENT
    frequency = _FREQUENCY
    severity = _SEVERITY
    gross = _GROSS
    netgross = _NETGROSS
    observation = _OBSERVATION


class EventScenarioRow(Row, table="event_scenarios", key=("scenario", "model_segment")):
    """Event and own scenarios, as given or computed (§9, §6.10)."""

    scenario = _SCENARIO
    model_segment = _ANY_SEGMENT
    component = EVENT_COMPONENT
    kind = _KIND
    frequency = _FREQUENCY
    gross = columns.amount("Before retrocession.", optional=True)
    net = columns.amount("Net for IE2; for IE1 the netgross loss, if given.", optional=True)
    computed = columns.amount("What the formula gives, where it has its inputs.", optional=True)
    source = columns.text("Where the severity is from.", choices=("given", "computed"))
    exempt = columns.boolean("Left out, as NE or the credit risk model covers it.")


class InflationScenarioRow(EventScenarioRow, table="inflation_scenarios"):
    """INFL A and INFL B as computed (§9.2.1)."""


class InflationPartRow(Row, table="inflation_parts", key=("scenario", "part")):
    """What INFL A and INFL B are made of, and what they leave out (§9.2.1)."""

    scenario = _SCENARIO
    part = columns.text(
        "Whose payments.", choices=("AER", "AEP", "large losses", "unexpired risk", "expenses")
    )
    payments = columns.amount("Expected, not discounted.")
    impact = columns.amount("The discounted increase.")
    counted = columns.boolean("Whether the scenario's severity includes it.")


class IeScenarioRow(Row, table="ie_scenarios", key=("component", "kind", "scenario")):
    """All scenarios of IE1 and IE2. One that is out of scope counts in no frequency."""

    component = EVENT_COMPONENT
    kind = _KIND
    scenario = _SCENARIO
    frequency = _FREQUENCY
    severity = columns.amount("Total loss on the basis of the model.")
    in_scope = _IN_SCOPE
    gross = columns.amount("Gross loss to the reinsurer.", optional=True)
    net = columns.amount("Netgross loss for IE1, net for IE2.")


class Ie1ScenarioRow(IeScenarioRow, table="ie1_scenarios"):
    """The IE1 rows of ie_scenarios."""


class Ie2ScenarioRow(IeScenarioRow, table="ie2_scenarios"):
    """The IE2 rows of ie_scenarios."""


class Ie1SeverityRow(Row, table="ie1_severities", key=("kind", "scenario", "model_segment")):
    """The IE1 scenarios and the incomplete losses by model segment, with final frequencies."""

    kind = _KIND
    scenario = _SCENARIO
    model_segment = _MODEL_SEGMENT
    use = _USE
    frequency = _FREQUENCY
    severity = _SEVERITY
    in_scope = _IN_SCOPE
    observation = _OBSERVATION


class Ie1FrequencyRow(Row, table="ie1_frequency", key=("item",)):
    """How the IE1 frequency is made up (§6.7)."""

    item = columns.text("experience, uplift, frequency or non_experience.")
    value = columns.number("Expected annual number.")


class IeModelRow(Row, table="ie_models", key=("component", "model_segment")):
    """The frequency-severity models of §6.2.

    Threshold and alphas are blank only for a segment that no event can hit.
    """

    component = EVENT_COMPONENT
    model_segment = columns.text("IE1 model segment; `all` for IE2.")
    frequency = columns.number("The component's expected annual number of events.")
    threshold = columns.amount("Modelling threshold.", optional=True)
    alpha_initial = columns.number("Pareto alpha at the threshold.", optional=True)
    alpha_tail = columns.number("Pareto alpha at infinity.", optional=True)
    cap = columns.amount("Largest loss, where the severity is capped.", optional=True)
    frequency_variance = columns.number("Of a negative binomial count, if selected.", optional=True)


class Ie1ModelRow(IeModelRow, table="ie1_model"):
    """The IE1 rows of ie_models."""


class Ie2ModelRow(IeModelRow, table="ie2_model"):
    """The IE2 row of ie_models."""


class CoOccurrenceRow(Row, table="co_occurrence", key=("segments",)):
    """The probability that an IE1 event hits exactly these model segments (§6.12.3)."""

    segments = columns.text("Sorted and joined by `+`.")
    prior = columns.fraction("Under independence.")
    posterior = columns.fraction("What the model uses, after any adjustment.")
    observed = columns.fraction("Share among the experience and damage scenarios.")


class CoOccurrencePairRow(Row, table="co_occurrence_pairs", key=("segment_a", "segment_b")):
    """How often two model segments are hit together; a segment with itself is hit at all
    (§6.12.5.1).
    """

    segment_a = columns.text("The first in alphabetical order.")
    segment_b = columns.text("The second.")
    observed = columns.fraction("Share among the experience and damage scenarios.")
    probability = columns.fraction("In the model.")
    frequency = columns.number("Expected annual number of such events.")
    large_frequency = columns.number("Of those with both losses in their top tenth.")


class ExceedanceRow(Row, table="exceedance", key=("component", "model_segment", "amount")):
    """Exceedance frequencies of scenarios and model at the scenarios' severities (§6.11.2, §6.12.2,
    §6.12.4, §6.13.4).
    """

    component = EVENT_COMPONENT
    model_segment = _ANY_SEGMENT
    amount = columns.amount("A scenario's severity.")
    scenario_frequency = columns.number("Annual number of scenarios from that amount.")
    model_frequency = columns.number("The model's.")
    scenario_return_period = columns.number("In years.")
    model_return_period = columns.number("In years.")
    scenario_cdf = columns.fraction("Share of the scenarios' frequency below the amount.")
    model_cdf = columns.fraction("The model's.")


class SeverityFitRow(Row, table="severity_fits", key=("component", "model_segment", "method")):
    """Each severity beside the two fits, and where it lies furthest below its scenarios' curve."""

    component = EVENT_COMPONENT
    model_segment = _ANY_SEGMENT
    method = columns.text(
        "`model` is in use. The others are the fits of the setting `fit`, with both alphas free.",
        choices=("model", "likelihood", "curve"),
    )
    alpha_initial = columns.number("Blank for whole events.", optional=True)
    alpha_tail = columns.number("Blank for whole events.", optional=True)
    scenario = columns.text("The worst of those of which it falls short, or else of all.")
    amount = columns.amount("That scenario's severity.")
    scenario_return_period = columns.number("Of that amount among the scenarios, in years.")
    model_return_period = columns.number("Of that amount under these alphas.")
    falls_short = columns.boolean("Whether it lies materially below, beyond what chance explains.")


class TailDiagnosticRow(
    Row, table="tail_diagnostics", key=("component", "model_segment", "threshold")
):
    """The mean excess and Pareto alpha of each severity's scenarios, above rising thresholds."""

    component = EVENT_COMPONENT
    model_segment = columns.text("IE1 model segment; `all` for IE2.")
    threshold = columns.amount("From the modelling one to below the third largest scenario.")
    observations = columns.integer("Number of losses and scenarios that reach it.")
    mean_excess = columns.amount("Their mean excess over it, weighted by frequency.")
    model_mean_excess = columns.amount("The model's.")
    alpha = columns.number("Their Pareto alpha of greatest likelihood.", optional=True)
    alpha_low = columns.number("The lower end of its 90% interval.", optional=True)
    alpha_high = columns.number("The upper end.", optional=True)
    model_alpha = columns.number("The same estimate from the model's losses.", optional=True)
