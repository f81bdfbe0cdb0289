"""The balance sheet positions of §8.2.4, and their grouping in §8.2.5.2."""

from collections.abc import Iterable

# Liabilities count positive, assets negative.
LONGER_TERM = {
    "reinsurance_reserves": 1,
    "retro_deposit_liabilities": 1,
    "retro_recoverables": -1,
    "reinsurance_deposits": -1,
}
SHORT_TERM = {
    "retro_premium_liabilities": 1,
    "retro_receivables": -1,
    "premium_receivables": -1,
}


def net_values(positions: Iterable[tuple[str, float, float]]) -> dict[str, float]:
    """Liabilities less assets in each part, from (position, amount, earned share).

    >>> net_values([("reinsurance_reserves", 100, 0.75), ("premium_receivables", 10, 0)])
    {'short_term': -10.0, 'earned': 75.0, 'unearned': 25.0}
    """
    values = {"short_term": 0.0, "earned": 0.0, "unearned": 0.0}
    for position, amount, earned_share in positions:
        if position in SHORT_TERM:
            values["short_term"] += SHORT_TERM[position] * amount
        elif amount:
            values["earned"] += LONGER_TERM[position] * amount * earned_share
            values["unearned"] += LONGER_TERM[position] * amount * (1 - earned_share)
    return values
