import math

import pytest

from standre import GenPareto, InputError, cl_bf, fit_gen_pareto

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
