"""The results of the aggregation (§7)."""

from schemas.tables import columns
from schemas.tables.labels import ATTRITIONAL_COMPONENT
from schemas.tables.row import Row


class RiskRow(Row, table="risk", key=("scope",)):
    """Risk measures at 99%, centred and discounted, losses positive."""

    scope = columns.text("total, gross, PY, CY, AER, AEP, IE1, IE2 or NE.")
    mean = columns.amount("Expected loss.")
    sd = columns.amount("Standard deviation; infinite under an uncapped tail alpha of 2 or less.")
    var = columns.amount("Value at risk.")
    es = columns.amount("Expected shortfall.")
    es_se = columns.amount("Standard error of the expected shortfall from sampling.")


class NetgrossRiskRow(Row, table="netgross_risk", key=("scope",)):
    """The scopes as the sheet Other Data has them (§8.4), discounted."""

    scope = columns.text(
        "total, PY and CY, which are net; AEP, IE1 and NE, net of the layers alone."
    )
    expected_loss = columns.amount("With reinstatement premiums, and without commissions.")
    es = columns.amount("Centred expected shortfall.")


class TreatyRateRow(Row, table="treaty_rates", key=("currency",)):
    """The exchange rates with which the treaties' amounts are converted."""

    currency = columns.text("The currency of a treaty.")
    rate = columns.number("Units of the SST currency for one unit.")


class TreatyRow(Row, table="treaties", key=("treaty",)):
    """What each treaty of the aggregation does. Amounts are not discounted."""

    treaty = columns.text("Its name.")
    expected_recovery = columns.amount("Mean annual recovery.")
    expected_variable_premium = columns.amount("Mean loss-dependent premium, less commissions.")
    inward = columns.boolean("Whether the reinsurer pays the recovery, and gets the premium.")
    attachment_probability = columns.fraction("Chance that it pays anything in the year.")
    exhaustion_probability = columns.fraction(
        "Chance that its annual limit is used up; blank without a limit.", optional=True
    )
    es_relief = columns.amount(
        "Its Euler share of the total ES, a relief positive: discounted and centred. "
        "Blank for an inward treaty. The table relief has the effect of removing it.",
        optional=True,
    )


class AllocationRow(Row, table="allocation", key=("component", "name")):
    """Euler allocation of the total. The rows sum to its mean and its expected shortfall."""

    component = columns.text("AER, IE2, AEP, IE1, NE, or retrocession.")
    name = columns.text("The model segment or outward treaty; `all` for AER and IE2.")
    mean = columns.amount("Expected discounted loss; for a treaty, premium less recovery.")
    es = columns.amount("Its mean in the worst 1% of years of the total, less its mean.")
    share = columns.fraction("Of the total ES; blank if that is 0.", optional=True)


class LineAllocationRow(Row, table="line_allocation", key=("component", "lob", "segment")):
    """The AER and AEP rows of allocation by line of business. They sum to those rows."""

    component = ATTRITIONAL_COMPONENT
    lob = columns.text("StandRe line of business (§3.3).")
    segment = columns.text("Parameter segment.")
    es = columns.amount(
        "Its model segment's contribution, times its share of that segment's variance."
    )
    share = columns.fraction("Of the total ES; blank if that is 0.", optional=True)


class ReliefRow(Row, table="relief", key=("kind", "name")):
    """What removing an outward treaty, or a whole tower, would add to the total ES."""

    kind = columns.text("treaty or tower: two or more layers of one order on the same segments.")
    name = columns.text("The treaty's, or the segments of the tower.")
    tower = columns.text("The tower that it is, or is a layer of.", optional=True)
    relief = columns.amount(
        "The ES without it, less the ES with it; blank if the rest cannot be applied alone.",
        optional=True,
    )
    relief_se = columns.amount("Its standard error, on common random numbers.", optional=True)
    years = columns.integer("Simulated for this difference.")


class SimulationRow(Row, table="simulation", key=("sampling",)):
    """What was simulated."""

    sampling = columns.text("stratified or plain.")
    years = columns.integer("Simulated years, with those that `precision` added.")


class DistributionRow(Row, table="distribution", key=("x",)):
    """The centred one-year result as a discrete distribution, losses negative (§8.1)."""

    x = columns.amount("Result.")
    cdf = columns.fraction("Probability of a result of at most x.", name="F(x)")
