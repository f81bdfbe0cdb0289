"""The inflation scenarios."""

from typing import Any

import numpy as np

from schemas.tables.inputs.attritional import AepSegmentRow
from standre.arrays import FloatArray
from standre.errors import InputError
from standre.prescribed.load import InflationShock
from standre.scenarios.inflation import inflation_impact
from standre.yield_curve import YieldCurve
from tasks.aggregation.model import MODEL_SETTINGS
from tasks.events.expected_losses import EVENT_LOSS_TABLES, expected_event_losses
from tasks.payments import (
    PAYMENT_SETTINGS,
    PAYMENT_TABLES,
    Payments,
    expected_payments,
    payment_patterns,
    yield_curves,
)
from tasks.pipeline.step import Inputs, Outputs, step

_ALWAYS_COUNTED = ("AER", "AEP")
# What is left out is immaterial below this share of the payments.
_IMMATERIAL = 0.01


@step(
    reads=("yield_curves", "event_scenarios", *PAYMENT_TABLES, *EVENT_LOSS_TABLES),
    settings=(
        "scenarios.inflation",
        "attritional.years",
        "mvm.urr",
        "mvm.urr_spec",
        *PAYMENT_SETTINGS,
        *MODEL_SETTINGS,
    ),
    writes=("inflation_scenarios", "inflation_parts"),
)
def inflation_scenarios(inputs: Inputs) -> Outputs:
    """INFL A and INFL B on the expected payments (§9.2.1)."""
    figures, options = inputs.prescribed, inputs.settings.scenarios.inflation
    parts, curves = _payments(inputs), yield_curves(inputs)
    rows, part_rows = [], []
    for code, shock in figures.inflation.items():
        impacts = {part: _impacts(inputs, each, curves, shock) for part, each in parts.items()}
        severity = sum(each for part in parts if _counts(inputs, part) for each in impacts[part])
        entry = figures.scenarios[code]
        return_period = options.return_period or entry.return_period
        assert return_period is not None
        rows.append(
            {
                "scenario": code,
                "model_segment": "all",
                "component": entry.component,
                "kind": entry.kind,
                "frequency": 1 / return_period,
                "net": severity,
                "computed": severity,
                "source": "computed",
            }
        )
        part_rows += [
            {
                "scenario": code,
                "part": part,
                "payments": sum(stream.by_year.sum() for stream in streams),
                "impact": sum(impacts[part]),
                "counted": _counts(inputs, part),
            }
            for part, streams in parts.items()
        ]
    inputs.log(f"INFL covers {', '.join(part for part in parts if _counts(inputs, part))}")
    if not set(figures.inflation) <= set(inputs["event_scenarios"]["scenario"]):
        _report_scope(inputs, [row for row in part_rows if row["scenario"] == rows[0]["scenario"]])
    return {"inflation_scenarios": rows, "inflation_parts": part_rows}


def _counts(inputs: Inputs, part: str) -> bool:
    return inputs.settings.scenarios.inflation.whole or part in _ALWAYS_COUNTED


def _impacts(
    inputs: Inputs, streams: list[Payments], curves: dict[str, YieldCurve], shock: InflationShock
) -> list[float]:
    factors = inputs.prescribed.impact_factors
    return [
        inflation_impact(
            by_year * (1 - loss.inflation_free_share),
            factors[loss.standre.lob][loss.standre.contract_type],
            curves[currency],
            shock,
        )
        for loss, currency, by_year in streams
        if by_year.any()
    ]


def _payments(inputs: Inputs) -> dict[str, list[Payments]]:
    """All that §9.2.1 covers, by part."""
    options, plan = inputs.settings.scenarios.inflation, expected_payments(inputs, "AEP")
    parts = {
        "AER": _scaled(expected_payments(inputs, "AER"), options.aer_factor),
        "AEP": _scaled(plan, options.aep_factor),
        "large losses": _large_losses(inputs, plan),
        "unexpired risk": _unexpired_risk(inputs, plan),
    }
    losses = [stream for streams in parts.values() for stream in streams]
    # Expenses rise with prices even where a contract's losses do not.
    expenses = [s._replace(loss=s.loss._replace(inflation_free_share=0.0)) for s in losses]
    return parts | {"expenses": _scaled(expenses, options.expense_share or 0.0)}


def _scaled(streams: list[Payments], factor: float) -> list[Payments]:
    return [stream._replace(by_year=factor * stream.by_year) for stream in streams]


def _large_losses(inputs: Inputs, plan: list[Payments]) -> list[Payments]:
    """IE1 and NE have no lines, currencies or patterns, so they borrow their AEP segment's."""
    model_segment = {row.segment: row.model_segment for row in inputs.rows(AepSegmentRow)}
    streams, patterns = [], payment_patterns(inputs, "AEP")
    for name, amount in expected_event_losses(inputs).items():
        own = [stream for stream in plan if model_segment[stream.loss.segment] == name]
        streams += _spread(inputs, amount, own or plan, patterns)
    return streams


def _unexpired_risk(inputs: Inputs, plan: list[Payments]) -> list[Payments]:
    """Its payments have the plan's mix and start at the end of the year that earns them."""
    if inputs.settings.attritional.years == "underwriting":  # AER and AEP then hold it already.
        return []
    streams, patterns = [], payment_patterns(inputs, "AEP")
    for part in (inputs.settings.mvm.urr, inputs.settings.mvm.urr_spec):
        if part is None:
            continue
        earned = np.array([0.0, *part.earning_pattern])
        for stream in _spread(inputs, part.best_estimate, plan, patterns):
            paid: FloatArray = stream.by_year
            if part.payment_pattern:
                paid = paid.sum() * np.array(part.payment_pattern)
            streams.append(stream._replace(by_year=np.convolve(earned, paid)))
    return streams


def _spread(
    inputs: Inputs, amount: float, like: list[Payments], patterns: dict[str, FloatArray]
) -> list[Payments]:
    """An amount over rows of the plan, by their losses or else evenly, on their patterns."""
    if amount and not like and inputs.settings.scenarios.inflation.whole:
        raise InputError(
            "large losses and unexpired risk take their lines and patterns from aep_plan, which is "
            "empty. Give it a row for the business, if need be with a premium of 0.",
            table="settings",
            column="scenarios.inflation.whole",
        )
    total = sum(stream.loss.amount for stream in like)
    shares = [stream.loss.amount / total if total else 1 / len(like) for stream in like]
    return [
        stream._replace(by_year=amount * share * patterns[stream.loss.segment])
        for stream, share in zip(like, shares, strict=True)
    ]


def _report_scope(inputs: Inputs, parts: list[dict[str, Any]]) -> None:
    """What the scenario leaves out, or may count twice. `parts` are one scenario's."""
    options, code = inputs.settings.scenarios.inflation, parts[0]["scenario"]
    place = {"table": "settings", "column": "scenarios.inflation.whole"}
    further = [row for row in parts if row["part"] not in _ALWAYS_COUNTED]
    is_material = sum(row["payments"] for row in further) > _IMMATERIAL * sum(
        row["payments"] for row in parts
    )
    if not options.whole and options.aep_factor <= 1 and is_material:
        inputs.warn(
            "inflation_incomplete",
            "INFL leaves out the large losses, unexpired risk and expenses that §9.2.1 covers. "
            f"With them {code} would be {sum(row['impact'] for row in parts):.4g}, not "
            f"{sum(row['impact'] for row in parts if row['counted']):.4g}. Set this to true, or "
            "allow for them in aep_factor.",
            **place,
        )
    elif not options.whole and options.expense_share:
        message = "expense_share has no effect unless this is true. Set it, or remove that."
        inputs.warn("inflation_expenses_unused", message, **place)
    elif options.whole and options.aep_factor > 1:
        inputs.warn(
            "inflation_counted_twice",
            f"INFL now covers large losses and unexpired risk, for which the aep_factor of "
            f"{options.aep_factor:g} may already allow. Remove the factor, or waive this with what "
            "it stands for.",
            **place,
        )
    elif options.whole and options.expense_share is None:
        inputs.note(
            "inflation_without_expenses",
            "INFL covers only the expenses that the losses include. Give any others as a share of "
            "the losses, or 0 if there are none (§9.2.1).",
            table="settings",
            column="scenarios.inflation.expense_share",
        )
