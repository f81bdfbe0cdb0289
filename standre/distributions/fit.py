"""Two fits of a Gen Pareto for §6.11.2: by weighted likelihood, and to the exceedance curve."""

import math
from collections.abc import Callable

import numpy as np
import scipy
from numpy.typing import ArrayLike

from standre.arguments import is_number
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError

Bounds = tuple[float, float]
# One value, or one for each point of a grid.
Ratios = float | FloatArray

# Light tails send the tail alpha to infinity, and a loss at the threshold the initial one.
INITIAL_BOUNDS: Bounds = (1e-4, 100.0)
TAIL_BOUNDS: Bounds = (0.1, 50.0)
# A little more than the half below which a model is said to fall short of its scenarios.
LEAST_SHARE_OF_CURVE = 0.6
# Losses times points of the grid: so many stay in the processor's cache.
_AT_ONCE = 30_000


def proposal_tail_bounds(cap: float | None) -> Bounds:
    """A proposal needs a finite ES, which without a cap has no bound as the alpha nears 1."""
    return (1.1, TAIL_BOUNDS[1]) if cap is None else TAIL_BOUNDS


def fit_gen_pareto(
    losses: ArrayLike, threshold: float, weights: ArrayLike | None = None
) -> GenPareto:
    """The Gen Pareto of greatest likelihood for the losses that reach `threshold`.

    The initial alpha is sought between 0.0001 and 100, and the tail alpha between 0.1 and 50.

    Args:
        losses: Amounts of shape (losses,), in any one unit. Those below the threshold are left out.
        threshold: Where the distribution starts, in the same unit.
        weights: Each loss's frequency, of shape (losses,). Only their proportions matter. Left out,
            they are equal.

    Returns:
        The fitted distribution, without a cap.

    Raises:
        InputError: Fewer than two losses reach the threshold, or an argument is not as above.

    >>> quantiles = GenPareto(10, 1.5, 2.5).quantile((np.arange(5000) + 0.5) / 5000)
    >>> fit = fit_gen_pareto(quantiles, 10)
    >>> round(fit.alpha_initial, 2), round(fit.alpha_tail, 2)
    (1.5, 2.5)
    """
    try:
        amounts = np.asarray(losses, dtype=float)
        shares = np.ones_like(amounts) if weights is None else np.asarray(weights, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError("losses and weights must be numbers.") from error
    if not (is_number(threshold) and 0 < threshold < math.inf):
        raise InputError(f"the threshold must be a positive number, not {threshold}.")
    if amounts.ndim != 1 or not np.isfinite(amounts).all():
        raise InputError("the losses must be a list of finite numbers.")
    if shares.shape != amounts.shape or not (np.isfinite(shares) & (shares >= 0)).all():
        raise InputError("there must be one finite weight of 0 or more for each loss.")
    used = (amounts >= threshold) & (shares > 0)
    if used.sum() < 2:
        raise InputError(
            f"a fit needs two or more losses from the threshold, {threshold:g}, upwards; "
            f"there are {used.sum()}."
        )
    return fit_within(amounts[used], shares[used], threshold, INITIAL_BOUNDS, TAIL_BOUNDS)


def fit_within(
    losses: FloatArray,
    weights: FloatArray,
    threshold: float,
    initial: Bounds,
    tail: Bounds,
    cap: float | None = None,
) -> GenPareto:
    """The fit of `fit_gen_pareto` within bounds, on arguments that are checked already.

    Args:
        losses: Amounts from the threshold upwards, of shape (losses,).
        weights: Their frequencies, in the same shape.
        threshold: In the unit of the losses.
        initial: The lowest and highest initial alpha. Equal bounds fix it.
        tail: The same for the tail alpha.
        cap: A loss from this amount on is censored: it is only known to reach the cap.
    """
    weights = weights / weights.sum()
    limit = math.inf if cap is None else cap
    excesses = np.minimum(losses, limit) / threshold - 1
    uncensored = weights * (losses < limit)
    count = uncensored.sum()

    def profile(ratios: Ratios) -> tuple[Ratios, Ratios]:
        """By ratio of initial to tail alpha: minus the likelihood, and the best tail alpha."""
        logs = np.log1p(np.multiply.outer(ratios, excesses))
        mean_log = logs @ weights
        alphas = _bounded(count / np.maximum(mean_log, 1e-300), ratios, initial, tail)
        density = count * np.log(ratios * alphas) - logs @ uncensored
        return alphas * mean_log - density, alphas

    return _best(profile, len(losses), threshold, initial, tail, cap)


def fit_to_curve(
    losses: FloatArray,
    weights: FloatArray,
    threshold: float,
    initial: Bounds,
    tail: Bounds,
    cap: float | None = None,
) -> GenPareto:
    """The Gen Pareto nearest to the losses' exceedance curve, on the log-log graph of §6.11.2.

    It minimises the squared differences of the logarithms of the two curves at the losses. Each
    loss counts by the stretch of the logarithmic axis that is nearest to it, so that the many small
    ones do not outvote the few large ones. The scenarios may miss losses, so a curve may lie well
    above theirs, but nowhere below `LEAST_SHARE_OF_CURVE` of it. The arguments are those of
    `fit_within`.

    >>> losses = np.array([1.0, 2.0, 4.0, 8.0])
    >>> weights = -np.diff(losses**-1.5, append=0)
    >>> fit = fit_to_curve(losses, weights, 1, INITIAL_BOUNDS, TAIL_BOUNDS)
    >>> round(fit.alpha_initial, 4), round(fit.alpha_tail, 4)
    (1.5, 1.5)
    """
    amounts, which = np.unique(np.minimum(losses, cap or math.inf), return_inverse=True)
    reaching = np.cumsum(np.bincount(which, weights)[::-1])[::-1]
    amounts, reaching = amounts[reaching > 0], reaching[reaching > 0]
    depths = np.log(reaching[0] / reaching)
    if not depths.any():  # A single step has no slope.
        return fit_within(losses, weights, threshold, initial, tail, cap)
    deepest = depths - math.log(LEAST_SHARE_OF_CURVE)
    gaps = np.diff(np.log(amounts), prepend=math.log(threshold))
    stretches = gaps + np.append(gaps[1:], 0.0)
    excesses = amounts / threshold - 1
    above = excesses > 0

    def profile(ratios: Ratios) -> tuple[Ratios, Ratios]:
        """By ratio of initial to tail alpha: the sum of squares, and the best tail alpha."""
        logs = np.log1p(np.multiply.outer(ratios, excesses))
        slopes = (logs * depths) @ stretches / (logs**2 @ stretches)
        steepest = np.min(deepest[above] / logs[..., above], axis=-1)
        alphas = _bounded(np.minimum(slopes, steepest), ratios, initial, tail)
        fitted = np.expand_dims(alphas, -1) * logs
        # Where the bounds allow no curve that is high enough, the least shortfall wins.
        shortfalls = np.maximum(np.max(fitted - deepest, axis=-1), 0.0)
        return (fitted - depths) ** 2 @ stretches + 1e6 * shortfalls, alphas

    return _best(profile, len(amounts), threshold, initial, tail, cap)


def _bounded(alpha_tail: Ratios, ratios: Ratios, initial: Bounds, tail: Bounds) -> Ratios:
    """The nearest tail alpha that keeps both alphas within their bounds, at this ratio of them."""
    lowest = np.maximum(tail[0], initial[0] / ratios)
    highest = np.minimum(tail[1], initial[1] / ratios)
    return np.asarray(np.minimum(np.maximum(alpha_tail, lowest), highest))


def _best(
    profile: Callable[[Ratios], tuple[Ratios, Ratios]],
    loss_count: int,
    threshold: float,
    initial: Bounds,
    tail: Bounds,
    cap: float | None,
) -> GenPareto:
    """The Gen Pareto at the least `profile`, which is sought over the logarithm of the ratio."""

    def misfit(log_ratio: float) -> float:
        return float(profile(math.exp(log_ratio))[0])

    # With few losses there can be two minima, so a grid finds the lower one first.
    grid = np.linspace(math.log(initial[0] / tail[1]), math.log(initial[1] / tail[0]), 200)
    pieces = np.array_split(grid, min(math.ceil(grid.size * loss_count / _AT_ONCE), grid.size))
    best = int(np.argmin(np.hstack([profile(np.exp(piece))[0] for piece in pieces])))
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    refined = scipy.optimize.minimize_scalar(
        misfit, bounds=bracket, method="bounded", options={"xatol": 1e-10}
    )
    log_ratio = min(float(refined.x), float(grid[best]), key=misfit)
    alpha_tail = float(profile(math.exp(log_ratio))[1])
    return GenPareto(
        threshold,
        float(np.clip(alpha_tail * math.exp(log_ratio), *initial)),
        float(np.clip(alpha_tail, *tail)),
        cap,
    )
