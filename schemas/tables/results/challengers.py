"""The challengers' answers, beside the standard's."""

from schemas.tables.spec import Table, amount, boolean, number, text

_CHALLENGER = text("challenger", "The method.")
_SEGMENT = text("segment", "What it belongs to.")
_ESTIMATES = (
    _CHALLENGER,
    text(
        "parameter",
        "aer.cv or aep.loss_ratio_sd (by parameter segment); ie1.frequency or "
        "ie1.frequency_variance (segment `all`); ie1.segment_frequency (of a model segment "
        "without experience, added to the frequency); ie1.alpha_initial or ie1.alpha_tail "
        "(by model segment); programme.expected_loss (segment `programme/contract`).",
    ),
    _SEGMENT,
    number("value", "The parameter."),
)

TABLES = (
    Table(
        "selected_parameters",
        "Parameters of the challengers that the case selects; they replace the standard's.",
        ("parameter", "segment"),
        _ESTIMATES,
    ),
    Table(
        "challenger_estimates",
        "Parameters of every challenger that the case has data for.",
        ("challenger", "parameter", "segment"),
        _ESTIMATES,
    ),
    Table(
        "challengers",
        "Each challenger's parameter beside the standard's, and the ES that it would give; and "
        "figures for comparison only.",
        ("challenger", "parameter", "segment"),
        (
            _CHALLENGER,
            text("parameter", "What it estimates."),
            _SEGMENT,
            number("standard", "The value without this challenger.", optional=True),
            number("value", "The challenger's value."),
            amount("es", "Total ES with all of this challenger's parameters.", optional=True),
            boolean("selected", "Whether the run uses it."),
            amount("es_se", "Standard error of that ES less the run's.", optional=True),
        ),
    ),
    Table(
        "reserve_errors",
        "Standard errors of the CL-BF benchmark, over the whole run-off (Mack) and over one year.",
        ("segment", "origin"),
        (
            text("segment", "AER parameter segment."),
            text("origin", "Origin year, or `all`."),
            amount("reserve", "Ultimate less paid."),
            amount("ultimate_sd", "Over the whole run-off."),
            amount("ultimate_process_sd", "Its part from the randomness of future losses."),
            amount("ultimate_parameter_sd", "Its part from estimating the parameters."),
            amount("one_year_sd", "Of next year's re-estimate."),
            amount("one_year_process_sd", "Its part from the randomness of future losses."),
            amount("one_year_parameter_sd", "Its part from estimating the parameters."),
        ),
    ),
)
