"""Scenarios, frequencies and co-occurrence of the individual events (§6, §9.2.1)."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from math import prod, sqrt

from tests.reference.figures import IMPACT_FACTORS, INFLATION_SHOCKS, RETURN_PERIODS


@dataclass
class Scenario:
    kind: str
    name: str
    frequency: float
    losses: dict

    @property
    def severity(self):
        return sum(self.losses.values())


def segments_hit(case, losses):
    """The IE1 model segments whose threshold is reached (§4.5.1)."""
    segments = case.settings["ie1"]["segments"]
    return {name for name, loss in losses.items() if loss >= segments[name]["threshold"]}


def experience_scenarios(case):
    """Those in scope, with their frequencies before §6.7.2."""
    scenarios = []
    for event in dict.fromkeys(row["event"] for row in case.rows("large_losses")):
        rows = case.rows("large_losses", event=event)
        losses, by_as_if_segment = defaultdict(float), defaultdict(float)
        for row in rows:  # §6.6.6
            as_if = case.row("as_if", segment=row["segment"], year=row["year"])
            losses[as_if["model_segment"]] += as_if["severity_factor"] * row["amount"]
            by_as_if_segment[row["segment"]] += as_if["severity_factor"] * row["amount"]
        largest = max(by_as_if_segment, key=by_as_if_segment.get)
        exposure = {row["year"]: row["exposure"] for row in case.rows("as_if", segment=largest)}
        first, last = case.settings["ie1"]["observation_period"]
        lag = rows[0]["reporting_year"] - rows[0]["year"]
        if segments_hit(case, losses) and exposure[rows[0]["year"]] > 0:  # §6.6.8.2
            observed = sum(exposure[year] for year in range(first, last - lag + 1))
            frequency = exposure[case.settings["current_year"]] / observed  # §6.6.9.2
            scenarios.append(Scenario("experience", event, frequency, losses))
    return scenarios


def listed_scenarios(case, component):
    kind, basis = {"IE1": ("damage", "gross"), "IE2": ("other", "net")}[component]
    scenarios = {}
    for row in case.rows("scenarios", component=component):
        name = row["scenario"]
        frequency = 1 / (row["return_period"] or RETURN_PERIODS[name])
        scenario = Scenario(kind if name in RETURN_PERIODS else "own", name, frequency, {})
        scenarios.setdefault(name, scenario).losses[row["segment"]] = row[basis]
    return list(scenarios.values())


def ie1_scenarios(case):
    """The frequency of IE1 (§6.7.1), and its scenarios, whose frequencies sum to it (§6.7.2)."""
    if "frequency" in case.settings["ie1"]:
        return case.settings["ie1"]["frequency"], []
    experience = experience_scenarios(case)
    others = [each for each in listed_scenarios(case, "IE1") if segments_hit(case, each.losses)]
    estimate = sum(each.frequency for each in experience)
    frequency = estimate + sqrt(sum(each.frequency**2 for each in experience))
    for each in experience:
        each.frequency *= (frequency - sum(other.frequency for other in others)) / estimate
    return frequency, experience + others


def ie2_scenarios(case, parts):
    """The frequency of IE2 (§6.13.3), and its scenarios in scope."""
    if "frequency" in case.settings["ie2"]:
        return case.settings["ie2"]["frequency"], []
    inflation = [inflation_scenario(case, parts, name) for name in INFLATION_SHOCKS]
    scenarios = [*listed_scenarios(case, "IE2"), max(inflation, key=lambda each: each.severity)]
    in_scope = [each for each in scenarios if each.severity >= case.settings["ie2"]["threshold"]]
    return sum(each.frequency for each in in_scope), in_scope


def inflation_scenario(case, parts, name):
    """§9.2.1, on the AER best estimates and the AEP means."""
    inflation, rates, later_rate = INFLATION_SHOCKS[name]

    def rate_change(term):
        if term == 0:
            return 0.0
        if term <= len(rates):
            return rates[term - 1]
        mean_inflation = prod(1 + change for change in inflation[1 : term + 1]) ** (1 / term) - 1
        return min(later_rate, mean_inflation)

    impact = 0.0
    for part in parts:
        lob, _, contract_type = part.standre_segment
        factor = IMPACT_FACTORS[contract_type][lob]
        for year in part.pattern:
            term = year - 1
            inflated = prod(1 + factor * change for change in inflation[:year])
            shocked_rate = case.spot_rate(part.currency, term) + rate_change(term)
            shocked = case.discount(part.currency, 1) / (1 + shocked_rate) ** term
            impact += part.paid_in(year) * (inflated * shocked - case.discount(part.currency, year))
    return Scenario("other", name, 1 / RETURN_PERIODS[name], {None: impact})


def co_occurrence(case, frequency, scenarios):
    """§6.12.3."""
    names = sorted(case.settings["ie1"]["segments"])
    if len(names) == 1:
        return [{"segments": names[0], "prior": 1.0, "posterior": 1.0}]
    first, last = case.settings["ie1"]["observation_period"]
    chance, weights = defaultdict(float), defaultdict(float)
    for scenario in scenarios:
        hit = segments_hit(case, scenario.losses)
        for name in hit:
            chance[name] += scenario.frequency / frequency
        if scenario.kind in ("experience", "damage"):
            weights[frozenset(hit)] += (last - first + 1) * scenario.frequency
    alpha, observations = 2 ** len(names) - 1, sum(weights.values())
    credibility = alpha / (alpha + observations)
    table = []
    for pattern in product((False, True), repeat=len(names)):
        if hit := [name for name, is_hit in zip(names, pattern, strict=True) if is_hit]:
            prior = prod(chance[name] if name in hit else 1 - chance[name] for name in names)
            prior /= 1 - prod(1 - chance[name] for name in names)
            observed = weights[frozenset(hit)] / observations
            posterior = credibility * prior + (1 - credibility) * observed
            table.append({"segments": "+".join(hit), "prior": prior, "posterior": posterior})
    return table
