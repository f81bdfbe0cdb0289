"""Calibrates several features of a generative claims model together (Bernegger, C.3).

Features depend on each other: a longer reporting lag also means fewer known claims. So the model
is simulated, each feature is moved towards what was observed, and that is repeated.
"""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np

from standre.arguments import number
from standre.arrays import FloatArray
from standre.challengers.calibration import (
    Calibration,
    Prior,
    calibrate_continuous,
    calibrate_counts,
)
from standre.errors import InputError

Family = Literal["count", "lognormal", "normal"]
Features = Mapping[str, FloatArray]
# From each feature's mean by year, a number of histories and a random stream, to each feature's
# annual statistic by history and year. NaN marks a year with nothing to observe.
Generator = Callable[[Features, int, np.random.Generator], Features]


def calibrate_features(
    generate: Generator,
    prior_model: Features,
    observed: Features,
    families: Mapping[str, Family],
    years: FloatArray,
    *,
    prior: Prior,
    iterations: int = 10,
    histories: int = 200,
    shrinkage: float = 0.7,
    seed: int = 0,
) -> dict[str, FloatArray]:
    """The model's means by year, after calibrating the features named in `families`.

    Args:
        generate: The model, such as `generate_claims`.
        prior_model: Each feature's mean before the calibration, of shape (years,).
        observed: Each feature's annual statistic, of shape (years,); NaN where there is none.
        families: The distribution of each feature that is to move.
        years: The calendar years.
        prior: How far the model may move, and whether a trend is fitted.
        iterations: The number of rounds.
        histories: The number of simulations in a round.
        shrinkage: Each round multiplies the prior variances by it, so that the steps die down.
        seed: Of the simulations.
    """
    for feature in families:
        if any(np.shape(side.get(feature, ())) != years.shape for side in (prior_model, observed)):
            raise InputError("needs a prior mean and an observation for each year.", column=feature)
    if number(histories, "histories", "a count") < 2:
        raise InputError("at least 2 are needed to fit a distribution.", column="histories")
    number(shrinkage, "shrinkage", "from 0 to 1")
    model = dict(prior_model)
    random = np.random.default_rng(seed)
    for iteration in range(int(number(iterations, "iterations", "a count"))):
        variance_factor = shrinkage**iteration
        narrower_prior = Prior(
            prior.scale_variance * variance_factor,
            prior.trend_variance and prior.trend_variance * variance_factor,
        )
        simulated = generate(model, histories, random)
        for feature, family in families.items():
            try:
                fit = _calibrate(
                    observed[feature], simulated[feature], family, years, narrower_prior
                )
            except InputError as error:
                raise error.at(table=feature) from None
            shift = fit.at(years)
            moved = model[feature] + shift if family == "normal" else model[feature] * np.exp(shift)
            model[feature] = moved
    return model


def _calibrate(
    observed: FloatArray, simulated: FloatArray, family: Family, years: FloatArray, prior: Prior
) -> Calibration:
    if family == "count":
        means = simulated.mean(axis=0)
        usable_years = means > 0
        panjer_ratio = (
            float(simulated.var(axis=0, ddof=1).sum() / means.sum()) if usable_years.any() else 1.0
        )
        # A simulated factor just below 1 is noise, and a binomial would cap the counts for it.
        return calibrate_counts(
            observed[usable_years],
            means[usable_years],
            years[usable_years],
            family="negative_binomial" if panjer_ratio > 1 else "poisson",
            panjer_factor=max(panjer_ratio, 1.0),
            prior=prior,
        )
    if family == "lognormal":
        # Zeros leave both sides alike, so the comparison stays fair.
        observed, simulated = (np.log(np.where(x > 0, x, np.nan)) for x in (observed, simulated))
    usable_years = np.isfinite(observed) & (np.isfinite(simulated).sum(axis=0) > 1)
    return calibrate_continuous(
        observed[usable_years],
        np.nanmean(simulated[:, usable_years], axis=0),
        np.nanvar(simulated[:, usable_years], axis=0, ddof=1),
        years[usable_years],
        family="normal",
        prior=prior,
    )
