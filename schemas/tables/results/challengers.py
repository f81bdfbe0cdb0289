"""The challengers' answers, beside the standard's."""

from schemas.tables import columns
from schemas.tables.results.events import ExperienceScenarioRow
from schemas.tables.row import Row

_CHALLENGER = columns.text("The method.")
_SEGMENT = columns.text("What it belongs to.")


class SelectedParameterRow(Row, table="selected_parameters", key=("parameter", "segment")):
    """Parameters of the challengers that the case selects; they replace the standard's."""

    challenger = _CHALLENGER
    parameter = columns.text(
        "aer.cv or aep.loss_ratio_sd (by parameter segment); ie1.frequency or "
        "ie1.frequency_variance (segment `all`); ie1.segment_frequency (of a model segment "
        "without experience, added to the frequency); ie1.hit_frequency (of the events that hit "
        "a model segment), ie1.alpha_initial or ie1.alpha_tail "
        "(by model segment); programme.expected_loss (segment `programme/contract`)."
    )
    segment = _SEGMENT
    value = columns.number("The parameter.")


class ChallengerEstimateRow(
    SelectedParameterRow, table="challenger_estimates", key=("challenger", "parameter", "segment")
):
    """Parameters of every challenger that the case has data for."""


class ChallengerRow(Row, table="challengers", key=("challenger", "parameter", "segment")):
    """Each challenger's parameter beside the standard's, and the ES that it would give; and figures
    for comparison only.
    """

    challenger = _CHALLENGER
    parameter = columns.text("What it estimates.")
    segment = _SEGMENT
    standard = columns.number("The value without this challenger.", optional=True)
    value = columns.number("The challenger's value.")
    es = columns.amount("Total ES with all of this challenger's parameters.", optional=True)
    selected = columns.boolean("Whether the run uses it.")
    es_se = columns.amount("Standard error of that ES less the run's.", optional=True)


class ChallengerEffectRow(Row, table="challenger_effects", key=("challenger", "component")):
    """Each challenger's change in the total ES, by the component through which it comes.

    The components are changed one after the other, so a challenger's rows sum to its whole effect.
    """

    challenger = columns.text("As in challengers.")
    component = columns.text("Whose model changes.", choices=("AER", "AEP", "IE1", "IE2"))
    es_change = columns.amount("On top of the components before it.")
    remark = columns.text("Where the change comes from a refit.", optional=True)


class ReserveErrorRow(Row, table="reserve_errors", key=("segment", "origin")):
    """Standard errors of the CL-BF benchmark, over the whole run-off (Mack) and over one year."""

    segment = columns.text("AER parameter segment.")
    origin = columns.text("Origin year, or `all`.")
    reserve = columns.amount("Ultimate less paid.")
    ultimate_sd = columns.amount("Over the whole run-off.")
    ultimate_process_sd = columns.amount("Its part from the randomness of future losses.")
    ultimate_parameter_sd = columns.amount("Its part from estimating the parameters.")
    one_year_sd = columns.amount("Of next year's re-estimate.")
    one_year_process_sd = columns.amount("Its part from the randomness of future losses.")
    one_year_parameter_sd = columns.amount("Its part from estimating the parameters.")


class ExperienceSeverityRow(Row, table="experience_severities", key=("scenario", "model_segment")):
    """experience_scenarios on the model's basis alone, as challengers and trend tests take them."""

    scenario = ExperienceScenarioRow.scenario
    model_segment = ExperienceScenarioRow.model_segment
    year = ExperienceScenarioRow.year
    use = ExperienceScenarioRow.use
    frequency = ExperienceScenarioRow.frequency
    severity = ExperienceScenarioRow.severity
    in_scope = ExperienceScenarioRow.in_scope
    observation = ExperienceScenarioRow.observation
    weight = ExperienceScenarioRow.weight
