"""Reserve risk and premium risk (§5)."""

from dataclasses import dataclass
from itertools import combinations
from math import sqrt

from tests.reference.figures import correlation


@dataclass
class Part:
    """What a parameter segment has in one StandRe segment. Amounts are not discounted."""

    component: str
    model_segment: str
    standre_segment: tuple
    currency: str
    mean: float
    sd: float
    pattern: dict
    discount_factor: float

    def paid_in(self, year):
        return self.mean * self.pattern.get(year, 0.0)


def aer_benchmark(case):
    """The CL-BF benchmark of §5.6.1, as docs/methodology.md reconstructs it."""
    table = []
    for segment in case.rows("aer_segments"):
        name = segment["segment"]
        if not (rows := case.rows("triangles", segment=name)):
            continue
        cells = {(row["origin"], row["development"]): row["cumulative"] for row in rows}
        history = case.rows("aer_history", segment=name)
        priors = {row["origin"]: row["prior_ultimate"] for row in history}
        triangle = Triangle(cells, priors, segment["bf_years"] or 0)
        ultimate, sd = triangle.ultimate(), triangle.one_year_sd()
        reserve = ultimate - sum(row["paid_to_date"] for row in history)
        table.append(
            {
                "segment": name,
                "ultimate": ultimate,
                "reserve": reserve,
                "one_year_sd": sd,
                "cv": sd / reserve,
            }
        )
    return table


@dataclass
class Triangle:
    cells: dict
    priors: dict
    bf_years: int

    @property
    def years(self):
        return range(1, max(year for _, year in self.cells) + 1)

    def volume(self, origin, year, cells):
        return self.priors[origin] if year <= self.bf_years else cells[origin, year - 1]

    def observed(self, year):
        """The increments of a development year, each with its volume."""
        return [
            (cumulative - self.cells[origin, year - 1], self.volume(origin, year, self.cells))
            for (origin, development), cumulative in self.cells.items()
            if development == year
        ]

    def rate(self, year):
        increments, volumes = zip(*self.observed(year), strict=True)
        return sum(increments) / sum(volumes)

    def variance(self, year):
        observed = self.observed(year)
        if len(observed) == 1:
            older, old = self.variance(year - 2), self.variance(year - 1)
            return min(older, old, old**2 / older) if older else 0.0
        squares = [(paid - self.rate(year) * volume) ** 2 / volume for paid, volume in observed]
        return sum(squares) / (len(observed) - 1)

    def projected(self):
        cells = dict(self.cells)
        for year in self.years:
            rate = self.rate(year)
            for origin in self.priors:
                if (origin, year) not in cells:
                    increment = rate * self.volume(origin, year, cells)
                    cells[origin, year] = cells[origin, year - 1] + increment
        return cells

    def ultimate(self):
        projected = self.projected()
        return sum(projected[origin, self.years[-1]] for origin in self.priors)

    def one_year_sd(self):
        """Add the expected next diagonal, and see how the ultimate moves with each of its cells."""
        diagonal = {
            (origin, year): cumulative
            for (origin, year), cumulative in self.projected().items()
            if (origin, year) not in self.cells and (origin, year - 1) in self.cells
        }

        def re_estimate(cell, change):
            cells = self.cells | diagonal | {cell: diagonal[cell] + change}
            return Triangle(cells, self.priors, self.bf_years).ultimate()

        total = 0.0
        for origin, year in diagonal:
            # The ultimate is linear in any one cell, so the size of the step does not matter.
            slope = re_estimate((origin, year), 1.0) - re_estimate((origin, year), 0.0)
            volume = self.volume(origin, year, self.cells)
            known_volume = sum(each for _, each in self.observed(year))
            total += slope**2 * self.variance(year) * volume * (1 + volume / known_volume)
        return sqrt(total)


def aep_benchmark(case):
    """The historical loss ratio and its CV (§5.6.2)."""
    table = []
    for segment in case.rows("aep_segments"):
        if not (history := case.rows("aep_history", segment=segment["segment"])):
            continue
        premium = sum(row["premium"] for row in history)
        weighted = [(row["premium"] / premium, row["loss_ratio"]) for row in history]
        mean = sum(weight * ratio for weight, ratio in weighted)
        spread = sum(weight * (ratio - mean) ** 2 for weight, ratio in weighted)
        sd = sqrt(spread / (1 - sum(weight**2 for weight, _ in weighted)))
        table.append({"segment": segment["segment"], "loss_ratio": mean, "cv": sd / mean})
    return table


def aer_parts(case):
    benchmark = {row["segment"]: row["cv"] for row in aer_benchmark(case)}
    parts = []
    for segment in case.rows("aer_segments"):
        rows = case.rows("aer_reserves", segment=segment["segment"])
        means = [row["best_estimate"] for row in rows]
        cv = segment["cv"] or benchmark[segment["segment"]]
        parts += _disaggregate(case, "AER", segment, rows, means, cv * sum(means))
    return parts


def aep_parts(case):
    benchmark = {row["segment"]: row["cv"] for row in aep_benchmark(case)}
    parts = []
    for segment in case.rows("aep_segments"):
        rows = case.rows("aep_plan", segment=segment["segment"])
        means = [row["premium"] * row["loss_ratio"] for row in rows]
        if segment["loss_ratio_sd"] is None:
            sd = benchmark[segment["segment"]] * sum(means)
        else:
            sd = segment["loss_ratio_sd"] * sum(row["premium"] for row in rows)
        parts += _disaggregate(case, "AEP", segment, rows, means, sd)
    return parts


def _disaggregate(case, component, segment, rows, means, sd):
    """§5.4.3.2, with the discount factor of §5.7."""
    standre = [(row["lob"], row["region"], row["contract_type"]) for row in rows]
    amounts = list(zip(standre, means, strict=True))
    common_cv = sd / sqrt(_covariance(component, amounts, amounts))
    payments = case.rows("payment_patterns", component=component, segment=segment["segment"])
    pattern = {row["year"]: row["share"] for row in payments}
    currency, model_segment = segment["currency"], segment.get("model_segment", "all")
    factor = sum(share * case.discount(currency, year) for year, share in pattern.items())
    return [
        Part(component, model_segment, where, currency, mean, common_cv * mean, pattern, factor)
        for where, mean in amounts
    ]


def _covariance(component, first, second):
    """Of two sums, each a list of StandRe segments with their standard deviations (§5.8.1)."""
    return sum(x * y * correlation(component, a, b) for a, x in first for b, y in second)


def discount_factor(parts):
    """§5.4.4."""
    return sum(part.mean * part.discount_factor for part in parts) / sum(p.mean for p in parts)


def outputs(aer, aep):
    """The tables `attritional` and `aep_correlations`. Only AER is discounted (§5.2)."""

    def of_standre_segment(part):
        return discount_factor([p for p in aer if p.standre_segment == part.standre_segment])

    def row(component, name, parts, mean, sds):
        return {
            "component": component,
            "model_segment": name,
            "mean": mean,
            "sd": sqrt(_covariance(component, sds, sds)),
            "discount_factor": discount_factor(parts),
        }

    discounted = [(part.standre_segment, part.sd * of_standre_segment(part)) for part in aer]
    mean = sum(part.mean * part.discount_factor for part in aer)
    moments = [row("AER", "all", aer, mean, discounted)]
    sds = {}
    for name in sorted({part.model_segment for part in aep}):
        parts = [part for part in aep if part.model_segment == name]
        sds[name] = [(part.standre_segment, part.sd) for part in parts]
        moments.append(row("AEP", name, parts, sum(part.mean for part in parts), sds[name]))

    def covariance(a, b):
        return _covariance("AEP", sds[a], sds[b])

    correlations = [
        {
            "segment_a": a,
            "segment_b": b,
            "correlation": covariance(a, b) / sqrt(covariance(a, a) * covariance(b, b)),
        }
        for a, b in combinations(sds, 2)
    ]
    return moments, correlations
