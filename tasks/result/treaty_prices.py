"""The price of the retrocession is a second opinion on the model's losses."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from schemas.settings.treaties import TreatyTerms
from standre.retrocession.rules import listed
from tasks.pipeline.step import Inputs
from tasks.result.premiums import prices

# A layer is too cheap from this loss ratio, if it gains this share of the company's premium.
_CHEAP_LOSS_RATIO, _MATERIAL_GAIN = 2.0, 0.01
# A tower is too dear below this one, if it costs this share. A remote layer alone may be dearer.
_DEAR_LOSS_RATIO, _MATERIAL_COST = 0.1, 0.005


class _Layer(NamedTuple):
    """An outward layer or stop loss with a price. `cost` holds its variable premium too."""

    terms: TreatyTerms
    recovery: float
    cost: float


def judge_prices(
    inputs: Inputs, treaties: Mapping[str, tuple[float, float]], premiums: float
) -> None:
    """`treaties` has their mean recoveries and variable premiums. `premiums` are the company's."""
    towers: dict[frozenset[str], list[_Layer]] = defaultdict(list)
    for price in prices(inputs):
        terms = price.terms
        if price.is_inward or terms.is_proportional or terms.name not in treaties:
            continue
        if price.premium:
            recovery, variable = treaties[terms.name]
            layer = _Layer(terms, recovery, price.premium + variable)
            _warn_if_cheap(inputs, layer, premiums)
            if terms.per_event and _is_simulated_whole(inputs, terms):
                towers[frozenset(terms.segments)].append(layer)
    for tower in towers.values():
        _warn_if_dear(inputs, tower, premiums)


def _is_simulated_whole(inputs: Inputs, terms: TreatyTerms) -> bool:
    """On the netgross basis, a layer's recoveries on IE1 are in the scenarios."""
    settings = inputs.settings
    return settings.ie1.basis == "gross" or set(terms.segments) <= set(settings.nat_cat.segments)


def _warn_if_cheap(inputs: Inputs, layer: _Layer, premiums: float) -> None:
    """Nobody sells cover at half of its cost, so such a layer is hardly the one that was bought."""
    terms, recovery, cost = layer
    if recovery > max(_CHEAP_LOSS_RATIO * cost, cost + _MATERIAL_GAIN * premiums):
        message = (
            f"{terms.name} is expected to recover {recovery:.3g} a year, for premiums of "
            f"{cost:.3g}. Check its terms against the contract. If they are right, say in a "
            "waiver why the model sees so much more loss than the retrocessionaire does."
        )
        _warn(inputs, "treaty_too_cheap", message, terms)


def _warn_if_dear(inputs: Inputs, tower: list[_Layer], premiums: float) -> None:
    """Nobody buys a tower that the losses hardly reach, so the model may lack some of them."""
    recovery, cost = sum(each.recovery for each in tower), sum(each.cost for each in tower)
    if cost > _MATERIAL_COST * premiums and recovery < _DEAR_LOSS_RATIO * cost:
        first = tower[0].terms
        message = (
            f"the model expects {recovery:.3g} a year from "
            f"{listed([each.terms.name for each in tower])}, for premiums of {cost:.3g}. Check "
            f"that the losses of {listed(first.segments)} are complete, in the right unit and at "
            "the right frequency. If they are, say in a waiver why the retrocessionaire sees so "
            "much more loss than the model does."
        )
        _warn(inputs, "treaty_too_dear", message, first)


def _warn(inputs: Inputs, rule: str, message: str, terms: TreatyTerms) -> None:
    position = [each.name for each in inputs.settings.retrocession].index(terms.name)
    column = f"retrocession.{position}.premium"
    inputs.warn(rule, message, table="settings", key={"treaty": terms.name}, column=column)
