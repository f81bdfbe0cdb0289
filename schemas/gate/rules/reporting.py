"""The balance sheet and the reporting portfolio (§3.5, §8.2)."""

from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from standre.balance_sheet.positions import LONGER_TERM


@rule("critical")
def missing_earned_share(case: Evidence) -> Checks:
    """A longer-term position of the balance sheet has no `earned_share`."""
    rows = case["balance_sheet"]
    yield rows.where(rows["position"].isin(list(LONGER_TERM)) & (rows["amount"] != 0)).holds(
        "earned_share",
        rows["earned_share"].notna(),
        "give the share of {position} that belongs to earned business (§8.2.5.2).",
    )


@rule("warning")
def part_above_whole(case: Evidence) -> Checks:
    """The cyber or contingent business interruption premium exceeds the row's premium."""
    rows = case["portfolio"]
    message = "{value:g} million is more than the premium it is part of, {premium:g} million. "
    for column in ("cyber_premium", "contingent_bi_premium"):
        excess = rows[column] - rows["premium"]
        yield rows.between(column, message + "Check both.", high=0, of=excess)
