"""Event scenarios (§9, §6.10), and the inputs of those that have a formula."""

from schemas.tables.labels import CONTRACT_TYPE, EVENT_COMPONENT, lob
from schemas.tables.spec import Table, amount, number, share, text
from standre.prescribed.load import prescribed

_FORMULAS = prescribed().formulas
_SCENARIO = text("scenario", "FINMA's code, or the name of an own scenario.")
_RETURN_PERIOD = number("return_period", "In years, where not prescribed.", optional=True, above=0)
_CEDED = share("ceded_share", "Share of the increase that retrocession bears.", optional=True)

TABLES = (
    Table(
        "scenarios",
        "Scenarios with the actuary's severities: for IE1 a row for each model segment hit, for "
        "IE2 one row. A scenario's rows replace all of its computed severities.",
        ("scenario", "segment"),
        (
            _SCENARIO,
            EVENT_COMPONENT,
            _RETURN_PERIOD,
            text("segment", "IE1 model segment. Blank for IE2.", optional=True),
            amount(
                "gross",
                "Gross severity, before any `inward` treaty; needed for IE1.",
                optional=True,
                at_least=0,
            ),
            amount(
                "net",
                "For IE2 the net, discounted severity, which it needs. For IE1 the netgross one; "
                "blank applies the treaties' per-event conditions to the gross.",
                optional=True,
                at_least=0,
            ),
        ),
        optional=True,
    ),
    Table(
        "scenario_programmes",
        "IE1 scenarios computed from the inward programmes that they hit (§9.1).",
        ("scenario", "programme"),
        (
            _SCENARIO,
            text("programme", "A programme of the table programmes."),
            share(
                "loss_share",
                "Share of its maximal loss. Blank is 1, and for HAIL the prescribed share.",
                optional=True,
            ),
            _RETURN_PERIOD,
        ),
        optional=True,
    ),
    Table(
        "fm_exposures",
        "For FM: business written by the end of the current year and not yet earned (§9.1.4).",
        ("lob",),
        (
            lob("Detailed line of business.", "detailed"),
            amount("expected_loss", "Gross and discounted.", at_least=0),
            _CEDED,
        ),
        optional=True,
    ),
    Table(
        "emla_shares",
        "For EMLA: average market shares of the last ten years and the current one (§9.2.2).",
        ("market", "contract_type"),
        (
            text("market", "The liability market.", choices=tuple(_FORMULAS.emla_market_losses)),
            CONTRACT_TYPE,
            share("market_share", "Share of the market's premium."),
            _CEDED,
        ),
        optional=True,
    ),
    Table(
        "boinj_exposures",
        "For BOINJ: bodily injury by country; the largest net reserves count (§9.2.3).",
        ("country",),
        (
            text("country", "Country or region."),
            amount("reserves", "Open claims and their IBNR, gross and discounted.", at_least=0),
            amount("current_year_losses", "Best estimate, gross and discounted.", at_least=0),
            _CEDED,
        ),
        optional=True,
    ),
    Table(
        "retrocessionaires",
        "For RETROR: ceded reserves; the two largest default (§9.2.6).",
        ("retrocessionaire",),
        (
            text("retrocessionaire", "Its name."),
            amount("ceded_reserves", "Discounted.", at_least=0),
            text(
                "rating",
                "On S&P's scale. Blank is `unrated`.",
                optional=True,
                choices=tuple(_FORMULAS.retror_return_periods),
            ),
        ),
        optional=True,
    ),
    Table(
        "natr_reserves",
        "For NATR: open nat cat events of prior years; the largest counts (§9.2.7).",
        ("event",),
        (
            text("event", "Its name."),
            amount("reserves", "Gross and discounted.", at_least=0),
            _CEDED,
        ),
        optional=True,
    ),
)
