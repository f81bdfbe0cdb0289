import math

import pytest

from standre import GenPareto, InputError, calibrate_scale, cl_bf, fit_gen_pareto
from standre.arguments import numbers

TRIANGLE = [[1, 2], [1, 3], [1, math.nan]]
PARETO = GenPareto(5, 2, 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda: GenPareto("a", 1, 1),
        lambda: GenPareto(5, [1, 2], 1),
        lambda: GenPareto(5, 1, 1, cap="none"),
        lambda: PARETO.layer_mean(attachment=10, cover=None),
        lambda: PARETO.layer_mean(attachment="a", cover=10),
        lambda: fit_gen_pareto([6, 7, 9], None),
        lambda: cl_bf(TRIANGLE, [3, 3, 3], "a"),
        lambda: cl_bf(TRIANGLE, ["a", 3, 3], 1),
    ],
)
def test_an_argument_that_is_no_number_is_an_input_error(call):
    with pytest.raises(InputError):
        call()


def test_a_cover_may_be_the_word_unlimited():
    assert PARETO.layer_mean(attachment=10, cover="unlimited") == pytest.approx(5**2 / 10)


def test_one_missing_number_among_good_ones_is_named_as_missing():
    with pytest.raises(InputError, match="expected: must not be missing"):
        calibrate_scale([1, 2], [1, math.inf])


def test_a_share_may_be_anything_from_0_to_1():
    assert numbers([0, 0.5, 1], "shares", "from 0 to 1").tolist() == [0, 0.5, 1]
    for outside in (-0.1, 1.1):
        with pytest.raises(InputError, match="is not from 0 to 1"):
            numbers([outside], "shares", "from 0 to 1")


@pytest.mark.parametrize("weight", [-1, math.inf, math.nan])
def test_a_weight_that_is_no_frequency_is_refused(weight):
    with pytest.raises(InputError, match="one finite weight"):
        fit_gen_pareto([6, 7, 9], 5, [1, 1, weight])
