"""Treaties, and the retro years that they belong to (§4.3, §4.6, §7.5).

Each kind of treaty has a file here. Importing it is what makes the kind known to cases.
"""

from schemas.settings.treaties.base import (
    KINDS,
    AnnualTerms,
    PerEventTerms,
    Terms,
    TreatyTerms,
    any_kind,
    treaty_kind,
)
from schemas.settings.treaties.excess_of_loss import XolTerms
from schemas.settings.treaties.quota_share import QuotaShareTerms
from schemas.settings.treaties.retro_years import RetroYears
from schemas.settings.treaties.stop_loss import StopLossTerms

TREATY_LISTS = ("inward", "retrocession")

__all__ = [
    "KINDS",
    "TREATY_LISTS",
    "AnnualTerms",
    "PerEventTerms",
    "QuotaShareTerms",
    "RetroYears",
    "StopLossTerms",
    "Terms",
    "TreatyTerms",
    "XolTerms",
    "any_kind",
    "treaty_kind",
]
