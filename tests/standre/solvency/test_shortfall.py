import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.special import ndtr, ndtri

from standre.distributions.discrete import Discrete
from standre.errors import InputError
from standre.solvency.correlations import correlation_matrix
from standre.solvency.shortfall import Normal, Scenario, joint_shortfall

NORMAL_ES = 2.665214220345808
EDGES = np.concatenate([[0], np.geomspace(1e-16, 0.01, 1500), np.linspace(0.01, 1, 4000)[1:]])


def density(z):
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def tabulated_normal(es):
    return Discrete(-es / NORMAL_ES * np.diff(density(ndtri(EDGES))) / np.diff(EDGES), EDGES[1:])


def tabulated_pareto(scale, alpha):
    integrals = scale * EDGES ** (1 - 1 / alpha) * alpha / (alpha - 1)
    return Discrete(-np.diff(integrals) / np.diff(EDGES), EDGES[1:]).centred()


@pytest.mark.parametrize("tabulated", [0, 1, 2, 5])
def test_normal_risks_add_up_in_closed_form_however_they_are_given(tabulated):
    es = np.array([280.0, 110, 40, 60, 25])
    matrix = np.full((5, 5), 0.15) + 0.85 * np.eye(5)
    matrix[1, 2] = matrix[2, 1] = 0.9
    risks = [(tabulated_normal if n < tabulated else Normal)(each) for n, each in enumerate(es)]
    found, exact = joint_shortfall(risks, matrix), math.sqrt(es @ matrix @ es)
    assert found.error < 1e-3 * exact
    assert found.value == pytest.approx(exact, abs=4 * found.error + 2e-5 * exact)


@pytest.mark.parametrize(("alpha", "correlation"), [(1.3, 0.15), (1.8, -0.5), (3.0, 0.9)])
def test_a_heavy_tail_with_scenarios_agrees_with_quadrature(alpha, correlation):
    """The quadrature conditions the other way round: on the normal risk, over a true Pareto."""
    scale, deviation = 10.0, 110 / NORMAL_ES
    mean, spread = scale * alpha / (alpha - 1), math.sqrt(1 - correlation**2)
    z = np.linspace(-8, 8, 161)

    def excess(retention):
        def beyond(at):
            least = retention + mean - deviation * at

            def tail(log_loss):
                level = -ndtri(math.exp(alpha * (math.log(scale) - log_loss)))
                return math.exp(log_loss) * ndtr((correlation * at - level) / spread)

            return max(scale - least, 0) + quad(tail, math.log(max(least, scale)), 90)[0]

        return np.trapezoid(density(z) * [beyond(at) for at in z], z)

    def objective(v):
        return v + (0.995 * excess(v) + 0.005 * excess(v - 100)) / 0.01

    exact = minimize_scalar(objective, bounds=(50, 600), options={"xatol": 0.5}).fun
    matrix = np.array([[1, correlation], [correlation, 1]])
    risks = [tabulated_pareto(scale, alpha), Normal(110)]
    found = joint_shortfall(risks, matrix, [Scenario(0.005, 100)])
    assert found.error < 1e-3 * exact
    assert found.value == pytest.approx(exact, rel=4e-4)


def test_at_a_correlation_of_one_nothing_diversifies():
    risks = [tabulated_pareto(10, 1.5), tabulated_pareto(5, 2.5), Normal(50)]
    found = joint_shortfall(risks, np.ones((3, 3)))
    assert found.value == pytest.approx(sum(risk.es for risk in risks), rel=4e-4)


def test_scenarios_exclude_each_other_and_are_not_centred():
    scenarios = [Scenario(0.004, 100), Scenario(0.5, 10)]
    found = joint_shortfall([Discrete.of([0])], np.eye(1), scenarios)
    assert found.value == pytest.approx(0.4 * 100 + 0.6 * 10, rel=4e-4)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([("a", "b", 0.9), ("a", "c", 0.9), ("b", "c", 0)], "a and b 0.9; a and c 0.9; b and c 0"),
        ([("a", "b", 0.9), ("a", "c", 0.9), ("b", "c", 0)], "must be from 0.62 to 1"),
        ([("a", "b", 0.9)], "Give those of a and c; b and c"),
        ([("a", "b", 0.9), ("b", "a", 0.9)], "b and a is given twice"),
        ([("a", "a", 1)], "one risk twice"),
        ([("a", "d", 0)], "names d, which is not among"),
    ],
)
def test_what_is_no_correlation_matrix_is_refused_by_its_pairs(pairs, message):
    with pytest.raises(InputError, match=message):
        correlation_matrix(["a", "b", "c"], pairs)


def test_a_contradiction_among_four_risks_names_only_their_pairs():
    pairs = [(a, b, 0 if b == "e" else -0.4) for a in "abcde" for b in "abcde" if a < b]
    with pytest.raises(InputError, match=r"a and b -0.4;.*c and d -0.4\. Move") as refusal:
        correlation_matrix(list("abcde"), pairs)
    assert "and e" not in str(refusal.value)
