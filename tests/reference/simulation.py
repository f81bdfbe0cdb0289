"""§7.4 by plain Monte Carlo.

Tail alphas of 2 or less leave plain Monte Carlo without a standard error. So each loss is cut at
CAP, which is large enough to exhaust every layer and to put its year among the worst 1%. What is
cut off then lies wholly in the tail, and adds its exact mean times (1 / 1% − 1) to the centred ES.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtr

from tests.reference.figures import AER_AEP_CORRELATION, CLAYTON_THETA, DEGREES_OF_FREEDOM

TAIL = 0.01
CAP = 1500.0
BATCH = 250_000


@dataclass
class Model:
    settings: dict
    attritional: list
    aep_correlations: list
    aep_discount_factor: float
    ie1_frequency: float
    ie2_frequency: float
    co_occurrence: list


def risk(model, years, seed):
    """The centred ES of each scope, and its standard error."""
    random = np.random.default_rng(seed)
    batches = [_shortfalls(model, random) for _ in range(max(years // BATCH, 1))]
    table = []
    for scope, cut_off in _means_above_the_cap(model).items():
        shortfalls, variances = np.array([batch[scope] for batch in batches]).T
        es = shortfalls.mean() + cut_off * (1 / TAIL - 1)
        table.append({"scope": scope, "es": es, "es_se": np.sqrt(variances.sum()) / len(batches)})
    return table


def _shortfalls(model, random):
    """One batch's centred ES of each scope, with the variance of that estimate."""
    aer, aep = _attritional_years(model, random)
    ie2_years = _event_years(model.ie2_frequency, random)
    ie2_losses = _severity(model.settings["ie2"], 1 - random.random(len(ie2_years)))
    prior_years = aer + np.bincount(ie2_years, ie2_losses, BATCH)
    gross, net = _current_years(model, aep, *_ie1_events(model, random))
    scopes = {
        "total": prior_years + model.aep_discount_factor * net,
        "gross": prior_years + model.aep_discount_factor * gross,
        "PY": prior_years,
        "CY": model.aep_discount_factor * net,
    }
    results = {}
    for scope, losses in scopes.items():
        value_at_risk = np.quantile(losses, 1 - TAIL)
        assert value_at_risk - losses.min() < 0.6 * CAP, "a capped loss might miss the tail"
        by_year = value_at_risk + np.maximum(losses - value_at_risk, 0) / TAIL - losses
        results[scope] = by_year.mean(), by_year.var() / BATCH
    return results


def _t_copula(correlations, random):
    normals = random.multivariate_normal(np.zeros(len(correlations)), correlations, BATCH)
    spread = np.sqrt(random.chisquare(DEGREES_OF_FREEDOM, BATCH) / DEGREES_OF_FREEDOM)
    return stdtr(DEGREES_OF_FREEDOM, normals.T / spread)


def _lognormal(moments, probabilities):
    """§5.4.2."""
    sigma = np.sqrt(np.log(1 + (moments["sd"] / moments["mean"]) ** 2))
    return np.exp(np.log(moments["mean"]) - sigma**2 / 2 + sigma * ndtri(probabilities))


def _attritional_years(model, random):
    """§5.9: the AEP segments are joined first, and then their sum is joined to AER."""
    aer, *segments = model.attritional
    names = [segment["model_segment"] for segment in segments]
    matrix = np.eye(len(names))
    for row in model.aep_correlations:
        a, b = names.index(row["segment_a"]), names.index(row["segment_b"])
        matrix[a, b] = matrix[b, a] = row["correlation"]
    aep = np.array(list(map(_lognormal, segments, _t_copula(matrix, random))))
    of_aer, of_aep = _t_copula([[1, AER_AEP_CORRELATION], [AER_AEP_CORRELATION, 1]], random)
    reordered = aep[:, np.argsort(aep.sum(axis=0))[np.argsort(np.argsort(of_aep))]]
    return _lognormal(aer, of_aer), dict(zip(names, reordered, strict=True))


def _event_years(frequency, random):
    return np.repeat(np.arange(BATCH), random.poisson(frequency, BATCH))


def _severity(terms, exceedance):
    """§6.14.2.1."""
    initial, tail = terms["alpha_initial"], terms["alpha_tail"]
    losses = terms["threshold"] * (1 + tail / initial * (exceedance ** (-1 / tail) - 1))
    return np.minimum(losses, CAP)


def _ie1_events(model, random):
    """Each event's year, and its loss to each model segment (§6.12.1)."""
    years = _event_years(model.ie1_frequency, random)
    chances = [row["posterior"] for row in model.co_occurrence]
    pattern = random.choice(len(chances), len(years), p=chances)
    # Marshall and Olkin's Clayton sample. Used as chances of exceedance, it is flipped.
    frailty = random.gamma(1 / CLAYTON_THETA, size=len(years))
    losses = {}
    for name, terms in model.settings["ie1"]["segments"].items():
        clayton = (1 + random.exponential(size=len(years)) / frailty) ** (-1 / CLAYTON_THETA)
        hit = np.array([name in row["segments"].split("+") for row in model.co_occurrence])
        losses[name] = _severity(terms, clayton) * hit[pattern]
    return years, losses


def _current_years(model, aep, event_years, event_losses):
    """Steps 2 and 3 of §7.4: each year's loss, gross and net, not discounted."""
    segments = model.settings["ie1"]["segments"]
    annual = dict(aep)
    for name, losses in event_losses.items():
        parent = segments[name]["aep_segment"]
        annual[parent] = annual[parent] + np.bincount(event_years, losses, BATCH)
    gross, premiums = sum(annual.values()), 0.0

    for treaty in _treaties(model, "xol"):
        (name,), cover, share = treaty["segments"], treaty["cover"], treaty.get("share", 1)
        in_layer = np.clip(event_losses[name] - treaty["attachment"], 0, cover)
        rates = treaty["reinstatements"]
        claimed = np.bincount(event_years, in_layer, BATCH) - treaty.get("aggregate_deductible", 0)
        paid = np.clip(claimed, 0, cover * (1 + len(rates)))
        parent = segments[name]["aep_segment"]
        annual[parent] = annual[parent] - share * paid
        for number, rate in enumerate(rates):
            reinstated = np.clip(paid / cover - number, 0, 1)
            premiums = premiums + share * treaty["premium"] * rate * reinstated
    for treaty in _treaties(model, "quota_share"):
        (name,) = treaty["segments"]
        annual[name] = annual[name] * (1 - treaty["share"])
    for treaty in _treaties(model, "stop_loss"):
        (name,) = treaty["segments"]
        paid = np.clip(annual[name] - treaty["attachment"], 0, treaty["cover"])
        annual[name] = annual[name] - treaty.get("share", 1) * paid
    return gross, sum(annual.values()) + premiums


def _treaties(model, kind):
    return [treaty for treaty in model.settings.get("retrocession", []) if treaty["kind"] == kind]


def _means_above_the_cap(model):
    """What the cap takes from each scope's mean (§6.14.2.3). Only quota shares reach so high."""

    def above(terms):
        tail = terms["alpha_tail"]
        scale = terms["threshold"] * tail / terms["alpha_initial"]
        return scale / (tail - 1) * (1 + (CAP - terms["threshold"]) / scale) ** (1 - tail)

    prior_years = model.ie2_frequency * above(model.settings["ie2"])
    gross = net = 0.0
    for name, terms in model.settings["ie1"]["segments"].items():
        hit = [row for row in model.co_occurrence if name in row["segments"].split("+")]
        mean = model.ie1_frequency * sum(row["posterior"] for row in hit) * above(terms)
        quota_shares = _treaties(model, "quota_share")
        ceded = sum(t["share"] for t in quota_shares if terms["aep_segment"] in t["segments"])
        gross += model.aep_discount_factor * mean
        net += model.aep_discount_factor * mean * (1 - ceded)
    return {"total": prior_years + net, "gross": prior_years + gross, "PY": prior_years, "CY": net}
