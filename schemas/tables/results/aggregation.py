"""The results of the aggregation (§7)."""

from schemas.tables.spec import Table, amount, boolean, fraction, integer, text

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
            boolean("inward", "Whether the reinsurer pays the recovery, and gets the premium."),
            fraction("attachment_probability", "Chance that it pays anything in the year."),
            fraction(
                "exhaustion_probability",
                "Chance that its annual limit is used up; blank without a limit.",
                optional=True,
            ),
            amount(
                "es_relief",
                "Its Euler share of the total ES, a relief positive: discounted and centred. "
                "Blank for an inward treaty.",
                optional=True,
            ),
        ),
    ),
    Table(
        "allocation",
        "Euler allocation of the total. The rows sum to its mean and its expected shortfall.",
        ("component", "name"),
        (
            text("component", "AER, IE2, AEP, IE1, NE, or retrocession."),
            text("name", "The model segment or outward treaty; `all` for AER and IE2."),
            amount("mean", "Expected discounted loss; for a treaty, premium less recovery."),
            amount("es", "Its mean in the worst 1% of years of the total, less its mean."),
            fraction("share", "Of the total ES; blank if that is 0.", optional=True),
        ),
    ),
    Table(
        "simulation",
        "What was simulated.",
        ("sampling",),
        (
            text("sampling", "stratified or plain."),
            integer("years", "Simulated years, with those that `precision` added."),
        ),
    ),
    Table(
        "distribution",
        "The centred one-year result as a discrete distribution, losses negative (§8.1).",
        ("x",),
        (amount("x", "Result."), fraction("F(x)", "Probability of a result of at most x.")),
    ),
)
