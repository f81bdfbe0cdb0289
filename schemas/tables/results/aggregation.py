"""The results of the aggregation (§7)."""

from schemas.tables.spec import Table, amount, fraction, text

TABLES = (
    Table(
        "risk",
        "Risk measures at 99%, centred and discounted, losses positive.",
        ("scope",),
        (
            text("scope", "total, gross, PY, CY, AER, AEP, IE1, IE2 or NE."),
            amount("mean", "Expected loss."),
            amount("sd", "Standard deviation; infinite under an uncapped tail alpha of 2 or less."),
            amount("var", "Value at risk."),
            amount("es", "Expected shortfall."),
            amount("es_se", "Standard error of the expected shortfall from sampling."),
        ),
    ),
    Table(
        "treaties",
        "What each treaty of the aggregation does. Amounts are not discounted.",
        ("treaty",),
        (
            text("treaty", "Its name."),
            amount("expected_recovery", "Mean annual recovery."),
            amount("expected_variable_premium", "Mean loss-dependent premium, less commissions."),
        ),
    ),
    Table(
        "distribution",
        "The centred one-year result as a discrete distribution, losses negative (§8.1).",
        ("x",),
        (amount("x", "Result."), fraction("F(x)", "Probability of a result of at most x.")),
    ),
)
