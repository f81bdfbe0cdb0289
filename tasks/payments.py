"""Yield curves, payment patterns and expected payments, as arrays from the case's tables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from schemas.tables.inputs.attritional import (
    AepPlanRow,
    AepSegmentRow,
    AerReserveRow,
    AerSegmentRow,
    PaymentPatternRow,
)
from schemas.tables.inputs.market import FxRateRow, YieldCurveRow
from schemas.tables.inputs.reporting import CashFlowPatternRow
from schemas.tables.results.proposals import PatternRow
from schemas.terms import INWARD_SETTINGS, TREATY_RATES, inward_treaties
from standre.arrays import FloatArray
from standre.prescribed.segments import StandReSegment, roll_up
from standre.retrocession.assumed import assumed_shares
from standre.yield_curve import YieldCurve
from tasks.pipeline.step import Inputs
from tasks.selection import given

VOLUME_TABLES = {"AER": "aer_reserves", "AEP": "aep_plan"}
SEGMENT_TABLES = {"AER": "aer_segments", "AEP": "aep_segments"}
PAYMENT_TABLES = (
    *VOLUME_TABLES.values(),
    *SEGMENT_TABLES.values(),
    "patterns",
    TREATY_RATES,
)
PAYMENT_SETTINGS = INWARD_SETTINGS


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
    points = defaultdict(list)
    for row in inputs.rows(YieldCurveRow):
        points[row.currency].append((row.term, row.rate))
    return {
        currency: YieldCurve(*np.array(sorted(points[currency]), dtype=float).T)
        for currency in sorted(points)
    }


def fx_rates(inputs: Inputs) -> dict[str, float]:
    return {inputs.settings.sst_currency: 1.0} | {
        r.currency: r.rate for r in inputs.rows(FxRateRow)
    }


def pattern(rows: Iterable[PaymentPatternRow | PatternRow | CashFlowPatternRow]) -> FloatArray:
    """The shares by year from 1; a year without a row has none."""
    shares = {row.year: row.share for row in rows}
    return np.array([shares.get(year, 0.0) for year in range(1, max(shares, default=0) + 1)])


def payment_patterns(inputs: Inputs, component: str) -> dict[str, FloatArray]:
    by_segment = defaultdict(list)
    for row in inputs.rows(PatternRow, component=component):
        by_segment[row.segment].append(row)
    # The table pads a pattern with zeros to the length of the proposal beside it.
    return {name: np.trim_zeros(pattern(rows), "b") for name, rows in sorted(by_segment.items())}


def parameter_segments(inputs: Inputs, component: str) -> Sequence[AerSegmentRow | AepSegmentRow]:
    return inputs.rows(AerSegmentRow) if component == "AER" else inputs.rows(AepSegmentRow)


def expected_losses(inputs: Inputs, component: str) -> list[ExpectedLoss]:
    """The best estimates of AER (§5.6.1), or premium times loss ratio of AEP (§5.6.2)."""
    rows = inputs.rows(AerReserveRow) if component == "AER" else inputs.rows(AepPlanRow)
    return [
        ExpectedLoss(
            row.segment,
            roll_up(inputs.prescribed, row.lob, row.region, row.contract_type),
            row.best_estimate if isinstance(row, AerReserveRow) else row.premium * row.loss_ratio,
            given(row.inflation_free_share) or 0.0,
        )
        for row in rows
    ]


def expected_payments(inputs: Inputs, component: str) -> list[Payments]:
    """The company's own expected losses on their patterns, in the SST currency.

    A step that calls this declares PAYMENT_TABLES and PAYMENT_SETTINGS.
    """
    losses = expected_losses(inputs, component)
    currencies = {row.segment: row.currency for row in parameter_segments(inputs, component)}
    patterns = payment_patterns(inputs, component)
    return [
        Payments(loss, currencies[loss.segment], loss.amount * patterns[loss.segment])
        for loss in (_assumed(inputs, losses) if component == "AEP" else losses)
    ]


def _assumed(inputs: Inputs, losses: list[ExpectedLoss]) -> list[ExpectedLoss]:
    """Under an inward treaty the plan is the cedant's, of which the company bears a part (§4.7)."""
    model_segment = {row.segment: row.model_segment for row in inputs.rows(AepSegmentRow)}
    means: dict[str, float] = defaultdict(float)
    for loss in losses:
        means[model_segment[loss.segment]] += loss.amount
    shares = assumed_shares(inward_treaties(inputs.settings, inputs[TREATY_RATES]), means)
    return [
        loss._replace(amount=loss.amount * shares[model_segment[loss.segment]]) for loss in losses
    ]
