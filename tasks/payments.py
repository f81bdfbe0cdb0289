"""Yield curves, payment patterns and expected payments, as arrays from the case's tables."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from standre.arrays import FloatArray
from standre.prescribed.segments import StandReSegment, roll_up
from standre.yield_curve import YieldCurve
from tasks.pipeline.step import Inputs
from tasks.selection import given

VOLUME_TABLES = {"AER": "aer_reserves", "AEP": "aep_plan"}
SEGMENT_TABLES = {"AER": "aer_segments", "AEP": "aep_segments"}
PAYMENT_TABLES = (*VOLUME_TABLES.values(), *SEGMENT_TABLES.values(), "payment_patterns")


class ExpectedLoss(NamedTuple):
    """A row of aer_reserves or aep_plan."""

    segment: str
    standre: StandReSegment
    amount: float
    inflation_free_share: float


class Payments(NamedTuple):
    loss: ExpectedLoss
    currency: str
    by_year: FloatArray


def yield_curves(inputs: Inputs) -> dict[str, YieldCurve]:
    by_currency = inputs["yield_curves"].sort_values("term").groupby("currency")
    return {
        str(currency): YieldCurve(curve["term"].to_numpy(float), curve["rate"].to_numpy(float))
        for currency, curve in by_currency
    }


def fx_rates(inputs: Inputs) -> dict[str, float]:
    return {inputs.settings.sst_currency: 1.0} | {
        r.currency: r.rate for r in inputs.rows("fx_rates")
    }


def pattern(rows: Iterable[Any]) -> FloatArray:
    """The shares by year from 1; a year without a row has none."""
    shares = {int(row.year): row.share for row in rows}
    return np.array([shares.get(year, 0.0) for year in range(1, max(shares, default=0) + 1)])


def payment_patterns(inputs: Inputs, component: str) -> dict[str, FloatArray]:
    table = inputs["payment_patterns"]
    by_segment = table[table["component"] == component].groupby("segment")
    return {str(segment): pattern(rows.itertuples()) for segment, rows in by_segment}


def expected_losses(inputs: Inputs, component: str) -> list[ExpectedLoss]:
    """The best estimates of AER (§5.6.1), or premium times loss ratio of AEP (§5.6.2)."""
    return [
        ExpectedLoss(
            row.segment,
            roll_up(inputs.prescribed, row.lob, row.region, row.contract_type),
            row.best_estimate if component == "AER" else row.premium * row.loss_ratio,
            given(row.inflation_free_share) or 0.0,
        )
        for row in inputs.rows(VOLUME_TABLES[component])
    ]


def expected_payments(inputs: Inputs, component: str) -> list[Payments]:
    """Each expected loss on its segment's pattern, in the SST currency. Reads `PAYMENT_TABLES`."""
    currencies = {row.segment: row.currency for row in inputs.rows(SEGMENT_TABLES[component])}
    patterns = payment_patterns(inputs, component)
    return [
        Payments(loss, currencies[loss.segment], loss.amount * patterns[loss.segment])
        for loss in expected_losses(inputs, component)
    ]
