"""The IE2 scenarios of §9 that are a formula of the company's exposures."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from standre.prescribed.load import Formulas


class Loss(NamedTuple):
    """An amount before and after retrocession."""

    gross: float
    net: float

    @classmethod
    def ceding(cls, gross: float, ceded_share: float) -> "Loss":
        return cls(gross, gross * (1 - ceded_share))


def _weighted_sum(terms: Iterable[tuple[float, Loss]]) -> Loss:
    gross = net = 0.0
    for factor, loss in terms:
        gross, net = gross + factor * loss.gross, net + factor * loss.net
    return Loss(gross, net)


def financial_market_downturn(formulas: Formulas, losses: Iterable[tuple[str, Loss]]) -> Loss:
    """FM, from the expected loss of each detailed line of business (§9.1.4)."""
    return _weighted_sum(
        (formulas.fm_increases.get(lob, formulas.fm_other_increase), loss) for lob, loss in losses
    )


def emerging_liability(
    formulas: Formulas, shares: Iterable[tuple[str, str, Loss]], chf_rate: float
) -> Loss:
    """EMLA, from the share of each market and contract type (§9.2.2).

    Args:
        formulas: The prescribed parameters.
        shares: The market, the contract type, and the company's share of that market's loss; 0.01
            for 1%.
        chf_rate: The value of 1 CHF in the SST currency.

    Returns:
        Millions of the SST currency.
    """
    factors = {"prop": 1.0, "non-prop": formulas.emla_non_prop_factor}
    return _weighted_sum(
        (formulas.emla_market_losses[market] * chf_rate * factors[contract_type], share)
        for market, contract_type, share in shares
    )


def bodily_injury(formulas: Formulas, countries: Iterable[tuple[Loss, Loss]]) -> Loss:
    """BOINJ, from each country's reserves and current-year losses (§9.2.3)."""
    largest = max(countries, key=lambda country: (country[0].net, country[1].net))
    return _weighted_sum((formulas.boinj_increase, loss) for loss in largest)


def nat_cat_reserving(formulas: Formulas, reserves: Iterable[Loss]) -> Loss:
    """NATR, from the reserves of each open event; the largest gross one counts (§9.2.7)."""
    return _weighted_sum([(formulas.natr_increase, max(reserves))])


def retrocession_default(
    formulas: Formulas, ceded: Sequence[tuple[float, str]]
) -> tuple[Loss, float]:
    """RETROR and its return period, from ceded reserves and ratings (§9.2.6).

    Among equal reserves, the lower rating defaults first.

    Args:
        formulas: The prescribed parameters.
        ceded: Each retrocessionaire's reserves, in the SST currency, and its S&P rating.

    Returns:
        The loss, which is net only, and the return period in years.
    """
    rated = [(reserves, formulas.retror_return_periods[rating]) for reserves, rating in ceded]
    rated.sort(key=lambda each: (-each[0], each[1]))
    defaults = [each for each in rated[: formulas.retror_defaults] if each[0] > 0] or rated[:1]
    return Loss(0.0, sum(each[0] for each in defaults)), min(each[1] for each in defaults)
