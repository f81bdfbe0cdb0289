import numpy as np

from standre.events.frequency import exceedance_frequencies, experience_scaling


def test_no_scenario_reaches_an_amount_above_the_largest():
    curve = exceedance_frequencies(np.array([9.0, 5.0]), np.ones(2), np.array([9.0, 9.1]))
    assert curve.tolist() == [1, 0]


def test_without_experience_scenarios_nothing_is_scaled():
    assert experience_scaling(frequency=2, experience=0, non_experience=1) == 1
