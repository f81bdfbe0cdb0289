"""The challengers' answers, beside the standard's."""

from schemas.tables.spec import Table, amount, boolean, number, text

TABLES = (
    Table(
        "selected_parameters",
        "Parameters of the challengers that the case selects; they replace the standard's.",
        ("parameter", "segment"),
        (
            text("challenger", "The method."),
            text(
                "parameter",
                "aer.cv or aep.loss_ratio_sd (by parameter segment); ie1.frequency or "
                "ie1.frequency_variance (segment `all`); ie1.segment_frequency (of a model segment "
                "without experience, added to the frequency); ie1.alpha_initial or ie1.alpha_tail "
                "(by model segment); programme.expected_loss (segment `programme/contract`).",
            ),
            text("segment", "What it belongs to."),
            number("value", "The parameter."),
        ),
    ),
    Table(
        "challengers",
        "Each challenger's parameter beside the standard's, and the ES that it would give.",
        ("challenger", "parameter", "segment"),
        (
            text("challenger", "The method."),
            text("parameter", "What it estimates."),
            text("segment", "What it belongs to."),
            number("standard", "The standard's value.", optional=True),
            number("value", "The challenger's value."),
            amount("es", "Total ES with this challenger.", optional=True),
            boolean("selected", "Whether the run uses it."),
        ),
    ),
)
