"""Large losses, programmes, scenarios, nat cat and treaties."""

from tests.schemas.gate.faults.parts import CURVE, FIRE_1, GROUPS, LAYER, NAN, STORM, second, storms

FAULTS = [
    (
        "impossible_year",
        "large_losses.underwriting_year",
        "2016 is after the year of the loss, 2015",
        lambda d: d.cell("large_losses", FIRE_1, underwriting_year=2016),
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
]
