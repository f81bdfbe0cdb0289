"""The combined chain ladder and Bornhuetter-Ferguson benchmark of §5.6.1.

FINMA's spreadsheet is not available to us, so this is a reconstruction. The increment of origin i
in development year k has mean m(k)·R and variance s²(k)·R. Its volume R is the prior ultimate
while k ≤ k*, and the previous cumulative afterwards. Without BF years the one-year error is that
of Merz and Wüthrich (2008).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import is_number
from standre.arrays import BoolArray, FloatArray, IntArray
from standre.errors import InputError


@dataclass(frozen=True)
class ClBf:
    """A fitted triangle. Arrays are by origin and development year; year 0 has no parameters."""

    bf_years: int
    latest: IntArray
    """The last observed development year of each origin."""
    projected: FloatArray
    """The cumulatives, with the future filled in."""
    volumes: FloatArray
    """R of every cell, observed or projected; 0 where it is unknown or not positive."""
    observed_volumes: FloatArray
    """V(k), the sum of R over the observed cells."""
    increments: FloatArray
    """m(k), the expected increment for one unit of volume."""
    variances: FloatArray
    """s²(k)."""
    without_volume: BoolArray
    """The observed increments that stayed out of the estimates for lack of a volume."""
    used: BoolArray
    """The observed increments that the estimates rest on."""

    @property
    def ultimate(self) -> float:
        """Total losses of all origins."""
        return float(self.projected[:, -1].sum())

    @property
    def leverage(self) -> FloatArray:
        """By how much an origin's ultimate moves when its cumulative in that cell moves by 1."""
        chain_ladder = np.arange(len(self.increments)) > self.bf_years
        growth = 1 + self.increments * (chain_ladder & (self.volumes > 0))
        leverage = np.ones_like(growth)
        leverage[:, :-1] = np.cumprod(growth[:, :0:-1], axis=1)[:, ::-1]
        return leverage

    @property
    def one_year_sd(self) -> float:
        """The standard deviation of next year's re-estimate of the total ultimate."""
        return float(np.sqrt(sum(self.one_year_variances.tolist())))

    @property
    def one_year_variances(self) -> FloatArray:
        """What each development year adds to the square of `one_year_sd`."""
        leverage, parts = self.leverage, np.zeros_like(self.variances)
        for year in np.flatnonzero(self.observed_volumes):
            next_cells, later_cells = self.latest == year - 1, self.latest < year - 1
            volumes, observed = self.volumes[next_cells, year], self.observed_volumes[year]
            # A new cell moves its own origin directly, and the younger ones through m(k).
            via_estimate = self.volumes[later_cells, year] @ leverage[later_cells, year]
            slopes = leverage[next_cells, year] + via_estimate / (observed + volumes.sum())
            process, estimation = slopes**2 @ volumes, (slopes @ volumes) ** 2 / observed
            parts[year] = self.variances[year] * (process + estimation)
        return parts


def cl_bf(
    cumulative: ArrayLike,
    prior: ArrayLike | None = None,
    bf_years: int | None = None,
    *,
    excluded: ArrayLike | None = None,
) -> ClBf:
    """Fit the CL-BF benchmark of §5.6.1 to a triangle or trapezoid.

    A cumulative or prior that is not positive is no volume: the next increment stays out of the
    estimates, and nothing is projected from it.

    Args:
        cumulative: Paid or reported losses to date, in any one unit, of shape (origins, development
            years). The future is NaN, and so are diagonals at the start of a row that were not
            recorded.
        prior: The initial estimate of each origin's ultimate, in the same unit, of shape
            (origins,). Needed only with `bf_years`.
        bf_years: Development years 1 to this one follow Bornhuetter-Ferguson (k* in the standard),
            and later ones the chain ladder. Left out, all follow the chain ladder.

    Returns:
        The fit. Its `ultimate` and `one_year_sd` are in the unit of the triangle.

    Raises:
        InputError: The triangle has a gap or an empty row, a prior is missing, or no development
            year has two cells from which to estimate a variance.

    `excluded` has the triangle's shape. Where it is true, the increment that leads to that cell
    stays out of the estimates; the cumulative still counts, and is projected from.

    >>> nan = float("nan")
    >>> fit = cl_bf([[100, 160, 176], [100, 140, nan], [100, nan, nan]])
    >>> round(fit.ultimate, 6), round(fit.one_year_sd, 3)
    (495.0, 39.297)
    """
    cells = _checked_cells(cumulative)
    origins, years = cells.shape
    bf_years, priors = _checked_priors(bf_years, prior, origins)
    latest = years - 1 - np.argmax(~np.isnan(cells[:, ::-1]), axis=1)

    projected, volumes = cells.copy(), np.zeros_like(cells)
    admitted = ~_checked_exclusions(excluded, cells.shape)
    without_volume, used_cells = np.zeros((2, *cells.shape), dtype=bool)
    observed_volumes, increments, variances = np.zeros((3, years))
    for year in range(1, years):
        volume = np.fmax(priors if year <= bf_years else projected[:, year - 1], 0)
        increment = cells[:, year] - cells[:, year - 1]
        observed = ~np.isnan(increment) & admitted[:, year]
        used = used_cells[:, year] = observed & (volume > 0)
        without_volume[:, year] = observed & ~used
        moves, weights = increment[used], volume[used]
        volumes[:, year], observed_volumes[year] = volume, weights.sum()
        if count := len(moves):
            increments[year] = moves.sum() / observed_volumes[year]
            squares = (moves - increments[year] * weights) ** 2 / weights
            variances[year] = squares.sum() / (count - 1) if count > 1 else np.nan
        future = latest < year
        projected[future, year] = projected[future, year - 1] + increments[year] * volume[future]

    variances = _with_single_cells_extrapolated(variances, observed_volumes > 0)
    return ClBf(
        bf_years,
        latest,
        projected,
        volumes,
        observed_volumes,
        increments,
        variances,
        without_volume,
        used_cells,
    )


def _with_single_cells_extrapolated(variances: FloatArray, has_volume: BoolArray) -> FloatArray:
    """Mack's minimum rule for each year with one cell. The earliest take their neighbour's s²."""
    variances = variances.copy()
    estimated = variances[has_volume & ~np.isnan(variances)]
    for year in np.flatnonzero(np.isnan(variances)):
        if not estimated.size:
            raise InputError(
                f"development year {year} has a single cell with volume, and no year has two, so "
                "no variance can be estimated.",
                key={"development": int(year)},
            )
        if not has_volume[:year].any():
            variances[year] = estimated[0]
        elif year == 2 or not has_volume[year - 2 : year].all():
            variances[year] = variances[:year][has_volume[:year]][-1]
        else:
            second_last, last = variances[year - 2 : year]
            variances[year] = min(second_last, last, last**2 / second_last) if second_last else 0.0
    return variances


def _checked_cells(cumulative: ArrayLike) -> FloatArray:
    try:
        cells = np.array(cumulative, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError("the triangle must be rows of numbers of equal length.") from error
    if cells.ndim != 2 or not cells.size:
        raise InputError("the triangle must have origins as rows and development years as columns.")
    known = ~np.isnan(cells)
    known_so_far = known.cumsum(axis=1)
    is_gap = ~known & (known_so_far > 0) & (known_so_far < known_so_far[:, -1:])
    faults = is_gap | np.isinf(cells)
    for origin in np.flatnonzero(~known.any(axis=1) | faults.any(axis=1)):
        if not known[origin].any():
            raise InputError(f"row {origin} of the triangle is empty; write 0 for no losses.")
        year = faults[origin].argmax()
        raise InputError(f"row {origin}, column {year} of the triangle is not a number.")
    if np.isnan(cells[:, -1]).all():
        raise InputError(f"column {cells.shape[1] - 1} of the triangle is empty.")
    return cells


def _checked_exclusions(excluded: ArrayLike | None, shape: tuple[int, ...]) -> BoolArray:
    if excluded is None:
        return np.zeros(shape, dtype=bool)
    try:
        flags = np.asarray(excluded)
    except ValueError as error:
        raise InputError("excluded must be rows of equal length.") from error
    if flags.shape != shape or flags.dtype != bool:
        raise InputError("excluded must hold true or false for each cell of the triangle.")
    return flags


def _checked_priors(
    bf_years: int | None, prior: ArrayLike | None, origins: int
) -> tuple[int, FloatArray]:
    if not bf_years:
        return 0, np.zeros(origins)
    if not (is_number(bf_years) and bf_years > 0 and bf_years % 1 == 0):
        raise InputError(f"bf_years must be a whole number from 0, not {bf_years}.")
    try:
        priors = np.asarray(np.nan if prior is None else prior, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError("the priors must be numbers.") from error
    if priors.shape != (origins,) or not np.isfinite(priors).all():
        raise InputError(f"bf_years needs a prior ultimate for each of the {origins} origins.")
    return int(bf_years), priors
