"""The figures of programmes beside the current one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from schemas.tables.results.aggregation import RiskRow, TreatyRow
from schemas.tables.results.reporting import SstInputRow
from schemas.tables.results.solvency import SstRatioRow
from standre.aggregation.engine import JobMap
from standre.aggregation.variants import simulate_variants
from standre_app.analyses.options.effects import Simulated, Switch, without_price
from standre_app.analyses.options.programmes import Programme
from tasks.pipeline.step import Resources
from tasks.solvency.given_risks import company_of
from tasks.solvency.variants import mvm_with, ratio_with

# A change of the ES within so many standard errors of 0 gives no cost for a unit of it.
_CLEAR_OF_NOISE = 2


@dataclass(frozen=True)
class Figures:
    """A row of the comparison. Amounts are in millions, and a figure that is unknown is NaN.

    Attributes:
        option: Its name.
        es: The centred expected shortfall: that of the case's own run, plus `es_change`.
        es_se: Its standard error.
        es_change: From the current programme, on common random numbers.
        es_change_se: The standard error of that difference.
        mvm: The market value margin.
        ceded_premium: The fixed premiums of the treaties that have a price, at their shares.
        commission: The fixed commissions on them.
        variable_premium: Expected reinstatement premiums less sliding and profit commissions.
        expected_recovery: Of all the treaties, not discounted.
        expected_result: That of the case, moved by the change in the four before it.
        one_year_risk: `es` less `expected_result`.
        cost: The expected result that is given up; unknown if a changed treaty has no price.
        cost_se: Its standard error.
        cost_per_capital: `cost` over the fall in the ES. For less cover both are negative. It is
            unknown if both got better or both worse, or if the ES moved only by noise.
        sst_ratio: Indicative, with the settings `sst`.
        quotes: For a programme of the frontier, the quotes that it takes.
        note: What must be known about these figures.
    """

    option: str
    es: float
    es_se: float
    es_change: float
    es_change_se: float
    mvm: float
    ceded_premium: float
    commission: float
    variable_premium: float
    expected_recovery: float
    expected_result: float
    one_year_risk: float
    cost: float
    cost_se: float
    cost_per_capital: float
    sst_ratio: float
    quotes: str
    note: str

    @property
    def is_es_change_clear(self) -> bool:
        """Whether it is more than sampling error and rounding."""
        return abs(self.es_change) > max(_CLEAR_OF_NOISE * self.es_change_se, 1e-9 * self.es)


class Bench:
    """Measures programmes against the current one, whose figures are those of the case's run.

    A run does not say what layers recover within netgross scenarios. That is measured against
    `unnetted`, the programme without them.
    """

    def __init__(
        self,
        current: Programme,
        years: int,
        resources: Resources,
        jobs: JobMap | None,
        unnetted: Programme | None,
    ) -> None:
        self.current, self.years, self.resources, self.jobs = current, years, resources, jobs
        self._unnetted = unnetted
        self._company = company_of(current.inputs)

    def current_figures(self) -> Figures:
        inputs = self.current.inputs
        (total,) = inputs.rows(RiskRow, scope="total")
        items = {row.item: row.value for row in inputs.rows(SstInputRow)}
        treaties = inputs.rows(TreatyRow, inward=False)
        ratios = inputs.rows(SstRatioRow, item="ratio") if self._company else []
        unpriced = [name for name in self.current.terms if name not in self.current.prices]
        return Figures(
            option=self.current.name,
            es=total.es,
            es_se=total.es_se,
            es_change=0.0,
            es_change_se=0.0,
            mvm=items["mvm"],
            **_fixed_amounts(self.current),
            variable_premium=math.fsum(row.expected_variable_premium for row in treaties),
            expected_recovery=math.fsum(row.expected_recovery for row in treaties)
            + self._recovered_in_scenarios,
            expected_result=items["expected_result"],
            one_year_risk=items["one_year_risk"],
            cost=0.0,
            cost_se=0.0,
            cost_per_capital=math.nan,
            sst_ratio=ratios[0].value if ratios else math.nan,
            quotes="",
            note=f"{without_price(unpriced)}." if unpriced else "",
        )

    @cached_property
    def _recovered_in_scenarios(self) -> float:
        if self._unnetted is None:
            return 0.0
        now, unnetted = self._simulated(
            [self._unnetted], self.current.inputs.settings.simulation.seed
        )
        return Switch(unnetted, now).recovered_in_scenarios

    def figures(self, programmes: Sequence[Programme], seed: int) -> list[Figures]:
        if not programmes:
            return []
        before, *others = self._simulated(programmes, seed)
        current = self.current_figures()
        ratio_before = self._ratio(before, current.expected_result)
        return [self._moved(current, Switch(before, each), ratio_before) for each in others]

    def _simulated(self, programmes: Sequence[Programme], seed: int) -> list[Simulated]:
        """The current programme and these, on common years."""
        everyone = [self.current, *programmes]
        variants = simulate_variants(
            (each.model for each in everyone),
            years=self.years,
            seed=seed,
            sampling=self.current.inputs.settings.simulation.sampling,
            # The SST ratio needs the whole distribution, and the MVM the two classes of risk.
            scopes=None if self._company else ("total", "PY", "CY"),
            map_jobs=self.jobs,
            progress=self.resources.progress,
        )
        return list(map(Simulated, everyone, variants))

    def _moved(self, current: Figures, switch: Switch, ratio_before: float) -> Figures:
        before, after, es, result = switch.before, switch.after, switch.es, switch.expected_result
        expected_result = current.expected_result + result.value
        cost = math.nan if switch.left_out else 0.0 - result.value
        in_scenarios = switch.recovered_in_scenarios

        def more(figure: str) -> float:
            return after.outward(figure) - before.outward(figure)

        warnings = (f"Warning: {each.message}" for each in after.programme.warnings)
        row = replace(
            current,
            option=after.programme.name,
            es=current.es + es.value,
            es_se=math.hypot(current.es_se, es.se),
            es_change=es.value,
            es_change_se=es.se,
            mvm=self._mvm(switch),
            **_fixed_amounts(after.programme),
            variable_premium=current.variable_premium + more("expected_variable_premium"),
            expected_recovery=current.expected_recovery + more("expected_recovery") + in_scenarios,
            expected_result=expected_result,
            one_year_risk=current.es + es.value - expected_result,
            cost=cost,
            cost_se=math.nan if switch.left_out else result.se,
            sst_ratio=current.sst_ratio + self._ratio(after, expected_result) - ratio_before,
            note=" ".join([*switch.notes(), *warnings]),
        )
        is_a_trade = row.is_es_change_clear and cost * es.value <= 0
        return replace(row, cost_per_capital=cost / -es.value) if is_a_trade else row

    def _mvm(self, switch: Switch) -> float:
        inputs, risk = switch.after.programme.inputs, self.current.inputs["risk"]
        changes = {
            scope: (switch.after.variant.es(scope) - switch.before.variant.es(scope)).value
            for scope in ("PY", "CY")
        }
        moved = risk.assign(es=risk["es"] + risk["scope"].map(changes).fillna(0.0))
        return mvm_with(inputs, moved)

    def _ratio(self, simulated: Simulated, expected_result: float) -> float:
        if self._company is None:
            return math.nan
        inputs, results = simulated.programme.inputs, simulated.variant.results
        return ratio_with(self._company, inputs, results, expected_result)


def _fixed_amounts(programme: Programme) -> dict[str, Any]:
    prices = programme.prices.values()
    return {
        "ceded_premium": math.fsum(price.premium or 0.0 for price in prices),
        "commission": math.fsum(price.commission for price in prices),
    }
