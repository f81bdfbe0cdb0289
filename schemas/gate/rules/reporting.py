"""The balance sheet and the reporting portfolio (§3.5, §8.2)."""

from schemas.gate.expectations import at_most, compares, filled
from schemas.gate.rule import Expectations, suite_rule
from standre.balance_sheet.positions import LONGER_TERM


@suite_rule("critical")
def missing_earned_share() -> Expectations:
    """A longer-term position of the balance sheet has no `earned_share`."""
    message = "give the share of {position} that belongs to earned business (§8.2.5.2)."
    yield filled("balance_sheet", "earned_share", message).where(
        compares("position", "IN", list(LONGER_TERM)), compares("amount", "!=", 0)
    )


@suite_rule("warning")
def part_above_whole() -> Expectations:
    """The cyber or contingent business interruption premium exceeds the row's premium."""
    message = "{value:g} million is more than the premium it is part of, {premium:g} million. "
    for column in ("cyber_premium", "contingent_bi_premium"):
        yield at_most("portfolio", column, "premium", message + "Check both.")
