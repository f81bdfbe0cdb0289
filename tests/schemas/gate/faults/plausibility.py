"""Unusual values, inputs without effect, and changes since an earlier run."""

from tests.schemas.gate.faults.parts import FIRE_1, LIABILITY, NAN, second, thousandfold, thousandth

FAULTS = [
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
