"""A model like `tower` in PAL, the Proteus Actuarial Library, through its public API."""

import math

import numpy as np
from pal import FrequencySeverityModel, set_default_n_sims, set_random_seed
from pal.contracts import XoLTower
from pal.copulas import StudentsTCopula
from pal.distributions import GPD, LogNormal, Poisson

from standre.retrocession.treaties import ExcessOfLoss, StopLoss


def expected_shortfall(model, years, seed):
    """The total's centred ES. PAL is asked for this one figure, and the engine gives all."""
    set_default_n_sims(years)
    set_random_seed(seed)
    copulas = model.copulas

    aep = {name: _lognormal(marginal) for name, marginal in model.aep.segments.items()}
    StudentsTCopula(model.aep.correlation, copulas.aep_degrees_of_freedom).apply(list(aep.values()))
    aep_total, aer = sum(aep.values()), _lognormal(model.aer)
    rho = copulas.aer_aep_correlation
    StudentsTCopula([[1, rho], [rho, 1]], copulas.aer_aep_degrees_of_freedom).apply(
        [aep_total, aer]
    )

    (segment,) = model.ie1.segments
    events = _events(model.ie1.frequency, segment.severity)
    layers = [treaty for treaty in model.outward if isinstance(treaty, ExcessOfLoss)]
    tower = XoLTower(
        limit=[layer.cover for layer in layers],
        excess=[layer.attachment for layer in layers],
        premium=[layer.premium for layer in layers],
        reinstatement_cost=[list(layer.reinstatements) for layer in layers],
        aggregate_limit=[layer.annual_limit for layer in layers],
    ).apply(events)
    netgross = events.aggregate() - tower.recoveries.aggregate()

    (stop_loss,) = (treaty for treaty in model.outward if isinstance(treaty, StopLoss))
    subject = aep[segment.aep_segment] + netgross
    recovery = np.minimum(np.maximum(subject - stop_loss.attachment, 0), stop_loss.cover)
    current_year = aep_total + netgross - recovery + tower.reinstatement_premium
    ie2 = _events(model.ie2.frequency, model.ie2.severity).aggregate()
    total = aer + ie2 + model.discount_factor * current_year
    return float(total.tvar(99) - total.mean())


def _lognormal(marginal):
    mu = math.log(marginal.mean) - marginal.sigma**2 / 2
    return LogNormal(mu, marginal.sigma).generate()


def _events(frequency, severity):
    """The parameters are those of §6.14.2.4."""
    scale = severity.threshold / severity.alpha_initial
    pareto = GPD(shape=1 / severity.alpha_tail, scale=scale, loc=severity.threshold)
    return FrequencySeverityModel(Poisson(frequency), pareto).generate()
