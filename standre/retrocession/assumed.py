"""What inward treaties leave to the reinsurer of a cedant's expected attritional losses (§4.7)."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from standre.retrocession.treaties import AnnualTreaty, Treaty


def assumed_shares(inward: Sequence[Treaty], means: Mapping[str, float]) -> dict[str, float]:
    """By AEP model segment, the reinsurer's expected loss for one unit of the segment's `means`.

    A segment that no annual treaty covers is the reinsurer's own.

    >>> from standre.retrocession.treaties import QuotaShare
    >>> treaty = QuotaShare(name="QS", segments=("motor",), share=0.25)
    >>> assumed_shares([treaty], {"motor": 400.0, "fire": 50.0})
    {'motor': 0.25, 'fire': 1.0}
    """
    annual = sorted((t for t in inward if isinstance(t, AnnualTreaty)), key=lambda t: t.order)
    shares: dict[str, float] = {}
    for _, stage in groupby(annual, key=lambda treaty: treaty.order):
        before = dict(shares)
        for treaty in stage:
            subject = sum(means.get(name, 0.0) for name in treaty.segments)
            for name in treaty.segments:
                share = treaty.expected_share(subject, left=1 - before.get(name, 0.0))
                shares[name] = shares.get(name, 0.0) + share
    return {name: shares.get(name, 1.0) for name in means}
