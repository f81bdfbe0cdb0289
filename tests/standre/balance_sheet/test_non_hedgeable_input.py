import numpy as np
import pytest

from standre.balance_sheet.cash_flows import non_hedgeable_input


@pytest.mark.parametrize(
    ("payments", "expected"),
    [
        ([0.45, 0.05], (0.5, 1)),
        ([0.46, 0.04], (0.5, 0)),
        ([0.5, 0.0], (0.5, 0)),
        ([-3.0, 0.5], (0.5, 1)),
        ([-3.0, -0.5], (0.0, 0)),
    ],
)
def test_chi_and_the_best_estimate_for_small_and_negative_amounts(payments, expected):
    result = non_hedgeable_input(np.array(payments), after_year=1, trigger=0.1)
    assert result == pytest.approx(expected)
