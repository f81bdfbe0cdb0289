"""The kinds of treaty. Each has a file, and the engine knows it only through `base.py`."""

from standre.retrocession.retro_years import RetroYear
from standre.retrocession.treaties.base import AnnualTreaty, PerEventTreaty, Segment, Treaty
from standre.retrocession.treaties.excess_of_loss import ExcessOfLoss
from standre.retrocession.treaties.quota_share import LossCorridor, ProfitCommission, QuotaShare
from standre.retrocession.treaties.stop_loss import StopLoss

__all__ = [
    "AnnualTreaty",
    "ExcessOfLoss",
    "LossCorridor",
    "PerEventTreaty",
    "ProfitCommission",
    "QuotaShare",
    "RetroYear",
    "Segment",
    "StopLoss",
    "Treaty",
]
