"""Form, references, market data and attritional tables."""

import math

from tests.schemas.gate.faults.parts import (
    FIRE_1,
    LIABILITY,
    NAN,
    second,
    storms,
)

FAULTS = [
    (
        "missing_loss_ratio",
        "aep_history.loss_ratio",
        "has premium in 2020",
        lambda d: d.cell("aep_history", f"{LIABILITY} and year == 2020", loss_ratio=NAN),
    ),
    (
        "unusable_value",
        "aep_plan.premium",
        "blank",
        lambda d: d.cell("aep_plan", LIABILITY, premium=NAN),
    ),
    (
        "unusable_value",
        "aep_plan.premium",
        "too large",
        lambda d: d.cell("aep_plan", LIABILITY, premium=math.inf),
    ),
    ("unusable_value", "aep_plan.lob", "Cars", lambda d: d.cell("aep_plan", LIABILITY, lob="Cars")),
    (
        "unusable_value",
        "aep_history.year",
        "four digits",
        lambda d: d.add("aep_history", ("fire", 25, 9, 0.5)),
    ),
    (
        "out_of_bounds",
        "aep_plan.premium",
        "-3 million is below 0",
        lambda d: d.cell("aep_plan", LIABILITY, premium=-3),
    ),
    (
        "out_of_bounds",
        "fx_rates.rate",
        "above 0",
        lambda d: d.cell("fx_rates", "currency == 'EUR'", rate=0),
    ),
    (
        "out_of_bounds",
        "balance_sheet.earned_share",
        "0.25 for 25%",
        lambda d: d.cell("balance_sheet", "amount == 529", earned_share=85),
    ),
    (
        "duplicate",
        "yield_curves.term",
        "currency CHF, term 3",
        lambda d: d.add("yield_curves", ("CHF", 3, 0.01)),
    ),
    (
        "unknown_reference",
        "aer_reserves.segment",
        "Did you mean US liability?",
        lambda d: d.cell("aer_reserves", LIABILITY, segment="US liabilty"),
    ),
    (
        "unknown_reference",
        "triangles.segment",
        "55 rows",
        lambda d: d.cell("triangles", LIABILITY, segment="{x}"),
    ),
    (
        "unknown_reference",
        "payment_patterns.segment",
        "not in aer_segments",
        lambda d: d.add("payment_patterns", ("AER", "fire", 1, 1)),
    ),
    (
        "unknown_reference",
        "correlations.segment_b",
        "hull",
        lambda d: d.add("correlations", ("AEP", "fire", "hull", 0.5)),
    ),
    (
        "unknown_reference",
        "large_losses.segment",
        "as_if, which is missing",
        lambda d: d.drop("as_if"),
    ),
    (
        "unknown_reference",
        "large_losses.frequency_segment",
        "as_if",
        lambda d: d.cell("large_losses", FIRE_1, frequency_segment="damage"),
    ),
    (
        "unknown_reference",
        "large_losses.aep_segment",
        "aep_segments",
        lambda d: d.cell("large_losses", FIRE_1, aep_segment="property"),
    ),
    (
        "unknown_reference",
        "as_if.model_segment",
        "ie1.segments",
        lambda d: d.cell("as_if", "segment == 'motor'", model_segment="cars"),
    ),
    (
        "unknown_reference",
        "scenarios.segment",
        "ie1.segments",
        lambda d: d.cell("scenarios", "scenario == 'TR'", segment="building"),
    ),
    ("unknown_reference", "programmes.segment", "ie1.segments", second("segment", "hull")),
    (
        "unknown_reference",
        "programme_curves.programme",
        "programmes",
        lambda d: d.add("programme_curves", ("fire", 5, 1, 1, 2)),
    ),
    (
        "unknown_reference",
        "scenario_programmes.programme",
        "programmes",
        lambda d: d.add("scenario_programmes", ("CONC", "fire")),
    ),
    (
        "unknown_reference",
        "event_losses.segment",
        "nat_cat.segments",
        storms("event_losses", ("", "1", "hail", 0.1, 5)),
    ),
    ("missing_volume", "aep_segments.segment", "aep_plan", lambda d: d.drop("aep_plan", LIABILITY)),
    (
        "missing_pattern",
        "aer_segments.segment",
        "no AER rows",
        lambda d: d.drop("payment_patterns", f"{LIABILITY} and component == 'AER'"),
    ),
    (
        "unknown_model_segment",
        "settings.ie1.segments.motor.aep_segment",
        "casualty, property",
        lambda d: d.set("ie1.segments.motor.aep_segment", "fire"),
    ),
    (
        "empty_case",
        "settings.company",
        "nothing to model",
        lambda d: d.drop("aer_segments").drop("aep_segments"),
    ),
    (
        "missing_curve",
        "aer_segments.currency",
        "USD",
        lambda d: d.drop("yield_curves", "currency == 'USD'"),
    ),
    (
        "missing_curve",
        "settings.sst_currency",
        "CHF",
        lambda d: d.drop("yield_curves", "currency == 'CHF'"),
    ),
    (
        "missing_curve",
        "currency_shares.currency",
        "DKK",
        lambda d: d.add("currency_shares", ("earned", "DKK", 1)),
    ),
    (
        "missing_fx_rate",
        "aep_segments.currency",
        "USD",
        lambda d: d.drop("fx_rates", "currency == 'USD'"),
    ),
    (
        "missing_fx_rate",
        "emla_shares.market_share",
        "CHF",
        lambda d: (
            d.set("sst_currency", "EUR")
            .drop("fx_rates", "currency == 'CHF'")
            .add("emla_shares", ("USA", "prop", 0.001))
        ),
    ),
    (
        "ineligible_currency",
        "aer_segments.currency",
        "§3.6",
        lambda d: d.cell("aer_segments", LIABILITY, currency="DKK"),
    ),
    ("sst_currency_rate", "fx_rates.rate", "not 0.9314", lambda d: d.set("sst_currency", "EUR")),
    (
        "curve_gap",
        "yield_curves.term",
        "term 4",
        lambda d: d.drop("yield_curves", "currency == 'USD' and term == 4"),
    ),
    (
        "curve_gap",
        "yield_curves.term",
        "term 1",
        lambda d: d.drop("yield_curves", "currency == 'USD' and term == 1"),
    ),
    (
        "short_curve",
        "aer_segments.currency",
        "ends at term 5",
        lambda d: d.drop("yield_curves", "term > 5"),
    ),
    (
        "pattern_sum",
        "payment_patterns.share",
        "0.9916",
        lambda d: d.drop("payment_patterns", f"{LIABILITY} and component == 'AER' and year == 19"),
    ),
    (
        "pattern_sum",
        "currency_shares.share",
        "sum to 0.9",
        lambda d: d.add("currency_shares", ("earned", "CHF", 0.9)),
    ),
    (
        "pattern_sum",
        "cash_flow_patterns.share",
        "sum to 100",
        lambda d: d.add("cash_flow_patterns", ("earned", "CHF", 1, 100)),
    ),
    (
        "pattern_rounding",
        "currency_shares.share",
        "0.9999",
        lambda d: d.add("currency_shares", ("earned", "CHF", 0.9999)),
    ),
    (
        "triangle_layout",
        "triangles.development",
        "no cell for development 3",
        lambda d: d.drop("triangles", f"{LIABILITY} and origin == 2018 and development == 3"),
    ),
    (
        "triangle_layout",
        "triangles.development",
        "falls in 2026",
        lambda d: d.add("triangles", ("US liability", 2026, 0, 3)),
    ),
    (
        "missing_deviation",
        "aer_segments.cv",
        "small books",
        lambda d: d.cell("aer_segments", "", cv=NAN),
    ),
    (
        "missing_deviation",
        "aep_segments.loss_ratio_sd",
        "fire",
        lambda d: d.cell("aep_segments", "", loss_ratio_sd=NAN),
    ),
    (
        "half_outside_data",
        "aep_segments.outside_volume",
        "both",
        lambda d: d.cell("aep_segments", LIABILITY, outside_volume=50),
    ),
    (
        "correlation_pair",
        "correlations.segment_b",
        "itself",
        lambda d: d.add("correlations", ("AEP", "fire", "fire", 0.5)),
    ),
    (
        "correlation_pair",
        "correlations.segment_b",
        "both orders",
        lambda d: d.add(
            "correlations", ("AEP", "fire", "employers", 0.5), ("AEP", "employers", "fire", 0.5)
        ),
    ),
]
