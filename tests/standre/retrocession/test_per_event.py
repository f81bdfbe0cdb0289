import numpy as np
import pytest

from standre.retrocession.per_event import LossAlone, LossParts, per_event_losses
from standre.retrocession.treaties import RetroYear
from tests.standre.retrocession.terms import AEP_SEGMENT_OF, NEW, quota_share, stop_loss, xol

ANNUAL = {"aggregate_deductible": 99, "reinstatements": (), "prior_losses": 500}


@pytest.mark.parametrize(
    ("inward", "outward", "gross", "netgross"),
    [
        ([], [], [60, 20], [60, 20]),
        ([], [xol(30, 20, share=0.5, **ANNUAL)], [60, 20], [45, 20]),
        ([], [xol(40, 20, "fire+motor+storm")], [60, 20], [30, 10]),
        ([], [xol(30, 20), quota_share(0.5), stop_loss(9, 9)], [60, 20], [30, 20]),
        ([], [quota_share(0.5, order=0), xol(30, 20)], [60, 20], [50, 20]),
        ([], [xol(40, 20, retro_year=NEW)], [60, 20], [30, 20]),
        ([xol(100, 10, share=0.5, **ANNUAL)], [xol(99, 20)], [25, 20], [20, 20]),
        ([quota_share(0.5)], [xol(99, 20)], [30, 20], [20, 20]),
        ([stop_loss(9, 9), stop_loss(9, 18)], [], [60, 20], [60, 20]),
    ],
)
def test_only_per_event_conditions_apply_to_a_scenario(inward, outward, gross, netgross):
    parts = parts_of((0, "fire", 60, 1), (0, "motor", 20, 1))
    losses = per_event_losses(parts, inward, outward, AEP_SEGMENT_OF)
    means = np.diff(losses.edges) @ np.array([losses.gross, losses.netgross])
    assert means == pytest.approx(np.array([gross, netgross]))


def parts_of(*rows):
    events, segments, amounts, counts = zip(*rows, strict=True) if rows else [()] * 4
    return LossParts(
        np.array(events, int), segments, np.array(amounts, float), np.array(counts, int)
    )


def test_no_scenarios_give_no_losses():
    losses = per_event_losses(parts_of(), [], [xol(1, 1)], AEP_SEGMENT_OF)
    assert losses.gross.shape == losses.netgross.shape == (1, 0)


def test_each_contract_event_bears_its_own_retention():
    parts = parts_of((0, "fire", 90, 3), (0, "storm", 10, 1), (1, "fire", 90, 1))
    losses = per_event_losses(parts, [], [xol(99, 20, "fire+storm")], AEP_SEGMENT_OF)
    # The storm joins the first of the three fires: 40, of which half is retained.
    assert losses.netgross[0] == pytest.approx([15 + 20 + 20, 5, 20])


def test_a_scenario_pays_the_first_reinstatement_for_the_time_that_is_left():
    terms = {"premium": 8, "reinstatements": (0.5, 2), "share": 0.9, "prior_losses": 45}
    layer = xol(40, 20, retro_year=NEW, pro_rata_time=True, **terms)
    losses = per_event_losses(parts_of((0, "fire", 50, 1)), [], [layer], AEP_SEGMENT_OF)
    assert losses.netgross[:, 0] == pytest.approx([50, 50 - 0.9 * 30])
    # From April to December, 12 to 3 months of the contract are left.
    assert losses.premiums[:, 0] == pytest.approx([0, 0.9 * 8 * 0.5 * 30 / 40 * 7.5 / 12])


@pytest.mark.parametrize("pro_rata_time", [False, True])
def test_a_loss_alone_is_settled_as_it_is_among_all_treaties(pro_rata_time):
    terms = {"premium": 8, "reinstatements": (1,), "pro_rata_time": pro_rata_time}
    inward = [quota_share(0.9)]
    outward = [
        quota_share(0.2, order=0, retro_year=NEW, event_limit=50),
        xol(40, 20, "fire+storm", **terms),
        xol(9, 9, "motor", retro_year=RetroYear("July", (0.5, 0.5), (0, 1))),
        stop_loss(9, 9),
    ]
    quick = LossAlone("fire", inward, outward, AEP_SEGMENT_OF)(70.0)
    whole = per_event_losses(parts_of((0, "fire", 70, 1)), inward, outward, AEP_SEGMENT_OF)
    for name, amounts in vars(whole).items():
        assert getattr(quick, name) == pytest.approx(amounts)

    alone, losses = LossAlone("fire", inward, outward, AEP_SEGMENT_OF), np.array([5.0, 70.0, 40.0])
    for name in ("gross", "netgross", "premiums"):
        one_by_one = np.hstack([getattr(alone(loss), name) for loss in losses])
        assert getattr(alone(losses), name) == pytest.approx(one_by_one)
