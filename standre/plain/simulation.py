"""Each scope's annual losses by the plain simulation, and the ES of a capped loss."""

import math
from typing import NamedTuple

import numpy as np

from standre.aggregation.model import Model
from standre.arrays import FloatArray
from standre.plain.sampling import draw_attritional, draw_ie2, draw_losses
from standre.plain.settlement import settle

TAIL = 0.01
# Fixed, so that a case which passes the check once passes it again.
SEED = 20221031
_LOSSES_AT_A_TIME = 200_000


class Estimate(NamedTuple):
    value: float
    standard_error: float


def plain_years(model: Model, years: int, seed: int = SEED) -> dict[str, FloatArray]:
    """The discounted loss of equally likely years (§7.4, steps 1 to 5).

    Args:
        model: One that `simulate` accepts.
        years: How many years to draw.
        seed: Of the random numbers.

    Returns:
        Losses of shape (years,) by scope, as in `Results.risk`. Inward treaties tie the components
        of the current year together, so with those only their sums are given.

    Raises:
        NoPlainFigureError: A kind of treaty offers no plain payoff.
    """
    random = np.random.default_rng(seed)
    aer, aep = draw_attritional(model, years, random)
    ie2 = draw_ie2(model, years, random)
    ie1_segments = {segment.name for segment in model.ie1.segments} if model.ie1 else set()
    current = {name: np.zeros(years) for name in ("AEP", "IE1", "NE", "inward", "outward")}

    start, count = 0, min(100, years)
    while count:
        some = slice(start, start + count)
        losses = draw_losses(model, count, random)
        attritional = {name: annual[some] for name, annual in aep.items()}
        settled = settle(
            count, attritional, losses, model.inward, model.outward, model.aep_segment_of
        )
        for key, annual in settled.assumed.items():
            component = "AEP" if key.attritional else "IE1" if key.name in ie1_segments else "NE"
            current[component][some] += annual
        for account in settled.inward.values():
            current["inward"][some] -= account.premium
        for account in settled.outward.values():
            current["outward"][some] += account.premium - account.recovery
        # The first few years show how many fit in memory at a time.
        start += count
        fitting = math.ceil(_LOSSES_AT_A_TIME / (losses.amounts.size / count + 1))
        count = min(fitting, years - start)

    current = {name: model.discount_factor * annual for name, annual in current.items()}
    gross = current["AEP"] + current["IE1"] + current["NE"] + current["inward"]
    net = gross + current["outward"]
    scopes = {"total": aer + ie2 + net, "gross": aer + ie2 + gross, "PY": aer + ie2, "CY": net}
    components = () if model.inward else ("AEP", "IE1", "NE")
    return scopes | {"AER": aer, "IE2": ie2} | {name: current[name] for name in components}


def capped_shortfall(losses: FloatArray, cap: float) -> Estimate:
    """The centred ES at 99% of min(loss, cap), from equally likely years.

    The cap gives it a finite variance under any tail, and so a standard error that can be trusted.

    >>> round(capped_shortfall(np.arange(1.0, 1001), cap=995).value, 3)
    493.515
    """
    capped = np.minimum(losses, cap)
    value_at_risk = np.quantile(capped, 1 - TAIL, method="inverted_cdf")
    # The ES is the mean of these, and an error in the value at risk has no first-order effect.
    by_year = value_at_risk + np.maximum(capped - value_at_risk, 0) / TAIL - capped
    return Estimate(float(by_year.mean()), float(by_year.std() / math.sqrt(losses.size)))


def tolerance(plain: Estimate, engine_error: float, engine_years: int) -> float:
    """Four standard errors of the difference between the two simulations.

    The engine's error rests on its years in the tail, so it is given more room when they are few.
    Below a ten-thousandth of the ES, a difference is of no consequence, however sure.
    """
    unsure = 1 + 7.5 / math.sqrt(TAIL * engine_years)
    return 4 * math.hypot(plain.standard_error, unsure * engine_error) + 1e-4 * abs(plain.value)
