import math

import pytest

from standre.retrocession.layout import Side
from standre.retrocession.placement import gaps, overdrafts, overlaps
from tests.standre.retrocession.terms import (
    AEP_SEGMENT_OF,
    EARLY,
    NEW,
    OLD,
    quota_share,
    stop_loss,
    xol,
)


def slices(find, treaties):
    return [
        (each.bottom, each.top, each.placed) for each in find(Side(treaties, (), AEP_SEGMENT_OF))
    ]


@pytest.mark.parametrize(
    ("treaties", "expected"),
    [
        ([xol(30, 20), xol(60, 40)], (40, 50, 2)),
        ([xol(30, 20, share=0.6), xol(30, 20, name="B", share=0.5)], (20, 50, 1.1)),
        ([xol(30, 20), xol(60, 40, "fire+storm", retro_year=NEW)], (40, 50, 2)),
        ([xol(30, 20), quota_share(0.2, order=1)], (20, 50, 1.2)),
        ([stop_loss(50, 300), stop_loss(math.inf, 340)], (340, 350, 2)),
        # A layer that sees half of each loss ends where the loss is 100.
        ([xol(30, 20, retro_year=EARLY), xol(99, 90)], (90, 100, 2)),
        # A back-up that starts before the first cover is used up.
        (
            [xol(9, 20, reinstatements=(1,)), xol(9, 20, name="B", aggregate_deductible=9)],
            (20, 29, 2),
        ),
    ],
)
def test_an_overlap_is_found_with_its_slice(treaties, expected):
    assert slices(overlaps, treaties) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    "treaties",
    [
        [xol(0.2, 0.1), xol(50, 0.3)],
        [xol(30, 20, share=0.6), xol(30, 20, name="B", share=0.4)],
        [xol(30, 20), xol(60, 40, order=2), xol(60, 140, "motor")],
        [xol(30, 20, retro_year=OLD), xol(30, 25, retro_year=NEW)],
        [xol(30, 20, retro_year=OLD), xol(30, 75, retro_year=NEW)],
        [xol(9, 20, reinstatements=(1,)), xol(9, 20, name="back-up", aggregate_deductible=18)],
    ],
)
def test_a_sound_tower_has_neither_overlap_nor_gap(treaties):
    assert slices(overlaps, treaties) == slices(gaps, treaties) == []


def test_a_gap_lies_above_the_highest_of_the_lower_layers():
    tower = [xol(40, 10, share=0.5), xol(10, 20, share=0.5), xol(40, 60)]
    assert slices(gaps, tower) == [(50, 60, 0)]


def beside_a_clash_cover(later, clash=(60, 40), order=1):
    treaties = [xol(25, 5), xol(*clash, "fire+storm", order=order), *later]
    return overdrafts(Side(treaties, (), AEP_SEGMENT_OF))


def test_a_segment_that_gets_back_more_than_it_lost_matters_to_a_later_treaty_on_the_other():
    (found,) = beside_a_clash_cover([xol(10, 5, "storm", order=3)])
    assert found.losses == {"fire": 30, "storm": 70}
    assert found.recovered == pytest.approx(25 + 60 * 30 / 100)


def test_it_does_not_matter_where_nothing_tells_the_segments_apart_or_the_layers_inure():
    on_storm = [xol(10, 5, "storm", order=3)]
    assert not beside_a_clash_cover([])
    assert not beside_a_clash_cover([xol(10, 5, "fire+storm", order=3)])
    assert not beside_a_clash_cover(on_storm, order=2)
    assert not beside_a_clash_cover(on_storm, clash=(10, 90))
