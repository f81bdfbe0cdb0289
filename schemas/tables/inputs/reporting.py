"""The balance sheet (§8.2), the reporting portfolio (§3.5), and waivers of findings."""

from schemas.tables.labels import CONTRACT_TYPE, CURRENCY, HIGH_LEVEL_REGION, lob
from schemas.tables.spec import Table, amount, fraction, integer, share, text
from standre.balance_sheet.positions import LONGER_TERM, SHORT_TERM

TABLES = (
    Table(
        "balance_sheet",
        "The positions of §8.2.4, discounted, assets and liabilities both positive.",
        ("position",),
        (
            text("position", "The position.", choices=(*LONGER_TERM, *SHORT_TERM)),
            amount("amount", "Its value in the SST balance sheet."),
            share("earned_share", "Needed for reserves, recoverables and deposits.", optional=True),
        ),
        optional=True,
    ),
    Table(
        "currency_shares",
        "A manual split of a part of the cash flows by currency (§8.2.5). Each part sums to 1.",
        ("part", "currency"),
        (
            text("part", "Which cash flows.", choices=("short_term", "earned", "unearned")),
            CURRENCY,
            fraction("share", "Its share of the part."),
        ),
        optional=True,
    ),
    Table(
        "cash_flow_patterns",
        "A manual payment pattern of longer-term cash flows (§8.2.5). Each sums to 1.",
        ("part", "currency", "year"),
        (
            text("part", "Which cash flows.", choices=("earned", "unearned")),
            CURRENCY,
            integer("year", "1 is paid at the end of the current year.", at_least=1, at_most=200),
            fraction("share", "Share paid in that year."),
        ),
        optional=True,
    ),
    Table(
        "portfolio",
        "The portfolio by reporting segment, net, nat cat included (§3.5). Its premiums decide "
        "which scenarios are mandatory.",
        ("lob", "region", "contract_type"),
        (
            lob("Detailed line of business.", "detailed"),
            HIGH_LEVEL_REGION,
            CONTRACT_TYPE,
            amount("reserves", "Best estimate, not discounted."),
            amount("premium", "Expected for the current underwriting year.", at_least=0),
            amount("cyber_premium", "Of which affirmative cyber.", optional=True, at_least=0),
            amount(
                "contingent_bi_premium",
                "Of which contingent business interruption.",
                optional=True,
                at_least=0,
            ),
        ),
        optional=True,
    ),
    Table(
        "waivers",
        "Findings that someone has accepted. They stay in the report and reach the manifest.",
        ("rule", "table", "subject"),
        (
            text("rule", "The rule of the finding."),
            text("table", "Only its findings on this table.", optional=True),
            text(
                "subject",
                "Only those about this segment, scenario, event, treaty or setting.",
                optional=True,
            ),
            text("name", "Who accepts it."),
            text("reason", "Why it is acceptable."),
        ),
        optional=True,
    ),
)
