"""What the bridge to the expected result needs beyond the model (§2.5.2)."""

from typing import Annotated

from pydantic import Field

from schemas.settings.base import Amount, Section, Share, TreatyName


class Result(Section):
    cost_ratio: Share | None = None
    """Commissions and other acquisition costs over premium, where aep_plan has no cost_ratio."""
    other_costs: Amount = 0.0
    """Administration and overhead of the new business until it has run off, discounted."""
    other_premium: Amount = 0.0
    """Premium without a row in aep_plan, such as of pure nat cat covers, less its commissions."""
    premium_term: Annotated[float, Field(ge=0, le=5)] = 0.5
    """Years from the reference date until premiums and their costs are paid, on average."""
    commissions: dict[TreatyName, Share] = {}
    """By treaty, a fixed commission on its premium. A quota share without one, and without a
    sliding scale, gets the cost ratio of the business that it covers."""
