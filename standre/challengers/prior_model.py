"""An exposure-based model of large losses, and its severity calibrated to experience."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from standre.arguments import numbers, require_matching
from standre.challengers.calibration import Prior, calibrate_continuous
from standre.distributions.fit import INITIAL_BOUNDS, TAIL_BOUNDS, fit_within
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError
from standre.scenarios.portfolio import Exposure
from standre.scenarios.programmes import ExceedanceCurve

_SLICES = 128


def implied_model(exposures: Sequence[Exposure], threshold: float) -> ExceedanceCurve:
    """The losses from the threshold that the programmes' prices imply (§6.8.3), as one curve.

    Each programme's losses are events of their own. The severity is the Gen Pareto closest to
    them in likelihood; as the covers are limited, its tail is light.

    Args:
        exposures: The inward programmes of one model segment.
        threshold: The modelling threshold, in the unit of the programmes' amounts.
    """
    losses, frequencies = [], []
    for exposure in exposures:
        if exposure.maximal_loss < threshold:
            continue
        if exposure.curve is None:
            raise InputError(f"it needs a stated prior, or a priced layer in {exposure.name}.")
        programme = exposure.programme
        edges = np.geomspace(exposure.cedant_loss(threshold), programme.exhaustion_point, _SLICES)
        chances = exposure.curve.severity.exceedance(programme.subject_share * edges[1:])
        exceedances = exposure.curve.frequency * chances
        frequencies += (-np.diff([exposure.frequency(threshold), *exceedances, 0.0])).tolist()
        middles = [*np.sqrt(edges[1:] * edges[:-1]), edges[-1]]
        losses += exposure.severities(middles)
    if sum(frequencies) <= 0:
        raise InputError("it needs a stated prior, or a programme that can reach the threshold.")
    amounts, weights = np.maximum(losses, threshold), np.maximum(frequencies, 0)
    severity = fit_within(amounts, weights, threshold, INITIAL_BOUNDS, TAIL_BOUNDS)
    return ExceedanceCurve(sum(frequencies), severity)


def calibrate_severity(
    severity: GenPareto, losses: ArrayLike, years: ArrayLike, current_year: float, prior: Prior
) -> GenPareto:
    """Scales the excess over the threshold by the claim-level lognormal MAP (Bernegger, A.1).

    That divides the initial alpha by the factor and keeps the tail alpha, on which a few losses
    say least. A loss at the threshold has no excess to scale, and is left out.

    Args:
        severity: The prior model.
        losses: As-if losses of shape (losses,), in the unit of its threshold.
        years: The year of each.
        current_year: The year to which a trend is carried.
        prior: How far the model may move, and whether a trend is fitted. Losses of one year fit no
            trend.

    >>> calibrate_severity(GenPareto(1, 2, 3), [], [], 2026, Prior()).alpha_initial
    2
    """
    excesses, loss_years = numbers(losses, "losses") - severity.threshold, numbers(years, "years")
    require_matching(0, losses=excesses, years=loss_years)
    excesses, loss_years = excesses[excesses > 0], loss_years[excesses > 0]
    if not len(excesses):
        return severity
    # The excess may have no variance, but its logarithm has: it is a scaled beta prime (1, tail).
    tail, ones = severity.alpha_tail, np.ones(len(excesses))
    log_scale = np.log(severity.threshold * tail / severity.alpha_initial)
    fit = calibrate_continuous(
        np.log(excesses),
        ones * (log_scale + scipy.special.digamma(1) - scipy.special.digamma(tail)),
        ones * (scipy.special.polygamma(1, 1) + scipy.special.polygamma(1, tail)),
        loss_years,
        family="normal",
        prior=prior if np.ptp(loss_years) else Prior(prior.scale_variance),
    )
    factor = float(np.exp(fit.at(current_year)))
    return replace(severity, alpha_initial=severity.alpha_initial / factor)
