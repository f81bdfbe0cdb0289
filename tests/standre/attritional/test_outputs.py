import math

import pytest

from standre import InputError
from standre.attritional.outputs import ParameterSegment, aggregate, disaggregate
from standre.prescribed.load import prescribed
from standre.prescribed.segments import StandReSegment

MOTOR = StandReSegment("Motor", "Europe", "prop")
MOTOR_XL = StandReSegment("Motor", "Europe", "non-prop")
ACCIDENT = StandReSegment("Accident and Health", "Europe", "prop")


def segment(name, standre, sd, model_segment="all", factor=1.0):
    return ParameterSegment(name, model_segment, {standre: 100.0}, sd, factor)


def outputs(component, segments, **own):
    pairs = {frozenset(pair): correlation for pair, correlation in own.items()}
    parts = disaggregate(prescribed(), component, segments)
    return aggregate(prescribed(), component, parts, pairs)


def test_a_segment_alone_keeps_its_deviation_through_disaggregation():
    mixed = ParameterSegment("a", "all", {MOTOR: 70, MOTOR_XL: 20, ACCIDENT: 10}, 12, 1)
    assert outputs("AER", [mixed]).moments["all"].sd == pytest.approx(12)


def test_reserves_are_discounted_by_standre_segment():
    segments = [segment("a", MOTOR, 30, factor=0.5), segment("b", MOTOR, 10, factor=1)]
    moments = outputs("AER", segments).moments["all"]
    assert (moments.mean, moments.sd) == pytest.approx((150, 0.75 * 40))
    assert outputs("AEP", segments).moments["all"].sd == pytest.approx(40)


def test_an_own_correlation_within_a_standre_segment_leaves_the_prescribed_one_outside():
    segments = [segment("a", MOTOR, 3), segment("b", MOTOR, 4), segment("c", ACCIDENT, 10)]
    result = outputs("AER", segments, ab=0)
    assert result.moments["all"].sd == pytest.approx(math.sqrt(25 + 100 + 2 * 0.5 * 5 * 10))
    assert result.implied[ACCIDENT, MOTOR] == pytest.approx((0.5, 0.5))


def test_an_own_correlation_across_standre_segments_shows_what_it_implies():
    segments = [segment("a", MOTOR, 3), segment("b", MOTOR, 1), segment("c", ACCIDENT, 10)]
    implied, _ = outputs("AER", segments, ac=0.1).implied[ACCIDENT, MOTOR]
    assert implied == pytest.approx((3 * 0.1 + 1 * 0.5) / 4)


@pytest.mark.parametrize("correlation", [0.25, 0.7])
def test_an_own_correlation_holds_between_two_segments_of_several_parts_as_wholes(correlation):
    liability = StandReSegment("General Liability", "Europe", "prop")
    segments = [
        ParameterSegment("a", "x", {MOTOR: 70, ACCIDENT: 30}, 12, 1),
        ParameterSegment("b", "y", {MOTOR_XL: 50, liability: 50}, 9, 1),
    ]
    assert outputs("AEP", segments, ab=correlation).correlations["x", "y"] == pytest.approx(
        correlation
    )


def test_a_part_without_volume_does_not_change_what_an_own_correlation_means():
    segments = [segment("a", MOTOR, 3), ParameterSegment("b", "all", {ACCIDENT: 9, MOTOR: 0}, 4, 1)]
    sd = outputs("AER", segments, ab=0.9).moments["all"].sd
    assert sd == pytest.approx(math.sqrt(9 + 16 + 2 * 0.9 * 12))


def test_model_segments_in_one_standre_segment_are_fully_correlated_unless_told_otherwise():
    segments = [segment("a", MOTOR, 3, "x"), segment("b", MOTOR, 4, "y")]
    assert outputs("AEP", segments).correlations["x", "y"] == pytest.approx(1)
    assert outputs("AEP", segments, ab=0.3).correlations["x", "y"] == pytest.approx(0.3)


def test_correlations_that_no_distribution_has_are_refused():
    segments = [segment(name, MOTOR, 1) for name in "abc"]
    with pytest.raises(InputError, match="positive semi-definite"):
        outputs("AER", segments, ab=0.2)


def test_each_standre_segment_diversifies_by_its_own_correlations():
    segments = [segment("a", MOTOR, 3), segment("b", MOTOR, 4), segment("c", ACCIDENT, 10, "y")]
    segments += [segment("d", MOTOR_XL, 2, "z")]
    between = outputs("AEP", segments, ab=0).correlations
    assert between == pytest.approx(
        {("all", "y"): 0.25, ("all", "z"): 0.65, ("y", "z"): 0.25 * 0.65}
    )
