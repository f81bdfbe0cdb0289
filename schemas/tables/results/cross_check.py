"""The calculation without sampling."""

from schemas.tables.spec import Table, amount, text

TABLES = (
    Table(
        "cross_check",
        "Each expected shortfall of `risk`, beside one that is computed without sampling.",
        ("scope",),
        (
            text("scope", "As in risk."),
            amount("simulated", "The centred expected shortfall of risk."),
            amount("es_se", "Its standard error."),
            amount("exact", "The same without sampling, where that is possible.", optional=True),
            amount("exact_error", "The numerical error of exact.", optional=True),
            amount("difference", "Simulated less exact.", optional=True),
            amount("tolerance", "The largest difference that both errors explain.", optional=True),
            text("method", "How exact was computed.", optional=True),
            text("reason", "Why there is no exact value.", optional=True),
        ),
    ),
)
