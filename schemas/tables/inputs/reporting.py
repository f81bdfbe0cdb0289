"""The balance sheet (§8.2), the reporting portfolio (§3.5), and waivers of findings."""

from schemas.tables import columns, headings
from schemas.tables.labels import CONTRACT_TYPE, CURRENCY, HIGH_LEVEL_REGION, OWN_CURRENCY, lob
from schemas.tables.row import Row
from schemas.tables.spec import Renewal
from standre.balance_sheet.positions import LONGER_TERM, SHORT_TERM


class BalanceSheetRow(
    Row, table="balance_sheet", key=("position",), optional=True, subject="balance sheet and MVM"
):
    """The positions of §8.2.4, discounted, assets and liabilities both positive."""

    position = columns.text(
        "The position.", choices=(*LONGER_TERM, *SHORT_TERM), headings=headings.POSITION
    )
    amount = columns.amount("Its value in the SST balance sheet.", headings=headings.AMOUNT)
    earned_share = columns.share(
        "Needed for reserves, recoverables and deposits.",
        optional=True,
        headings=headings.EARNED_SHARE,
    )
    currency = OWN_CURRENCY


class CurrencyShareRow(
    Row,
    table="currency_shares",
    key=("part", "currency"),
    optional=True,
    subject="balance sheet and MVM",
    renewal=Renewal("reviewed"),
):
    """A manual split of a part of the cash flows by currency (§8.2.5). Each part sums to 1."""

    part = columns.text("Which cash flows.", choices=("short_term", "earned", "unearned"))
    currency = CURRENCY
    share = columns.fraction("Its share of the part.", headings=headings.SHARE_OF_A_PART)


class CashFlowPatternRow(
    Row,
    table="cash_flow_patterns",
    key=("part", "currency", "year"),
    optional=True,
    subject="balance sheet and MVM",
    renewal=Renewal("reviewed"),
):
    """A manual payment pattern of longer-term cash flows (§8.2.5). Each sums to 1."""

    part = columns.text("Which cash flows.", choices=("earned", "unearned"))
    currency = CURRENCY
    year = columns.integer(
        "1 is paid at the end of the current year.",
        at_least=1,
        at_most=200,
        headings=headings.PATTERN_YEAR,
    )
    share = columns.fraction("Share paid in that year.", headings=headings.SHARE_OF_A_PART)


class PortfolioRow(Row, table="portfolio", key=("lob", "region", "contract_type"), optional=True):
    """The portfolio by reporting segment, net, nat cat included (§3.5).

    Its premiums decide which scenarios are mandatory.
    """

    lob = lob("Detailed line of business.", "detailed")
    region = HIGH_LEVEL_REGION
    contract_type = CONTRACT_TYPE
    reserves = columns.amount("Best estimate, not discounted.", headings=headings.RESERVES)
    premium = columns.amount(
        "Expected for the current underwriting year.", at_least=0, headings=headings.PREMIUM
    )
    cyber_premium = columns.amount("Of which affirmative cyber.", optional=True, at_least=0)
    contingent_bi_premium = columns.amount(
        "Of which contingent business interruption.", optional=True, at_least=0
    )
    currency = OWN_CURRENCY


class WaiverRow(
    Row,
    table="waivers",
    key=("rule", "table", "subject"),
    optional=True,
    renewal=Renewal("reviewed", by="rule", advice="Remove those that no longer hold."),
):
    """Findings that someone has accepted. They stay in the report and reach the manifest."""

    rule = columns.text("The rule of the finding.")
    table = columns.text("Only its findings on this table.", optional=True)
    subject = columns.text(
        "Only those about this segment, scenario, event, treaty or setting.", optional=True
    )
    name = columns.text("Who accepts it.")
    reason = columns.text("Why it is acceptable.")
