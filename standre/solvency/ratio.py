"""The SST ratio: (risk-bearing capital − MVM) / one-year risk capital (§2.1)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from standre.distributions.discrete import Discrete
from standre.solvency.correlations import correlation_matrix
from standre.solvency.shortfall import Estimate, Risk, Scenario, joint_shortfall

NON_LIFE = "non_life"


@dataclass(frozen=True)
class Solvency:
    """The ratio and its terms. `es` is that of all risks and scenarios together."""

    es: Estimate
    one_year_risk_capital: float
    mvm: float
    ratio: float
    """2.5 for 250%. It is NaN unless the one-year risk capital is positive."""


@dataclass(frozen=True)
class Company:
    """All of the SST that is not non-life insurance risk. Amounts are in one unit.

    Attributes:
        risk_bearing_capital: Before the MVM is deducted.
        risks: The other risk categories by name, centred.
        correlations: Of the Gaussian copula, for every pair of them and `non_life`.
        scenarios: Independent of the risks, and not centred.
        expected_financial_result: A profit is positive.
        non_hedgeable_factor: Times the ES of the risk `market`, it is added to the MVM.
        other_mvm: The MVM of life and health business.

    >>> from standre.solvency.shortfall import Normal
    >>> company = Company(250, {"market": Normal(110)}, [("market", "non_life", 0.15)])
    >>> round(company.solvency(Discrete.of([0]), expected_result=10, mvm=50).ratio, 3)
    2.0
    """

    risk_bearing_capital: float
    risks: Mapping[str, Risk]
    correlations: Sequence[tuple[str, str, float]]
    scenarios: Sequence[Scenario] = ()
    expected_financial_result: float = 0.0
    non_hedgeable_factor: float = 0.0
    other_mvm: float = 0.0

    @property
    def non_hedgeable_mvm(self) -> float:
        market = self.risks.get("market")
        return self.non_hedgeable_factor * market.es if market else 0.0

    def shortfall(self, non_life: Discrete, *, with_scenarios: bool = True) -> Estimate:
        """The ES of the centred non-life risk together with the others."""
        matrix = correlation_matrix([NON_LIFE, *self.risks], self.correlations)
        scenarios = self.scenarios if with_scenarios else ()
        return joint_shortfall([non_life, *self.risks.values()], matrix, scenarios)

    def solvency(self, non_life: Discrete, expected_result: float, mvm: float) -> Solvency:
        """The ratio with this centred non-life distribution, expected result and non-life MVM.

        Every call integrates on the same points, so it suits the comparison of variants.
        """
        es = self.shortfall(non_life)
        capital = es.value - expected_result - self.expected_financial_result
        margin = mvm + self.non_hedgeable_mvm + self.other_mvm
        ratio = (self.risk_bearing_capital - margin) / capital if capital > 0 else math.nan
        return Solvency(es, capital, margin, ratio)
