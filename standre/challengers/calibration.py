"""Calibrates a prior model to experience by the maximum of the posterior (MAP).

After S. Bernegger, Generic framework for a coherent integration of experience and exposure rating
in reinsurance, appendices A and B. The model of year o is moved by c, or by a + b (o - o₀), and
these have independent normal priors around zero. Counts use the exact posterior, where the paper
uses Stirling's approximation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import scipy
from numpy.typing import ArrayLike

from standre.arguments import number, numbers, require_matching
from standre.arrays import FloatArray
from standre.errors import InputError

Level = Literal["claim", "annual", "period"]
ContinuousFamily = Literal["normal", "lognormal"]
CountFamily = Literal["poisson", "negative_binomial", "binomial", "gamma"]
LogisticFamily = Literal["negative_binomial", "binomial"]
_LogLikelihood = Callable[[FloatArray], FloatArray]

# The search stops at a factor of e^30 between model and experience.
_LARGEST_SHIFT = 30.0


@dataclass(frozen=True)
class Prior:
    """Variances of the scale and of the yearly trend. Without the second, no trend is fitted."""

    scale_variance: float = 1.0
    trend_variance: float | None = None

    def __post_init__(self) -> None:
        number(self.scale_variance, "prior_variance", "positive")
        if self.trend_variance is not None:
            number(self.trend_variance, "trend_variance", "positive")


_SCALE_ONLY = Prior()


@dataclass(frozen=True)
class Calibration:
    """How far to move the prior model: `scale` in the reference year, and `trend` more each year.

    >>> float(Calibration(-0.5, 0.125, reference_year=2020).at(2026))
    0.25
    """

    scale: float
    trend: float
    reference_year: float

    def at(self, years: ArrayLike) -> FloatArray:
        """The logarithm of the factor for these years; the shift itself in the normal family."""
        return self.scale + self.trend * (np.asarray(years, np.float64) - self.reference_year)


def calibrate_scale(counts: ArrayLike, expected: ArrayLike, prior_variance: float = 1.0) -> float:
    """The c for which exp(c) best corrects the expected Poisson counts, year by year (B.2).

    Args:
        counts: The number of losses in each year, of shape (years,).
        expected: What the prior model expects for each, in the same shape.
        prior_variance: The variance of the normal prior of c. The smaller, the less the model
            moves; 1 allows it to be wrong by a factor of about e.

    Returns:
        c, the logarithm of the factor on the model's frequency.

    Raises:
        InputError: The lists differ in length, or the model expects nothing in a year with a loss.

    >>> round(calibrate_scale([3, 4, 6], [10, 10, 10]), 4)
    -0.7781
    """
    observed, means = _counts(counts, expected)
    variance = number(prior_variance, "prior_variance", "positive")
    # The root of c / variance = ΣN - exp(c) Σλ is Lambert's W, here of an exponential.
    log_mean = np.log(variance * means.sum())
    return float(np.log(scipy.special.wrightomega(log_mean + variance * observed.sum())) - log_mean)


def calibrate_continuous(
    observed: ArrayLike,
    means: ArrayLike,
    variances: ArrayLike,
    years: ArrayLike,
    *,
    family: ContinuousFamily = "lognormal",
    level: Level = "claim",
    prior: Prior = _SCALE_ONLY,
) -> Calibration:
    """Scales a lognormal model, or shifts a normal one (A.1 and A.2).

    Args:
        observed: Of shape (observations,), in any one unit.
        means: The prior model's mean for each, in the same unit.
        variances: Its variance for each, in the square of that unit.
        years: The calendar year of each, in the same shape.
        family: The distribution of an observation.
        level: `claim` takes the observations as they are; `annual` and `period` first average them
            by year, or over all years.
        prior: How far the model may move, and whether a trend is fitted.

    >>> calibrate_continuous([3.0], [1.0], [1.0], [2025], family="normal").scale
    1.0
    """
    _require_choice(family, "family", ContinuousFamily)
    _require_choice(level, "level", Level)
    domain: Literal["positive", "finite"] = "positive" if family == "lognormal" else "finite"
    values, model_means = numbers(observed, "observed"), numbers(means, "means", domain)
    model_variances, observed_years = (
        numbers(variances, "variances", "positive"),
        numbers(years, "years"),
    )
    require_matching(
        1, observed=values, means=model_means, variances=model_variances, years=observed_years
    )
    if level != "claim":
        group = np.unique(
            observed_years if level == "annual" else 0 * observed_years, return_inverse=True
        )[1]
        size = np.bincount(group)
        values, model_means, observed_years, model_variances = (
            np.bincount(group, column) / size
            for column in (values, model_means, observed_years, model_variances / size[group])
        )
    if family == "lognormal":
        model_variances = np.log1p(model_variances / model_means**2)
        values = np.log(numbers(values, "observed", "positive"))
        model_means = np.log(model_means) - model_variances / 2
    reference = _reference_year(observed_years, prior)
    precisions = [1 / prior.scale_variance]
    if prior.trend_variance is not None:
        precisions.append(1 / prior.trend_variance)
    design = np.vander(observed_years - reference, len(precisions), increasing=True)
    weighted = design.T / model_variances
    solved = np.linalg.solve(
        np.diag(precisions) + weighted @ design, weighted @ (values - model_means)
    )
    return Calibration(float(solved[0]), float(solved[1:].sum()), reference)


def calibrate_counts(
    counts: ArrayLike,
    expected: ArrayLike,
    years: ArrayLike,
    *,
    family: CountFamily = "poisson",
    panjer_factor: float = 1.0,
    prior: Prior = _SCALE_ONLY,
) -> Calibration:
    """Scales expected counts, at a fixed ratio of variance to mean: the exponential link (B.1).

    For the period level, pass the sums as one year.

    Args:
        counts: The number of losses in each year, of shape (years,).
        expected: What the prior model expects for each, in the same shape.
        years: The calendar year of each, in the same shape.
        family: The distribution of a count.
        panjer_factor: Its variance over its mean: 1 for the Poisson, more for the negative
            binomial, less for the binomial, and any for the gamma.
        prior: How far the model may move, and whether a trend is fitted.

    >>> fit = calibrate_counts([3, 4, 6], [10] * 3, [1, 2, 3], family="gamma", panjer_factor=1.5)
    >>> round(fit.scale, 2)
    -0.66
    """
    observed, means = _counts(counts, expected)
    observed_years = numbers(years, "years")
    require_matching(1, counts=observed, years=observed_years)
    _require_panjer_factor(family, panjer_factor)
    exposed = means > 0
    observed, means, observed_years = observed[exposed], means[exposed], observed_years[exposed]
    lowest_shifts = np.full(len(means), -np.inf)
    gammaln = scipy.special.gammaln
    trials = np.ceil(means / (1 - panjer_factor) - 1e-9) if family == "binomial" else means
    if family == "binomial":
        lowest_shifts[observed > 0] = np.log(observed[observed > 0] / trials[observed > 0])

    def poisson(shift: FloatArray) -> FloatArray:
        return observed * shift - means * np.exp(shift)

    def negative_binomial(shift: FloatArray) -> FloatArray:
        size = means / (panjer_factor - 1) * np.exp(shift)
        return np.asarray(gammaln(observed + size) - gammaln(size) - size * np.log(panjer_factor))

    def binomial(shift: FloatArray) -> FloatArray:
        size = trials * np.exp(shift)
        log_combinations = gammaln(size + 1) - gammaln(size - observed + 1)
        return np.asarray(log_combinations + size * np.log1p(-means / trials))

    def gamma(shift: FloatArray) -> FloatArray:
        shape = means / panjer_factor * np.exp(shift)
        # A continuous density stands in for the chance of no loss at a quarter (A.3).
        rescaled = np.maximum(observed, 0.25) / panjer_factor
        return np.asarray(shape * np.log(rescaled) - gammaln(shape))

    log_likelihood = {
        "poisson": poisson,
        "negative_binomial": negative_binomial,
        "binomial": binomial,
        "gamma": gamma,
    }[family]
    return _maximise(log_likelihood, observed_years, prior, lowest_shifts)


def logistic_link(probabilities: ArrayLike, shift: ArrayLike) -> FloatArray:
    """Probabilities whose odds are scaled by exp(2 × shift) (Table B.1).

    >>> logistic_link([0.5], np.log(3) / 2)
    array([0.75])
    """
    log_odds = scipy.special.logit(np.asarray(probabilities, np.float64))
    return np.asarray(scipy.special.expit(log_odds + 2 * np.asarray(shift, np.float64)))


def calibrate_probability(
    counts: ArrayLike,
    sizes: ArrayLike,
    probabilities: ArrayLike,
    years: ArrayLike,
    *,
    family: LogisticFamily = "binomial",
    prior: Prior = _SCALE_ONLY,
) -> Calibration:
    """Moves the probability of success by `logistic_link`, at fixed sizes (B.6).

    Args:
        counts: Of shape (years,). A binomial count is the successes in `sizes` trials; a negative
            binomial count is the failures before `sizes` successes.
        sizes: In the same shape.
        probabilities: The prior model's chance of success in each year, strictly between 0 and 1.
        years: The calendar year of each, in the same shape.
        family: The distribution of a count.
        prior: How far the model may move, and whether a trend is fitted.
    """
    _require_choice(family, "family", LogisticFamily)
    observed, size = numbers(counts, "counts", "a count"), numbers(sizes, "sizes", "positive")
    chances, observed_years = numbers(probabilities, "probabilities"), numbers(years, "years")
    require_matching(1, counts=observed, sizes=size, probabilities=chances, years=observed_years)
    if ((chances <= 0) | (chances >= 1)).any():
        raise InputError("must lie strictly between 0 and 1.", column="probabilities")
    successes, failures = (observed, size - observed) if family == "binomial" else (size, observed)
    if (failures < 0).any():
        raise InputError("cannot exceed the number of trials.", column="counts")

    def log_likelihood(shift: FloatArray) -> FloatArray:
        log_odds = scipy.special.logit(chances) + 2 * shift
        return np.asarray(successes * log_odds - (successes + failures) * np.logaddexp(0, log_odds))

    return _maximise(log_likelihood, observed_years, prior, np.full(len(observed_years), -np.inf))


def _counts(counts: ArrayLike, expected: ArrayLike) -> tuple[FloatArray, FloatArray]:
    observed = numbers(counts, "counts", "a count")
    means = numbers(expected, "expected", "zero or more")
    require_matching(1, counts=observed, expected=means)
    if not means.any() or observed[means == 0].any():
        raise InputError(
            "must be positive in some year, and in every year with a loss: no factor corrects 0.",
            column="expected",
        )
    return observed, means


def _require_choice(value: str, name: str, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"{value!r} is not one of {', '.join(get_args(choices))}.", column=name)


def _require_panjer_factor(family: CountFamily, factor: float) -> None:
    _require_choice(family, "family", CountFamily)
    number(factor, "panjer_factor", "positive")
    implied = "poisson" if factor == 1 else "negative_binomial" if factor > 1 else "binomial"
    if family not in (implied, "gamma"):
        raise InputError(
            f"a variance of {factor:g} times the mean needs the family {implied} or gamma, "
            f"not {family}.",
            column="panjer_factor",
        )


def _reference_year(years: FloatArray, prior: Prior) -> float:
    if prior.trend_variance is not None and years.min() == years.max():
        raise InputError("A trend needs at least 2 different years, not one year or one period.")
    return float(years.min() + years.max()) / 2


def _maximise(
    log_likelihood: _LogLikelihood, years: FloatArray, prior: Prior, lowest_shifts: FloatArray
) -> Calibration:
    """The posterior's maximum among the shifts that are nowhere below `lowest`."""
    reference = _reference_year(years, prior)
    offsets = years - reference

    def search(cost: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
        found = scipy.optimize.minimize_scalar(
            cost, bounds=(low, high), method="bounded", options={"xatol": 1e-10}
        )
        return float(found.x), float(found.fun)

    def best_scale(trend: float) -> tuple[float, float]:
        def cost(scale: float) -> float:
            fit = float(log_likelihood(scale + trend * offsets).sum())
            return scale**2 / (2 * prior.scale_variance) - fit

        low = max(float((lowest_shifts - trend * offsets).max()), -_LARGEST_SHIFT)
        return search(cost, low, max(low, 0) + _LARGEST_SHIFT)

    trend = 0.0
    if (variance := prior.trend_variance) is not None:
        steepest = _LARGEST_SHIFT / (2 * offsets.max())
        trend, _ = search(lambda b: best_scale(b)[1] + b**2 / (2 * variance), -steepest, steepest)
    return Calibration(best_scale(trend)[0], trend, reference)
