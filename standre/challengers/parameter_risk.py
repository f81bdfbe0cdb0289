"""Fluctuation, parameter risk and correlation of normal claims (SAV/Gisler, B.1, B.2 and B.5).

The variance estimators return what the formula gives, which can be negative: flooring would
bias them, so it is left to the caller, who must also say that it was done.
"""

from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import number, numbers, require_matching
from standre.arrays import FloatArray
from standre.errors import InputError


def claim_size_cv(claims: ArrayLike) -> float:
    """The coefficient of variation of one accident year's claims, formula (25).

    Args:
        claims: Two or more amounts, in any one unit.

    >>> claim_size_cv([1, 2, 3])
    0.5
    """
    amounts = numbers(claims, "claims", "zero or more")
    require_matching(2, claims=amounts)
    if not amounts.any():
        raise InputError("at least one must be above zero.", column="claims")
    return float(amounts.std(ddof=1) / amounts.mean())


def ultimate_claim_size_cvs(triangle: FloatArray) -> FloatArray:
    """Each accident year's CV, carried to the last development year by chain ladder (B.1).

    Young claims are case estimates, which vary too little.

    Args:
        triangle: CVs of shape (accident years, development years); NaN where not observed.

    Returns:
        CVs of shape (accident years,).

    >>> ultimate_claim_size_cvs(np.array([[4.0, 6.0], [5.0, np.nan]]))
    array([6. , 7.5])
    """
    observed = ~np.isnan(triangle)
    numbers(triangle[observed], "triangle", "zero or more")
    if not observed.any(axis=1).all():
        raise InputError("every accident year needs an observed CV.", column="triangle")
    latest = triangle[:, 0].copy()
    for development in range(1, triangle.shape[1]):
        both = observed[:, development - 1] & observed[:, development]
        base = triangle[both, development - 1].sum()
        factor = triangle[both, development].sum() / base if base else 1.0
        latest = np.where(observed[:, development], triangle[:, development], latest * factor)
    return latest


def _between_variance(ratios: FloatArray, weights: FloatArray, within: float) -> float:
    """Bühlmann-Straub's variance between years, of ratios divided by their weighted mean.

    `within` is the variance that chance alone would give the ratio of all years together.
    """
    shares = weights / weights.sum()
    spread = shares @ (ratios / (shares @ ratios) - 1) ** 2
    return float((spread - (len(ratios) - 1) * within) / (shares @ (1 - shares)))


def _total_claims(counts: FloatArray) -> float:
    if not counts.any():
        raise InputError("the estimator needs at least one claim.", column="claim_counts")
    return float(counts.sum())


def parameter_variance(
    premiums: ArrayLike, loss_ratios: ArrayLike, claim_counts: ArrayLike, claim_cv: float
) -> float:
    """The squared CV of a year's claims that no volume diversifies, formula (28).

    The fluctuation is CV² + 1, as in (6); the legend of (28) drops the 1.

    Args:
        premiums: Of shape (years,), in any one unit.
        loss_ratios: Of each year; 0.6 for 60%.
        claim_counts: The number of claims in each year.
        claim_cv: The CV of a single claim's size.

    >>> round(parameter_variance([1, 1], [0.4, 0.6], [100, 100], claim_cv=1.0), 4)
    0.06
    """
    volumes = numbers(premiums, "premiums", "positive")
    ratios = numbers(loss_ratios, "loss_ratios")
    counts = numbers(claim_counts, "claim_counts", "zero or more")
    require_matching(2, premiums=volumes, loss_ratios=ratios, claim_counts=counts)
    if volumes @ ratios <= 0:
        raise InputError("their weighted mean must be positive.", column="loss_ratios")
    fluctuation = number(claim_cv, "claim_cv", "zero or more") ** 2 + 1
    return _between_variance(ratios, volumes, fluctuation / _total_claims(counts))


def frequency_parameter_variance(claim_counts: ArrayLike, risks: ArrayLike) -> float:
    """The part of the parameter risk that comes from the claim frequency, formula (32).

    The printed formula multiplies by the number of years J, but only J - 1 makes it unbiased, as
    it is said to be.

    Args:
        claim_counts: The number of claims in each year, of shape (years,).
        risks: Each year's number of risks, or its expected count, in any one unit.

    Returns:
        A squared CV.

    >>> round(frequency_parameter_variance([80, 120], [1, 1]), 4)
    0.07
    """
    counts = numbers(claim_counts, "claim_counts", "zero or more")
    volumes = numbers(risks, "risks", "positive")
    require_matching(2, claim_counts=counts, risks=volumes)
    return _between_variance(counts / volumes, volumes, 1 / _total_claims(counts))


def normal_claims_cv(parameter_risk: float, claim_cv: float, expected_claims: float) -> float:
    """The CV of a year's normal claims, from the parameter variance and the fluctuation (3).

    Args:
        parameter_risk: A squared CV, as `parameter_variance` gives it.
        claim_cv: The CV of a single claim's size.
        expected_claims: The expected number of claims in the year.

    >>> normal_claims_cv(0.0, claim_cv=3.0, expected_claims=1000)
    0.1
    """
    fluctuation = number(claim_cv, "claim_cv", "zero or more") ** 2 + 1
    return sqrt(
        number(parameter_risk, "parameter_risk", "zero or more")
        + fluctuation / number(expected_claims, "expected_claims", "positive")
    )


def calendar_year_correlation(cv_a: float, cv_b: float, calendar_sd: float) -> float:
    """The correlation that one calendar-year effect gives two otherwise independent risks (41).

    Args:
        cv_a: The CV of the first risk without the effect.
        cv_b: That of the second.
        calendar_sd: The standard deviation of the factor, of mean 1, that the effect puts on both.

    >>> round(calendar_year_correlation(0.03, 0.03, calendar_sd=0.03), 6)
    0.5
    """
    shared = number(calendar_sd, "calendar_sd", "positive") ** 2
    own = numbers([cv_a, cv_b], "cv", "zero or more") ** 2
    return shared / sqrt(float(np.prod(own + shared)))
