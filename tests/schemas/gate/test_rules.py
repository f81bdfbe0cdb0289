"""Each rule against a fault of its kind in `worked`, which has no finding of its own."""

import math
from pathlib import Path

import pytest

from schemas.gate.catalogue import RULES
from schemas.gate.evidence import Evidence
from schemas.gate.suites import validate

NAN = math.nan
LIABILITY, FIRE_1 = "segment == 'US liability'", "event == 'fire 001'"
LAYER = ("fire", "layer 1", "Property", "damage", "xol", 10, 20, 0.3, 2)
SECOND = ("fire", "layer 2", "Property", "damage", "xol", 30, 20, 0.3, 1)
STORM = {"aep_segment": "property"}
CURVE = STORM | {"frequency": 0.1, "threshold": 5, "alpha_initial": 1, "alpha_tail": 2}
GROUPS = "ie1.co_occurrence.groups"


def thousandfold(values):
    return values * 1000


def thousandth(values):
    return values / 1000


def second(column, value):
    names = ("lob", "segment", "kind", "attachment", "cover", "share", "expected_loss")
    row = dict(zip(("programme", "contract", *names), SECOND, strict=True)) | {column: value}
    return lambda d: d.add("programmes", LAYER, row)


def storms(*rows):
    return lambda d: d.set("nat_cat.segments", {"storm": STORM, "flood": STORM}).add(*rows)


# The rule, the place of its finding, a part of the message, and the fault.
FAULTS = [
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
    (
        "impossible_year",
        "large_losses.reporting_year",
        "2014 is before the year of the loss, 2015",
        lambda d: d.cell("large_losses", FIRE_1, reporting_year=2014),
    ),
    (
        "impossible_year",
        "large_losses.reporting_year",
        "end of 2025",
        lambda d: d.cell("large_losses", FIRE_1, reporting_year=2026),
    ),
    (
        "impossible_year",
        "large_losses.year",
        "end of 2025",
        lambda d: d.cell("large_losses", FIRE_1, year=2026, reporting_year=2026),
    ),
    (
        "impossible_year",
        "aep_history.year",
        "2026",
        lambda d: d.add("aep_history", ("fire", 2026, 9, 0.5)),
    ),
    (
        "impossible_year",
        "aer_history.origin",
        "2026",
        lambda d: d.add("aer_history", ("US auto", 2026, 9, 0)),
    ),
    (
        "impossible_year",
        "settings.ie1.observation_period",
        "2026",
        lambda d: d.set("ie1.observation_period", (2015, 2026)),
    ),
    *(
        (
            "inconsistent_event",
            f"large_losses.{column}",
            "fire 001",
            lambda d, c=column, v=value: d.cell(
                "large_losses", FIRE_1, frequency_segment="building"
            ).cell("large_losses", f"{FIRE_1} and segment == 'contents'", **{c: v}),
        )
        for column, value in {
            "year": 2016,
            "reporting_year": 2016,
            "use": "nat_cat",
            "frequency_segment": "contents",
        }.items()
    ),
    (
        "inconsistent_as_if",
        "as_if.model_segment",
        "building",
        lambda d: d.cell("as_if", "segment == 'building' and year == 2020", model_segment="motor"),
    ),
    (
        "missing_as_if",
        "as_if.year",
        "no row for 2019, 2026",
        lambda d: d.drop("as_if", "segment == 'motor' and year in (2019, 2026)"),
    ),
    (
        "missing_as_if",
        "as_if.reporting_threshold",
        "motor in 2019",
        lambda d: d.cell("as_if", "segment == 'motor' and year == 2019", reporting_threshold=NAN),
    ),
    (
        "threshold_below_reporting",
        "settings.ie1.segments.motor.threshold",
        "3.3798 million gross",
        lambda d: d.set("ie1.segments.motor.threshold", 3.3),
    ),
    (
        "loss_outside_period",
        "large_losses.year",
        "2015 is outside",
        lambda d: d.set("ie1.observation_period", (2016, 2025)),
    ),
    (
        "old_observation_period",
        "settings.ie1.observation_period",
        "ends in 2024",
        lambda d: d.set("ie1.observation_period", (2015, 2024)),
    ),
    (
        "no_current_exposure",
        "as_if.exposure",
        "motor",
        lambda d: d.cell("as_if", "segment == 'motor' and year == 2026", exposure=0),
    ),
    ("inconsistent_programme", "programmes.lob", "Motor", second("lob", "Motor Hull")),
    ("inconsistent_programme", "programmes.segment", "motor", second("segment", "motor")),
    ("inconsistent_programme", "programmes.subject_share", "0.7", second("subject_share", 0.7)),
    ("contract_attachment", "programmes.attachment", "needs", second("attachment", NAN)),
    ("contract_attachment", "programmes.attachment", "has no", second("kind", "quota_share")),
    (
        "missing_hail_share",
        "scenario_programmes.loss_share",
        "Credit and Surety",
        lambda d: d.add("programmes", (*LAYER[:2], "Credit", *LAYER[3:])).add(
            "scenario_programmes", ("HAIL", "fire")
        ),
    ),
    (
        "scenario_component",
        "scenarios.component",
        "TF to IE2",
        lambda d: d.cell("scenarios", "scenario == 'TF'", component="IE1"),
    ),
    (
        "scenario_component",
        "scenarios.component",
        "two names",
        lambda d: d.add("scenarios", ("warehouse fire", "IE2", 60, "", NAN, 5)),
    ),
    (
        "scenario_component",
        "scenario_programmes.scenario",
        "IE2",
        lambda d: d.add("scenario_programmes", ("FM", "fire")),
    ),
    (
        "scenario_severity",
        "scenarios.gross",
        "gross",
        lambda d: d.cell("scenarios", "scenario == 'TR'", gross=NAN, net=2),
    ),
    (
        "scenario_severity",
        "scenarios.segment",
        "name the",
        lambda d: d.cell("scenarios", "scenario == 'TR'", segment=""),
    ),
    (
        "scenario_severity",
        "scenarios.net",
        "net",
        lambda d: d.cell("scenarios", "scenario == 'TF'", gross=9, net=NAN),
    ),
    (
        "scenario_severity",
        "scenarios.segment",
        "no segments",
        lambda d: d.cell("scenarios", "scenario == 'TF'", segment="motor"),
    ),
    (
        "scenario_severity",
        "scenarios.segment",
        "two rows for damage",
        lambda d: d.set("ie1.segments", {"damage": STORM}).add(
            "scenarios", ("TR", "IE1", NAN, "", 4)
        ),
    ),
    (
        "return_period",
        "scenarios.return_period",
        "court ruling",
        lambda d: d.cell("scenarios", "net == 67.5", return_period=NAN),
    ),
    (
        "return_period",
        "scenarios.return_period",
        "RETROR",
        lambda d: d.add("scenarios", ("RETROR", "IE2", NAN, "", NAN, 9)),
    ),
    (
        "return_period",
        "scenario_programmes.return_period",
        "DROU",
        lambda d: d.add("scenario_programmes", ("DROU", "fire")),
    ),
    (
        "return_period",
        "scenarios.return_period",
        "50 here and of 60",
        lambda d: d.cell("scenarios", "gross == 12.1", return_period=50),
    ),
    (
        "scenario_exemption",
        "settings.scenarios.not_applicable.1",
        "Did you mean CYBR?",
        lambda d: d.set("scenarios.not_applicable", ["MA", "CYBER"]),
    ),
    (
        "scenario_exemption",
        "settings.scenarios.covered_by_nat_cat.0",
        "no nat_cat.segments",
        lambda d: d.set("scenarios.covered_by_nat_cat", ["HAIL"]),
    ),
    (
        "scenario_exemption",
        "settings.scenarios.covered_by_nat_cat.0",
        "an IE1 scenario",
        lambda d: d.set("scenarios.covered_by_nat_cat", ["TF"]),
    ),
    (
        "nearly_a_code",
        "scenarios.scenario",
        "ENERG",
        lambda d: d.add("scenarios", ("ENRG", "IE1", 50, "damage", 9)),
    ),
    (
        "net_above_gross",
        "scenarios.net",
        "2.3 million gross",
        lambda d: d.cell("scenarios", "scenario == 'TR'", net=3),
    ),
    (
        "nat_cat_source",
        "settings.nat_cat.segments.flood",
        "no losses",
        storms("event_losses", ("", "1", "storm", 0.1, 5)),
    ),
    (
        "nat_cat_source",
        "settings.nat_cat.segments.storm",
        "twice",
        lambda d: d.set("nat_cat.segments", {"storm": CURVE}).add(
            "year_losses", ("", "1", "1", "storm", 5, 0.1)
        ),
    ),
    (
        "event_rate",
        "event_losses.rate",
        "0.1",
        storms("event_losses", ("", "1", "storm", 0.1, 5), ("", "1", "flood", 0.2, 5)),
    ),
    (
        "event_above_maximum",
        "event_losses.max_loss",
        "below the mean",
        storms("event_losses", ("", "1", "storm", 0.1, 5, 1, 4)),
    ),
    (
        "event_deviation",
        "event_losses.sd",
        "at most 10 million",
        storms("event_losses", ("", "1", "storm", 0.1, 5, 11, 25)),
    ),
    (
        "event_deviation",
        "event_losses.sd",
        "at most 0 million",
        storms("event_losses", ("", "1", "storm", 0.1, 0, 1)),
    ),
    (
        "year_weight",
        "year_losses.weight",
        "nat_cat.years",
        storms("year_losses", ("", "1", "1", "storm", 5)),
    ),
    (
        "year_weight",
        "year_losses.weight",
        "Give one",
        storms("year_losses", ("", "1", "1", "storm", 5, 0.1), ("", "1", "2", "storm", 5, 0.2)),
    ),
    (
        "year_weight",
        "year_losses.weight",
        "1.2 in all",
        storms("year_losses", ("", "1", "1", "storm", 5, 0.6), ("", "2", "2", "storm", 5, 0.6)),
    ),
    (
        "segment_name",
        "settings.nat_cat.segments.motor",
        "also",
        lambda d: d.set("nat_cat.segments", {"motor": CURVE}),
    ),
    (
        "co_occurrence_groups",
        f"settings.{GROUPS}",
        "motor is in no group",
        lambda d: d.set(GROUPS, [["damage", "interruption"]]),
    ),
    (
        "co_occurrence_groups",
        f"settings.{GROUPS}.1.0",
        "twice",
        lambda d: d.set(GROUPS, [["damage", "interruption", "motor"], ["motor"]]),
    ),
    (
        "co_occurrence_groups",
        f"settings.{GROUPS}.1.0",
        "hull",
        lambda d: d.set(GROUPS, [["damage", "interruption", "motor"], ["hull"]]),
    ),
    (
        "co_occurrence_groups",
        f"settings.{GROUPS}",
        "11 segments",
        lambda d: d.set("ie1.segments", dict.fromkeys("abcdefghijk", STORM)),
    ),
    (
        "co_occurrence_adjustment",
        "settings.ie1.co_occurrence.adjustments.0.segments",
        "hull",
        lambda d: d.set(
            "ie1.co_occurrence.adjustments", [{"segments": ["motor", "hull"], "probability": 0.1}]
        ),
    ),
    (
        "treaty_reference",
        "settings.retrocession.1.retro_year",
        "2025",
        lambda d: d.set("retrocession.1.retro_year", "2025"),
    ),
    (
        "treaty_reference",
        "settings.retrocession.1.segments",
        "already net",
        lambda d: d.set("nat_cat.segments", {"storm": CURVE | {"basis": "netgross"}}).set(
            "retrocession.1.segments", ["storm"]
        ),
    ),
    (
        "treaties",
        "settings.retrocession.1.name",
        "risk XL 1",
        lambda d: d.set("retrocession.1.name", "risk XL 1"),
    ),
    (
        "treaties",
        "settings.retrocession.2.segments",
        "motor",
        lambda d: d.set("retrocession.2.segments", ["motor"]),
    ),
    (
        "missing_earned_share",
        "balance_sheet.earned_share",
        "reinsurance_reserves",
        lambda d: d.cell("balance_sheet", "amount == 529", earned_share=NAN),
    ),
    (
        "part_above_whole",
        "portfolio.cyber_premium",
        "5 million",
        lambda d: d.add("portfolio", ("Credit", "Europe", "prop", 9, 5, 6)),
    ),
    (
        "implausible_value",
        "aep_plan.loss_ratio",
        "0.65 for 65%",
        lambda d: d.cell("aep_plan", LIABILITY, loss_ratio=65),
    ),
    (
        "implausible_value",
        "aep_history.loss_ratio",
        "0.65 for 65%",
        lambda d: d.add("aep_history", ("fire", 2025, 200, 65)),
    ),
    (
        "implausible_value",
        "aer_segments.cv",
        "6%",
        lambda d: d.cell("aer_segments", LIABILITY, cv=11),
    ),
    (
        "implausible_value",
        "scenarios.return_period",
        "years",
        lambda d: d.cell("scenarios", "net == 67.5", return_period=0.0125),
    ),
    (
        "implausible_rate",
        "yield_curves.rate",
        "250.0%",
        lambda d: d.cell("yield_curves", "currency == 'EUR' and term == 7", rate=2.5),
    ),
    (
        "implausible_rate",
        "yield_curves.rate",
        "2 points",
        lambda d: d.cell("yield_curves", "currency == 'CHF' and term == 7", rate=0.05),
    ),
    (
        "implausible_fx_rate",
        "fx_rates.rate",
        "JPY",
        lambda d: d.cell("fx_rates", "currency == 'JPY'", rate=0.506),
    ),
    (
        "negative_position",
        "balance_sheet.amount",
        "retro_recoverables",
        lambda d: d.cell("balance_sheet", "amount == 55", amount=-55),
    ),
    (
        "implausible_setting",
        "settings.ie2.frequency",
        "return period",
        lambda d: d.set("ie2.frequency", 25),
    ),
    (
        "implausible_setting",
        "settings.retrocession.1.reinstatements.0",
        "1 for 100%",
        lambda d: d.set("retrocession.1.reinstatements", [100]),
    ),
    (
        "implausible_setting",
        "settings.retrocession.3.attachment",
        "not a ratio",
        lambda d: d.set("retrocession.3.attachment", 0.85),
    ),
    (
        "implausible_setting",
        "settings.cash_flows.earned_discount_factor",
        "0.95",
        lambda d: d.set("cash_flows.earned_discount_factor", 0.03),
    ),
    *(
        (
            "implausible_amount",
            f"{table}.{column}",
            "amounts_in",
            lambda d, t=table, w=where, c=column, f=factor: d.cell(t, w, **{c: f}),
        )
        for table, column, where, factors in (
            ("aer_reserves", "best_estimate", LIABILITY, (thousandfold, thousandth)),
            ("aer_reserves", "best_estimate", "segment == 'small books'", (thousandfold,)),
            ("aep_plan", "premium", LIABILITY, (thousandfold, thousandth)),
            ("aep_plan", "premium", "premium == 140", (thousandfold,)),
            ("aep_history", "premium", f"{LIABILITY} and year == 2020", (thousandfold, thousandth)),
            (
                "triangles",
                "cumulative",
                f"{LIABILITY} and origin == 2019 and development == 4",
                (thousandfold, thousandth),
            ),
            ("aer_history", "paid_to_date", LIABILITY, (thousandfold, thousandth)),
            ("large_losses", "amount", FIRE_1, (thousandfold,)),
            ("large_losses", "amount", "", (thousandfold, thousandth)),
            ("as_if", "reporting_threshold", "", (thousandfold, thousandth)),
            ("scenarios", "gross", "scenario == 'PR2'", (thousandfold, thousandth)),
            ("scenarios", "net", "scenario == 'TF'", (thousandfold, thousandth)),
            ("balance_sheet", "amount", "amount == 529", (thousandfold, thousandth)),
        )
        for factor in factors
    ),
    (
        "implausible_amount",
        "settings.ie2.threshold",
        "8000 million",
        lambda d: d.set("ie2.threshold", 8000),
    ),
    (
        "implausible_amount",
        "settings.retrocession.0.cover",
        "0.015 million",
        lambda d: d.set("retrocession.0.cover", 0.015),
    ),
    (
        "implausible_amount",
        "settings.amounts_in",
        "all reserves",
        lambda d: d.cell("aer_reserves", "", best_estimate=thousandfold).cell(
            "aep_plan", "", premium=thousandfold
        ),
    ),
    (
        "no_effect",
        "aer_segments.bf_years",
        "no triangle",
        lambda d: d.cell("aer_segments", "segment == 'small books'", bf_years=2),
    ),
    ("no_effect", "aer_history.segment", "no triangle", lambda d: d.drop("triangles", LIABILITY)),
    (
        "no_effect",
        "as_if.severity_factor",
        "1.3 is not used",
        lambda d: d.cell("as_if", "year == 2026", severity_factor=1.3),
    ),
    (
        "no_effect",
        "settings.scenarios.not_applicable.0",
        "TR is calculated",
        lambda d: d.set("scenarios.not_applicable", ["TR"]),
    ),
    (
        "no_effect",
        "settings.ie1.segments.motor.contract_events",
        "motor has none",
        lambda d: d.set("ie1.segments.motor.contract_events", {2: 1}),
    ),
    (
        "no_effect",
        "settings.retro_years.annual_shares.old",
        "no quota share",
        lambda d: d.set("retro_years", {"shares": {"old": [1]}, "annual_shares": {"old": 0.5}}),
    ),
    (
        "no_effect",
        "settings.retrocession.0.segments",
        "taken as net",
        lambda d: d.set("ie1.basis", "netgross").drop("large_losses").drop("scenarios"),
    ),
    (
        "no_effect",
        "settings.ie1.co_occurrence.prior_weight",
        "two IE1 model segments",
        lambda d: d.set("ie1.co_occurrence.prior_weight", 3).set(
            "ie1.segments", {"damage": {"aep_segment": "property"}}
        ),
    ),
    (
        "no_past_exposure",
        "as_if.exposure",
        "motor has no exposure",
        lambda d: d.cell("as_if", "segment == 'motor' and year < 2026", exposure=0),
    ),
    (
        "mixed_reporting_thresholds",
        "as_if.reporting_threshold",
        "whole loss",
        lambda d: d.cell("as_if", "segment == 'contents' and year == 2020", reporting_threshold=1),
    ),
    (
        "no_effect",
        "large_losses.aep_amount",
        "without an aep_segment",
        lambda d: d.cell("large_losses", FIRE_1, aep_amount=1),
    ),
    (
        "implausible_setting",
        "settings.retrocession.2.premium",
        "at 100%",
        lambda d: d.set("retrocession.2.premium", 34).set(
            "retrocession.2.profit_commission", {"share": 0.2}
        ),
    ),
    (
        "no_effect",
        "settings.retrocession.2.share",
        "casualty QS",
        lambda d: d.set("retrocession.2.share", 0),
    ),
    (
        "no_effect",
        "settings.retro_years.shares.old",
        "no treaty",
        lambda d: d.set("retro_years.shares", {"old": [1]}),
    ),
    (
        "no_effect",
        "settings.nat_cat.years",
        "no year_losses",
        lambda d: d.set("nat_cat.years", 1000),
    ),
    (
        "no_effect",
        "currency_shares.share",
        "balance_sheet",
        lambda d: d.drop("balance_sheet").add("currency_shares", ("earned", "CHF", 1)),
    ),
    ("not_used", "as_if.year", "2015", lambda d: d.set("ie1.observation_period", (2016, 2025))),
    (
        "not_used",
        "scenarios.net",
        "only listed",
        lambda d: d.cell("scenarios", "scenario == 'TR'", net=2),
    ),
    (
        "not_used",
        "balance_sheet.earned_share",
        "premium_receivables",
        lambda d: d.cell("balance_sheet", "", earned_share=1),
    ),
    ("not_used", "programmes.expected_loss", "tower", second("kind", "quota_share")),
    (
        "restated_history",
        "triangles.cumulative",
        "was 2.774",
        lambda d: d.cell(
            "triangles", f"{LIABILITY} and origin == 2016 and development == 0", cumulative=2.9
        ),
    ),
    (
        "restated_history",
        "large_losses.year",
        "was 2015",
        lambda d: d.cell("large_losses", FIRE_1, year=2016),
    ),
    ("dropped_rows", "large_losses.event", "fire 001", lambda d: d.drop("large_losses", FIRE_1)),
    (
        "large_jump",
        "aer_reserves.best_estimate",
        "was 198.569",
        lambda d: d.cell("aer_reserves", LIABILITY, best_estimate=140),
    ),
    (
        "large_jump",
        "aep_plan.loss_ratio",
        "was 0.75",
        lambda d: d.cell("aep_plan", LIABILITY, loss_ratio=0.6),
    ),
    ("not_updated", "yield_curves.rate", "run for 2026", lambda d: d.set("current_year", 2027)),
    (
        "incomparable_run",
        "settings.gate.compare_with",
        "CHF",
        lambda d: d.set("sst_currency", "EUR"),
    ),
]

# What comes close to a fault of the rule, and is in order.
IN_ORDER = [
    ("missing_fx_rate", lambda d: d.drop("fx_rates", "currency == 'CHF'")),
    (
        "pattern_sum",
        lambda d: d.add("currency_shares", *(("earned", c, 0.333) for c in ("CHF", "EUR", "USD"))),
    ),
    (
        "missing_deviation",
        lambda d: d.cell("aer_segments", "", cv=NAN).cell(
            "aer_reserves", "segment == 'small books'", best_estimate=0
        ),
    ),
    (
        "missing_as_if",
        lambda d: d.cell("as_if", "year == 2019", exposure=0, reporting_threshold=NAN),
    ),
    ("threshold_below_reporting", lambda d: d.set("ie1.segments.motor.threshold", 3.3798)),
    (
        "inconsistent_event",
        lambda d: d.cell(
            "large_losses", "segment == 'building'", use="event", frequency_segment="building"
        ),
    ),
    ("inconsistent_programme", second("lob", "Commercial Property")),
    (
        "scenario_severity",
        lambda d: d.set("ie1.segments", {"damage": STORM}).cell(
            "scenarios", "scenario == 'TR'", segment=""
        ),
    ),
    ("return_period", lambda d: d.cell("scenarios", "gross == 12.1", return_period=NAN)),
    (
        "event_deviation",
        storms(
            "event_losses",
            ("", "1", "storm", 0.1, 5, 10, 25),
            ("", "2", "storm", 0.1, 0, 0),
            ("", "3", "storm", 0.1, 5, 99),
        ),
    ),
    (
        "year_weight",
        storms("year_losses", *((s, "1", e, "storm", 5, 0.6) for s in "ab" for e in "12")),
    ),
    (
        "restated_history",
        lambda d: d.cell("fx_rates", "currency == 'USD'", rate=lambda r: r * 1.1).cell(
            "triangles", LIABILITY, cumulative=lambda c: c * 1.1
        ),
    ),
    ("dropped_rows", lambda d: d.drop("large_losses", "year == 2015")),
]


def found(rule, edited, worked):
    return validate([RULES[rule]], Evidence.of(edited.case, earlier=worked.case))


@pytest.mark.parametrize(
    ("rule", "place", "text", "fault"), FAULTS, ids=[f"{f[0]}-{f[1]}" for f in FAULTS]
)
def test_a_fault_is_found_at_its_place(worked, rule, place, text, fault):
    findings = found(rule, fault(worked), worked)
    there = [f for f in findings if f"{f.table}.{f.column}" == place and text in f.message]
    assert there, findings
    assert {(f.severity, f.file, f.row) for f in there} == {(RULES[rule].severity, "", None)}


@pytest.mark.parametrize(("rule", "edit"), IN_ORDER, ids=[rule for rule, _ in IN_ORDER])
def test_what_is_in_order_is_not_reported(worked, rule, edit):
    assert found(rule, edit(worked), worked) == []


def test_every_rule_is_shown_to_fire():
    assert {rule for rule, *_ in FAULTS} == set(RULES)


def test_the_netgross_floor_is_what_the_layers_leave_of_the_reporting_threshold(draft):
    # Of a reporting threshold of 10, a 70% share of 14 xs 6 leaves 7.2.
    high = draft("data/netgross").cell(
        "as_if", "year < 2026", reporting_threshold=10, severity_factor=1
    )
    below, at = (high.set("ie1.segments.property.threshold", t) for t in (7.1, 7.2))
    (finding,) = found("threshold_below_reporting", below, high)
    assert "7.2 million netgross" in finding.message
    assert found("threshold_below_reporting", at, high) == []


def test_a_netgross_threshold_at_the_retention_misses_unlisted_losses_within_the_layer(worked):
    within = worked.set("ie1.basis", "netgross").set("retrocession.0.aggregate_deductible", 0)
    within = within.cell(
        "as_if", "model_segment == 'damage' and year < 2026", reporting_threshold=12
    )
    at, above = (within.set("ie1.segments.damage.threshold", t) for t in (10, 10.01))
    assert len(found("threshold_below_reporting", at, above)) == 1


def test_a_table_that_is_wrong_throughout_gets_a_count(worked):
    rows = (("", str(event), "storm", -1, 5) for event in range(2500))
    findings = found("out_of_bounds", worked.add("event_losses", *rows), worked)
    assert len(findings) == 201
    assert findings[-1].message.startswith("2300 more rows")


def test_the_manual_lists_every_rule_as_it_is_declared():
    manual = (Path(__file__).parents[3] / "docs" / "gate.md").read_text(encoding="utf-8")
    for rule in RULES.values():
        waivable = "yes" if rule.waivable else "no"
        assert f"| `{rule.name}` | {rule.severity} | {waivable} | {rule.doc} |" in manual
