import numpy as np
import pytest

from standre.retrocession.per_event import per_event_losses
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
    event = np.array([[60.0, 20.0]])
    losses = per_event_losses(event, ["fire", "motor"], inward, outward, AEP_SEGMENT_OF)
    assert np.concatenate(losses) == pytest.approx(np.array([gross, netgross]))


def test_no_scenarios_give_no_losses():
    gross, netgross = per_event_losses(np.empty((0, 1)), ["fire"], [], [xol(1, 1)], AEP_SEGMENT_OF)
    assert gross.shape == netgross.shape == (0, 1)
