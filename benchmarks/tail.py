"""How often `tail_below_scenarios` fires on simulated portfolios, and how the two fits do there.

A portfolio has ten years of Poisson losses from a known Gen Pareto. Its frequency has the uplift of
§6.7.1, and its scenarios are scaled to that by §6.7.2, as in a run.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from benchmarks.measuring import Row
from standre.distributions.fit import INITIAL_BOUNDS, fit_to_curve, fit_within, proposal_tail_bounds
from standre.distributions.gen_pareto import GenPareto
from standre.events.frequency import experience_scaling, frequency_with_uplift
from standre.events.misfit import Scenarios

YEARS = 10
TRUTHS = (GenPareto(1, 1.5, 1.5), GenPareto(1, 1.2, 2.5), GenPareto(1, 2.5, 2.0))
# Prescribed scenarios that the truth already covers: the return period, and that of the severity.
STATED = ((50, 25), (100, 100))


def portfolio(rng, truth, losses, stated=()):
    """The scenarios of one simulated history with `losses` expected, and the model's frequency."""
    observed = truth.quantile(rng.random(max(rng.poisson(losses), 1)))
    weights = np.full(len(observed), 1 / YEARS)
    periods, reached_every = np.array(stated, dtype=float).reshape(-1, 2).T
    frequency = frequency_with_uplift(weights)
    weights *= experience_scaling(frequency, weights.sum(), (1 / periods).sum())
    severities = np.append(observed, truth.exceeded_with(YEARS / losses / reached_every))
    entries = np.arange(len(severities))
    frequencies = np.append(weights, 1 / periods)
    return Scenarios(severities, frequencies, entries < len(observed), entries), frequency


def fires(scenarios, frequency, severity):
    amounts = scenarios.severities
    return (frequency * severity.exceedance(amounts) < scenarios.least_frequencies(amounts)).any()


def too_light(truth, losses, factor):
    """Both alphas raised, so that the true 10-year loss gets `factor` times its return period."""
    power = 1 + np.log(factor) / np.log(losses * 10 / YEARS)
    return replace(
        truth, alpha_initial=truth.alpha_initial * power, alpha_tail=truth.alpha_tail * power
    )


def rates_of_alarm(seeds):
    for losses in (10, 30, 100, 300):
        rng, alarms, ratios = np.random.default_rng(losses), defaultdict(list), defaultdict(list)
        for number in range(100 * seeds):
            truth = TRUTHS[number % len(TRUTHS)]
            plain = portfolio(rng, truth, losses)
            alarms["true"].append(fires(*plain, truth))
            alarms["true, with stated scenarios"].append(
                fires(*portfolio(rng, truth, losses, STATED), truth)
            )
            for factor in (3, 10, 100):
                alarms[f"{factor} times too rare"].append(
                    fires(*plain, too_light(truth, losses, factor))
                )
            if number < 10 * seeds:  # A fit takes far longer than a test.
                scenarios, frequency = plain
                for name, fit in (("likelihood fit", fit_within), ("curve fit", fit_to_curve)):
                    bounds = INITIAL_BOUNDS, proposal_tail_bounds(None)
                    fitted = fit(scenarios.severities, scenarios.frequencies, 1, *bounds)
                    alarms[name].append(fires(*plain, fitted))
                    true_loss = truth.exceeded_with(YEARS / losses / 100)
                    ratios[name].append(fitted.exceeded_with(0.01 / frequency) / true_loss)
        what = f"{losses} losses in {YEARS} years"
        rates = "; ".join(f"{name} {np.mean(fired):.1%}" for name, fired in alarms.items())
        yield Row(f"Alarms, {what}", result=rates)
        quartiles = "; ".join(
            f"{name} {', '.join(f'{q:.2f}' for q in np.percentile(values, [25, 50, 75]))}"
            for name, values in ratios.items()
        )
        yield Row(f"Fitted over true 100-year loss, quartiles, {what}", result=quartiles)
