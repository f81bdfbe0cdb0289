import math

import numpy as np
import pytest

from standre.attritional.loss_ratios import historical_loss_ratio
from standre.attritional.moments import mean_discount_factor


def test_two_years_of_loss_ratios_give_a_cv():
    mean, cv = historical_loss_ratio(np.array([1.0, 1.0, 0.0]), np.array([0.4, 0.6, 9.0]))
    assert (mean, cv) == pytest.approx((0.5, math.sqrt(0.02) / 0.5))


def test_a_history_without_losses_gives_no_cv():
    mean, cv = historical_loss_ratio(np.ones(3), np.zeros(3))
    assert mean == 0
    assert math.isnan(cv)


def test_a_sum_of_nothing_is_not_discounted():
    assert mean_discount_factor(np.zeros(0), np.zeros(0)) == 1
