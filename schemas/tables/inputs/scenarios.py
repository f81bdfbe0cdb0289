"""Event scenarios (§9, §6.10), and the inputs of those that have a formula."""

from dataclasses import replace

from schemas import references
from schemas.tables import columns, headings
from schemas.tables.inputs.events import AS_IF_SEGMENT, CONTRACT_EVENTS
from schemas.tables.labels import CONTRACT_TYPE, EVENT_COMPONENT, OWN_CURRENCY, lob
from schemas.tables.row import Row
from schemas.tables.spec import Renewal
from standre.prescribed.load import prescribed

_FORMULAS = prescribed().formulas
_SCENARIO = columns.text(
    "FINMA's code, or the name of an own scenario.", headings=headings.SCENARIO
)
_RETURN_PERIOD = columns.number(
    "In years, where not prescribed.", optional=True, above=0, headings=headings.RETURN_PERIOD
)
_CEDED = columns.share(
    "Share of the increase that retrocession bears.", optional=True, headings=headings.CEDED_SHARE
)


class ScenarioRow(
    Row, table="scenarios", key=("scenario", "segment"), optional=True, subject="scenarios"
):
    """Scenarios with the actuary's severities: for IE1 a row for each model segment hit, for IE2
    one row. A scenario's rows replace all of its computed severities.
    """

    scenario = _SCENARIO
    component = EVENT_COMPONENT
    return_period = _RETURN_PERIOD
    segment = columns.text(
        "IE1 model segment. Blank for IE2.",
        optional=True,
        refers_to=(references.IE1_SEGMENT.in_rows_of("IE1"),),
        headings=headings.SCENARIO_SEGMENT,
    )
    gross = columns.amount(
        "Gross severity, before any `inward` treaty; needed for IE1.",
        optional=True,
        at_least=0,
        headings=headings.GROSS,
    )
    net = columns.amount(
        "For IE2 the net, discounted severity, which it needs. For IE1 the netgross one; "
        "blank applies the treaties' per-event conditions to the gross.",
        optional=True,
        at_least=0,
        headings=headings.NET,
    )
    currency = OWN_CURRENCY
    contract_events = CONTRACT_EVENTS
    as_if_segment = AS_IF_SEGMENT


class ScenarioProgrammeRow(
    Row,
    table="scenario_programmes",
    key=("scenario", "programme"),
    optional=True,
    subject="scenarios",
    renewal=Renewal("reviewed"),
):
    """IE1 scenarios computed from the inward programmes that they hit (§9.1)."""

    scenario = replace(_SCENARIO, refers_to=(references.SCENARIO.if_defined(),))
    programme = columns.text(
        "A programme of the table programmes.",
        refers_to=(references.PROGRAMME,),
        headings=headings.PROGRAMME,
    )
    loss_share = columns.share(
        "Share of its maximal loss. Blank is 1, and for HAIL the prescribed share.", optional=True
    )
    return_period = _RETURN_PERIOD
    contract_event = columns.integer(
        "For the netgross basis: the scenario's programmes with the same number here are one "
        "contract event, and bear one retention (§6.9.1.1). Blank is 1.",
        optional=True,
        at_least=1,
    )


class FmExposureRow(Row, table="fm_exposures", key=("lob",), optional=True, subject="scenarios"):
    """For FM: business written by the end of the current year and not yet earned (§9.1.4)."""

    lob = lob("Detailed line of business.", "detailed")
    expected_loss = columns.amount(
        "Gross and discounted.", at_least=0, headings=headings.EXPECTED_LOSS
    )
    ceded_share = _CEDED
    currency = OWN_CURRENCY


class EmlaShareRow(
    Row,
    table="emla_shares",
    key=("market", "contract_type"),
    optional=True,
    subject="scenarios",
    renewal=Renewal("reviewed"),
):
    """For EMLA: average market shares of the last ten years and the current one (§9.2.2)."""

    market = columns.text(
        "The liability market.",
        choices=tuple(_FORMULAS.emla_market_losses),
        headings=headings.MARKET,
    )
    contract_type = CONTRACT_TYPE
    market_share = columns.share("Share of the market's premium.", headings=headings.MARKET_SHARE)
    ceded_share = _CEDED


class BoinjExposureRow(
    Row, table="boinj_exposures", key=("country",), optional=True, subject="scenarios"
):
    """For BOINJ: bodily injury by country; the largest net reserves count (§9.2.3)."""

    country = columns.text("Country or region.", headings=headings.COUNTRY)
    reserves = columns.amount(
        "Open claims and their IBNR, gross and discounted.", at_least=0, headings=headings.RESERVES
    )
    current_year_losses = columns.amount("Best estimate, gross and discounted.", at_least=0)
    ceded_share = _CEDED
    currency = OWN_CURRENCY


class RetrocessionaireRow(
    Row, table="retrocessionaires", key=("retrocessionaire",), optional=True, subject="scenarios"
):
    """For RETROR: ceded reserves; the two largest default (§9.2.6)."""

    retrocessionaire = columns.text("Its name.", headings=headings.RETROCESSIONAIRE)
    ceded_reserves = columns.amount("Discounted.", at_least=0, headings=headings.CEDED_RESERVES)
    rating = columns.text(
        "On S&P's scale. Blank is `unrated`.",
        optional=True,
        choices=tuple(_FORMULAS.retror_return_periods),
        headings=headings.RATING,
    )
    currency = OWN_CURRENCY


class NatrReserveRow(
    Row, table="natr_reserves", key=("event",), optional=True, subject="scenarios"
):
    """For NATR: open nat cat events of prior years; the largest counts (§9.2.7)."""

    event = columns.text("Its name.", headings=headings.EVENT)
    reserves = columns.amount("Gross and discounted.", at_least=0, headings=headings.RESERVES)
    ceded_share = _CEDED
    currency = OWN_CURRENCY
