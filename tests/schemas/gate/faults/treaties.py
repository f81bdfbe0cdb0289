"""Treaties, and the input of the netgross basis."""

from tests.schemas.gate.faults.parts import FIRE_1, LAYER

MTPL = "scenario == 'MTPL' and segment == 'damage'"
HALVES = {"intervals": [1.0], "shares": {"A": [0.5], "B": [0.5]}}


def on_buildings(draft):
    return draft.set("ie1.basis", "netgross").set("retrocession.0.segments", ["building"])


def in_halves(draft):
    dated = draft.set("retro_years", HALVES).set("retrocession.0.retro_year", "A")
    return dated.set("retrocession.1.retro_year", "B")


FAULTS = [
    (
        "treaties",
        "settings.retrocession.1.currency",
        "SEK",
        lambda d: d.set("retrocession.1.currency", "SEK"),
    ),
    (
        "treaties",
        "settings.retrocession.0.segments",
        "as-if segment building",
        lambda d: d.set("retrocession.0.segments", ["building"]),
    ),
    (
        "treaties",
        "settings.retrocession.0.segments",
        "choose from",
        lambda d: on_buildings(d).set("retrocession.0.segments", ["house"]),
    ),
    (
        "treaties",
        "settings.retrocession.3.order",
        "property SL does not come after risk XL 1",
        lambda d: on_buildings(d).set("retrocession.3.order", 0),
    ),
    (
        "treaties",
        "settings.inward.0.kind",
        "needs ie1.basis: gross",
        lambda d: on_buildings(d).set(
            "inward", [{"name": "in", "kind": "quota_share", "segments": ["casualty"]}]
        ),
    ),
    (
        "treaties",
        "settings.retrocession.0.period",
        "risk XL 1 is reinstated pro rata",
        lambda d: in_halves(d).set("retrocession.0.pro_rata_time", True),
    ),
    (
        "treaties",
        "settings.retro_years.shares",
        "of risk XL 1 and risk XL 2",
        lambda d: in_halves(d).set("retro_years.shares.A", [0.6]),
    ),
    (
        "treaties_overlap",
        "settings.retrocession.1",
        "190% of a loss to damage from 22 to 25",
        lambda d: d.set("retrocession.1.attachment", 22),
    ),
    (
        "treaties_overlap",
        "settings.retrocession.1",
        "Of a loss of 30 to damage and 60 to motor, they return 42 to damage, so QS sees",
        lambda d: d.set(
            "retrocession",
            [
                {"name": "clash", "kind": "xol", "segments": ["damage", "motor"]}
                | {"attachment": 30, "cover": 60},
                {"name": "fire", "kind": "xol", "segments": ["damage"]}
                | {"attachment": 8, "cover": 22},
                {"name": "QS", "kind": "quota_share", "segments": ["casualty"], "share": 0.2},
            ],
        ),
    ),
    (
        "gap_in_tower",
        "settings.retrocession.1.attachment",
        "between risk XL 1 and risk XL 2",
        lambda d: d.set("retrocession.1.attachment", 30),
    ),
    (
        "treaty_term_without_effect",
        "settings.retrocession.0.franchise",
        "risk XL 1",
        lambda d: d.set("retrocession.0.franchise", 9),
    ),
    (
        "treaty_term_without_effect",
        "settings.retrocession.1.aggregate_limit",
        "end at 100",
        lambda d: d.set("retrocession.1.aggregate_limit", 150),
    ),
    (
        "treaty_term_without_effect",
        "settings.retrocession.3.event_segments",
        "take property out",
        lambda d: d.set("retrocession.3.event_segments", ["damage"]),
    ),
    ("like_retro_years", "settings.retro_years.shares.B", "use one name", in_halves),
    (
        "as_if_segment_elsewhere",
        "scenarios.as_if_segment",
        "lies in the model segment damage",
        lambda d: d.cell("scenarios", "segment == 'motor'", as_if_segment="building"),
    ),
    ("no_as_if_segment", "scenarios.as_if_segment", "part of damage", on_buildings),
    (
        "no_as_if_segment",
        "programmes.as_if_segment",
        "part of damage",
        lambda d: on_buildings(d).add("programmes", LAYER),
    ),
    (
        "netgross_input_without_effect",
        "scenarios.contract_events",
        "IE2",
        lambda d: d.cell("scenarios", "component == 'IE2'", contract_events=2),
    ),
    (
        "netgross_input_without_effect",
        "large_losses.contract_events",
        "is given",
        lambda d: d.cell("large_losses", FIRE_1, contract_events=2, net=0),
    ),
    (
        "large_loss_net_above_gross",
        "large_losses.net",
        "999",
        lambda d: d.cell("large_losses", FIRE_1, net=999),
    ),
    (
        "netgross_input_on_gross_basis",
        "scenarios.contract_events",
        "is gross",
        lambda d: d.cell("scenarios", MTPL, contract_events=2),
    ),
]
