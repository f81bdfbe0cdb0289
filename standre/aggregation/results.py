"""Risk measures, their sampling errors, and the allocation, from the tallies of the batches."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from standre.aggregation.estimate import Estimate
from standre.aggregation.histogram import TAIL, Histogram
from standre.aggregation.moments import (
    NET_SCOPES,
    NETGROSS_SCOPES,
    SCOPES,
    prior_year_means,
    segment_means,
)
from standre.aggregation.tally import Sums, Tallier
from standre.arrays import BoolArray, FloatArray
from standre.errors import InputError

_CAP_PROBABILITY = 0.001


@dataclass(frozen=True)
class Risk:
    """The risk of one scope. All are discounted amounts, with losses positive.

    Attributes:
        mean: The expected annual loss.
        sd: Its standard deviation; infinite under an uncapped tail alpha of 2 or less.
        var: The value at risk at 99%, less the mean.
        es: The expected shortfall at 99%, less the mean: the standard's measure of risk.
        es_se: The standard error of `es` that comes from sampling.
    """

    mean: float = 0.0
    sd: float = 0.0
    var: float = 0.0
    es: float = 0.0
    es_se: float = 0.0


@dataclass(frozen=True)
class TreatyResult:
    """What one treaty does in a year. Amounts are for the placed share, and not discounted.

    Attributes:
        inward: Whether the company has written the treaty, and so pays the recovery.
        expected_recovery: The mean of what the treaty pays.
        expected_variable_premium: The mean of reinstatement premiums less commissions.
        attachment_probability: The probability that it pays anything.
        exhaustion_probability: The probability that it pays its annual limit; NaN without one.
    """

    inward: bool
    expected_recovery: float
    expected_variable_premium: float
    attachment_probability: float
    exhaustion_probability: float


@dataclass(frozen=True)
class Contribution:
    """One part's share of the total, by Euler's allocation. The parts add up to the total.

    Attributes:
        component: "AER", "IE2", "AEP", "IE1", "NE" or "retrocession".
        name: The model segment or the outward treaty; "all" for AER and IE2.
        mean: The part's expected loss, discounted. A treaty's is negative if it pays on balance.
        es: Its mean in the total's worst 1% of years, less `mean`.
    """

    component: str
    name: str
    mean: float
    es: float


@dataclass(frozen=True)
class Netgross:
    """A scope as the SST-Template's sheet Other Data has it (§8.4). Both amounts are discounted.

    Attributes:
        expected_loss: With reinstatement premiums, and without commissions, which are no losses.
        es: The expected shortfall at 99%, less the mean.
    """

    expected_loss: float
    es: float


@dataclass(frozen=True)
class CappedRisk:
    """The risk of min(loss, cap), which a plain simulation can check under any tail.

    Attributes:
        cap: About the annual loss of once in 1,000 years, discounted and not centred.
        es: The expected shortfall of the capped loss at 99%, less its mean.
        es_se: The standard error of `es`.
    """

    cap: float
    es: float
    es_se: float


@dataclass(frozen=True, eq=False)
class Results:
    """What `simulate` returns. Amounts are in the unit of the model.

    Attributes:
        years: How many years were simulated.
        risk: By scope: "total" (net of retrocession), "gross", "PY" (AER and IE2), "CY" (AEP,
            IE1 and NE, net), and each of those five components before retrocession.
        treaties: By the treaty's name.
        allocation: The total's mean and ES, by segment and treaty.
        distribution: x and F(x), two equally long arrays of some 2,000 points: the centred
            total as a discrete distribution, with losses negative.
        netgross: By scope: "total", "PY" and "CY" net, and "AEP", "IE1" and "NE" net of the
            per-event treaties alone.
        capped: For the scopes of `risk` that have any.
    """

    years: int
    risk: dict[str, Risk]
    treaties: dict[str, TreatyResult]
    allocation: tuple[Contribution, ...]
    distribution: tuple[FloatArray, FloatArray]
    netgross: dict[str, Netgross]
    capped: dict[str, CappedRisk]


@dataclass(frozen=True, eq=False)
class Variant:
    """One model's figures from `simulate_variants`, in its unit.

    The methods give figures that can be paired with another variant's: `(b.es() - a.es()).se` is
    the standard error of the difference.

    Attributes:
        years: How many years were simulated.
        risk: As in `Results`, for the scopes that were asked for.
        treaties: By the treaty's name.
    """

    years: int
    risk: dict[str, Risk]
    treaties: dict[str, TreatyResult]
    _estimates: dict[tuple[str, str], Estimate]
    _results: Results | None

    @property
    def results(self) -> Results:
        """All that `simulate` gives, if no scopes were named."""
        if self._results is None:
            raise InputError("leave them out to have all results.", column="scopes")
        return self._results

    def es(self, scope: str = "total") -> Estimate:
        """The centred expected shortfall, discounted."""
        return self._estimate("es", scope)

    def mean(self, scope: str = "total") -> Estimate:
        """The expected loss, discounted, of any scope."""
        return self._estimate("mean", scope)

    def recovery(self, treaty: str) -> Estimate:
        """A treaty's expected recovery, not discounted."""
        return self._estimate("recovery", treaty)

    def variable_premium(self, treaty: str) -> Estimate:
        """A treaty's expected reinstatement premiums less commissions, not discounted."""
        return self._estimate("variable premium", treaty)

    def _estimate(self, figure: str, of: str) -> Estimate:
        if (figure, of) not in self._estimates:
            known = ", ".join(name for kind, name in self._estimates if kind == figure)
            raise InputError(f"this variant has no {figure} of {of}, but of: {known or 'nothing'}.")
        return self._estimates[figure, of]


def variant_of(tallier: Tallier, sums: Sums, batches: Hashable) -> Variant:
    """Pool the tallies of independent groups of batches. Their spread gives the standard errors.

    `batches` is equal for the variants that had the same random numbers.
    """
    return _Pool(tallier, sums, batches).variant()


class _Pool:
    """An estimate is kept as one value for each group; their mean by years is the pooled one."""

    def __init__(self, tallier: Tallier, sums: Sums, batches: Hashable) -> None:
        groups, self.contributions, self.batches = sums.groups, sums.contributions, batches
        self.tallier, self.model, self.groups = tallier, tallier.model, groups
        self.pooled = reduce(add, groups)
        self.years = np.array([group.years for group in groups], dtype=np.float64)
        self.shares = self.years / self.pooled.years
        self.rows = {scope: row for row, scope in enumerate(tallier.bins)}
        self.inward = len(self.model.inward)
        self.exact = np.array(list(segment_means(self.model).values()))
        self.recoveries = self._recoveries()
        self.premiums = self._per_weight("premiums")
        self.segment_premiums = self._per_weight("segment_premiums")
        self.means = self._means()

    def variant(self) -> Variant:
        variances = self.tallier.variances
        risk, estimates = {}, {}
        for scope in (each for each in SCOPES if each in self.tallier.sampler.scopes):
            risk[scope], estimates["es", scope] = self._risk(scope, variances.get(scope))
        for scope in SCOPES:
            estimates["mean", scope] = self._estimate(self._scope_means(scope))
        columns = (
            self.recoveries.sum(axis=2),
            self.premiums,
            self._per_weight("attached"),
            self._per_weight("exhausted"),
        )
        treaties = {
            treaty.name: TreatyResult(n < self.inward, *(self._mean(c[:, n]) for c in columns))
            for n, treaty in enumerate(self.tallier.treaties)
        }
        for n, name in enumerate(treaties):
            estimates["recovery", name] = self._estimate(columns[0][:, n])
            estimates["variable premium", name] = self._estimate(columns[1][:, n])
        results = self._results(risk, treaties) if self.tallier.measures_all else None
        return Variant(self.pooled.years, risk, treaties, estimates, results)

    def _results(self, risk: dict[str, Risk], treaties: dict[str, TreatyResult]) -> Results:
        grid = self._histogram("total").centred_grid(risk["total"].mean)
        capped = {scope: self._capped(scope) for scope, each in risk.items() if each.es}
        return Results(
            self.pooled.years,
            risk,
            treaties,
            self._allocation(),
            grid,
            self._netgross(risk),
            capped,
        )

    def _mean(self, by_group: FloatArray) -> float:
        # Taken about the first value, so that a mean that is known keeps every digit.
        return float(by_group[0] + (self.shares * (by_group - by_group[0])).sum())

    def _estimate(self, by_group: FloatArray) -> Estimate:
        mean = self._mean(by_group)
        errors = self.shares * (by_group - mean) / math.sqrt(1 - (self.shares**2).sum())
        return Estimate(mean, {self.batches: errors})

    def _per_year(self, name: str) -> FloatArray:
        return np.array([getattr(group, name) / group.years for group in self.groups])

    def _per_weight(self, name: str) -> FloatArray:
        """A ratio to the simulated weight, so that a constant comes out as itself."""
        weights = self._per_year("weight")
        values = self._per_year(name)
        return self._by_ratio(values, weights.reshape(-1, *[1] * (values.ndim - 1)), np.ones(1))

    def _recoveries(self) -> FloatArray:
        """Recoveries as their simulated share of each segment's losses, times its exact mean.

        That is exact for a quota share, and takes noise out of the other treaties.
        """
        occurred = self._per_year("occurred")[:, np.newaxis, :]
        return self._by_ratio(self._per_year("recoveries"), occurred, self.exact)

    def _by_ratio(self, values: FloatArray, controls: FloatArray, exact: FloatArray) -> FloatArray:
        """The ratio estimator, with each group's value linearised about the pooled ratio."""
        value, control = (np.einsum("g,g...->...", self.shares, a) for a in (values, controls))
        control = np.where(control > 0, control, np.inf)
        ratio = value / control
        return np.asarray(exact * (ratio + (values - ratio * controls) / control))

    def _means(self) -> dict[tuple[str, str], FloatArray]:
        """The discounted mean of each part of the total, in the order of the contributions."""
        model, constant = self.model, np.ones(len(self.groups))
        means = {(name, "all"): mean * constant for name, mean in prior_year_means(model).items()}
        cedants = {s for treaty in model.inward for s in treaty.covered(model.aep_segment_of)}
        assumed = (self.recoveries - self.segment_premiums)[:, : self.inward].sum(axis=1)
        for n, (segment, component) in enumerate(self.tallier.sampler.component_of.items()):
            mean = assumed[:, n] if segment in cedants else self.exact[n] * constant
            means[component, segment.name] = model.discount_factor * mean
        for n, treaty in enumerate(self.tallier.treaties[self.inward :], start=self.inward):
            cost = self.premiums[:, n] - self.recoveries[:, n].sum(axis=1)
            means["retrocession", treaty.name] = model.discount_factor * cost
        return means

    def _histogram(self, scope: str) -> Histogram:
        row, pooled = self.rows[scope], self.pooled
        return Histogram(
            self.tallier.bins[scope],
            pooled.weights[row] / pooled.years,
            pooled.deviations[row] / pooled.years,
        )

    def _scope_means(self, scope: str) -> FloatArray:
        parts = {*SCOPES[scope], *(["retrocession"] if scope in NET_SCOPES else [])}
        means = np.zeros(len(self.groups))
        for (component, _), part in self.means.items():
            if component in parts:
                means += part
        return means

    def _excess(self, scope: str, amount: float, bins: FloatArray) -> FloatArray:
        """Each group's mean excess over an amount. `bins` is the part of each bin above it."""
        row, start = self.rows[scope], amount - self.tallier.bins[scope].centre
        deviations = np.array([group.deviations[row] for group in self.groups])
        weights = np.array([group.weights[row] for group in self.groups])
        return np.asarray((bins * (deviations - start * weights)).sum(axis=1) / self.years)

    def _shortfall(self, scope: str, deducted: FloatArray | float = 0.0) -> Estimate:
        """The centred ES, less something that each group has estimated."""
        histogram = self._histogram(scope)
        # ES is the least value of v + E(L − v)⁺ / 1%, so an error in v has no first-order effect.
        at_risk, binning_error = histogram.value_at_risk()
        excess = self._excess(scope, at_risk, histogram.in_tail())
        deducted = self._scope_means(scope) + deducted * np.ones(len(self.groups))
        errors = self._estimate(excess / TAIL - deducted).errors
        shortfall = histogram.tail_mean() - self._mean(deducted)
        return Estimate(shortfall, {**errors, "bins": np.array([binning_error])})

    def _risk(self, scope: str, variance: float | None) -> tuple[Risk, Estimate]:
        if scope not in self.rows:
            return Risk(), Estimate(0.0)
        mean, histogram = self._mean(self._scope_means(scope)), self._histogram(scope)
        if variance == 0:
            return Risk(mean), Estimate(0.0)
        if variance is None:
            weight, first, second = self.pooled.powers[self.rows[scope]]
            variance = max(0.0, second / weight - (first / weight) ** 2)
        at_risk, es = histogram.value_at_risk()[0], self._shortfall(scope)
        return Risk(mean, math.sqrt(variance), at_risk - mean, es.value, es.se), es

    def _capped(self, scope: str) -> CappedRisk:
        cap, above = self._histogram(scope).edge_exceeded_with(_CAP_PROBABILITY)
        # What the cap cuts off was all in the tail, and was part of the mean.
        cut_off = self._excess(scope, cap, above) * (1 / TAIL - 1)
        es = self._shortfall(scope, cut_off)
        return CappedRisk(cap, es.value, es.se)

    def _netgross(self, risk: dict[str, Risk]) -> dict[str, Netgross]:
        discount, components = self.model.discount_factor, self.tallier.sampler.component_of
        is_layer = np.array([treaty.per_event for treaty in self.tallier.treaties], dtype=np.bool_)
        is_inward = np.arange(is_layer.size) < self.inward

        def mean_of(amounts: FloatArray, treaties: BoolArray, scope: str) -> float:
            in_scope = np.array([each in SCOPES[scope] for each in components.values()], np.bool_)
            return discount * self._mean(amounts[:, treaties][:, :, in_scope].sum(axis=(1, 2)))

        # An annual treaty's variable premium is its commission, negative.
        received = -discount * self._mean(self.premiums[:, ~is_layer & ~is_inward].sum(axis=1))
        netgross_rows = {component: scope for scope, component in NETGROSS_SCOPES.items()}
        found = {}
        for scope in ("total", "PY", "CY", "AEP", "IE1", "NE"):
            mean, es = risk[scope].mean, risk[scope].es
            if (row := netgross_rows.get(scope, "")) in self.rows:
                reliefs = self.recoveries - self.segment_premiums
                mean -= mean_of(reliefs, is_layer & ~is_inward, scope)
                es = self._histogram(row).tail_mean() - mean
            paid = -mean_of(self.segment_premiums, ~is_layer & is_inward, scope)
            found[scope] = Netgross(mean - paid + received * (scope in NET_SCOPES), es)
        return found

    def _allocation(self) -> tuple[Contribution, ...]:
        in_tail = self._histogram("total").in_tail()
        tail_means = (self.contributions * in_tail).sum(axis=1) / self.pooled.years / TAIL
        allocation = []
        for ((component, name), means), in_total in zip(
            self.means.items(), tail_means, strict=True
        ):
            discount = 1.0 if component in SCOPES["PY"] else self.model.discount_factor
            mean = self._mean(means)
            allocation.append(
                Contribution(component, name, mean, float(discount * in_total - mean))
            )
        return tuple(allocation)
