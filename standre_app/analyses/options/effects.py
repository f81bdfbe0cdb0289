"""What another programme changes in the expected result, and what must be said about that."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from standre.aggregation.estimate import Estimate
from standre.aggregation.results import Variant
from standre.retrocession.rules import listed
from standre_app.analyses.options.programmes import Programme


@dataclass(frozen=True)
class Simulated:
    """A programme and its years."""

    programme: Programme
    variant: Variant

    def balance(self, treaty: str) -> Estimate | float:
        """A treaty's expected recovery less its variable premium, discounted as the losses are."""
        if treaty not in self.variant.treaties:
            return 0.0
        paid = self.variant.recovery(treaty) - self.variant.variable_premium(treaty)
        return paid * self.programme.model.discount_factor

    def outward(self, figure: str) -> float:
        """A figure of `TreatyResult`, summed over the retrocession."""
        treaties = self.variant.treaties.values()
        return float(sum(getattr(each, figure) for each in treaties if not each.inward))


@dataclass(frozen=True)
class Switch:
    """From one programme to another, on the same random numbers."""

    before: Simulated
    after: Simulated

    @cached_property
    def changed(self) -> list[str]:
        """The treaties that are added, removed, or have other terms or another price."""
        old, new = self.before.programme, self.after.programme
        return [
            name
            for name in old.terms | new.terms
            if old.terms.get(name) != new.terms.get(name)
            or old.fixed_cost_of(name) != new.fixed_cost_of(name)
        ]

    @cached_property
    def unpriced(self) -> list[str]:
        """Those that change without a price, before or after. An unchanged price cancels out."""
        return [
            name
            for name in self.changed
            if any(name in each.terms and name not in each.prices for each in self._programmes)
        ]

    @cached_property
    def netted(self) -> dict[str, list[str]]:
        """The changed layers that act on the scenarios, with their IE1 segments."""
        found = {
            name: [segment for each in self._programmes for segment in each.netted_segments(name)]
            for name in self.changed
        }
        return {name: segments for name, segments in found.items() if segments}

    @cached_property
    def not_refitted(self) -> list[str]:
        """Those of their segments whose severity is selected, and so does not follow the layers."""
        segments = dict.fromkeys(name for each in self.netted.values() for name in each)
        return list(filter(self.after.programme.has_selected_alphas, segments))

    @cached_property
    def left_out(self) -> list[str]:
        """The treaties whose change cannot be valued. Layers in the scenarios go all or none."""
        is_in_doubt = self.not_refitted or any(name in self.netted for name in self.unpriced)
        return list(dict.fromkeys([*self.unpriced, *(self.netted if is_in_doubt else ())]))

    @property
    def es(self) -> Estimate:
        return self.after.variant.es() - self.before.variant.es()

    @property
    def fewer_large_losses(self) -> Estimate:
        """The fall in the discounted mean of IE1: what changed layers recover in the scenarios."""
        return self.before.variant.mean("IE1") - self.after.variant.mean("IE1")

    @property
    def recovered_in_scenarios(self) -> float:
        """The same, not discounted."""
        return self.fewer_large_losses.value / self.after.programme.model.discount_factor

    @property
    def expected_result(self) -> Estimate:
        """Fixed premiums count at face value; recoveries and variable premiums are discounted."""
        old, new = self._programmes
        change = self.fewer_large_losses * float(set(self.netted).isdisjoint(self.left_out))
        for name in old.terms | new.terms:
            if name not in self.left_out:
                change = change + self.after.balance(name) - self.before.balance(name)
                change = change - (new.fixed_cost_of(name) - old.fixed_cost_of(name))
        return change

    def notes(self) -> Iterator[str]:
        """What a reader must know before trusting the figures."""
        old, new = self._programmes
        if not self.changed:
            yield "It is the current programme."
        if self.unpriced:
            yield f"{without_price(self.unpriced)}."
        if self.not_refitted:
            yield (
                f"The alphas of {listed(self.not_refitted)} are selected on the netgross basis, so "
                "the ES does not follow the changed layers. Leave the alphas to the fit, or use "
                "the gross basis."
            )
        if self.left_out:
            yield f"The expected result leaves out the change in {listed(self.left_out)}."
        for name in (each for each in self.changed if each not in self.left_out):
            price = new.prices.get(name) or old.prices[name]
            if price.terms.is_proportional and price.commission_from == "nowhere":
                yield f"{name} has no fixed commission, so none is counted."
            elif price.commission_from == "costs":
                yield f"The commission of {name} is the cost ratio of the business that it covers."
            if name in old.terms and name in new.terms and _has_its_old_premium(old, new, name):
                yield f"{name} has new terms at its old premium."

    @property
    def _programmes(self) -> tuple[Programme, Programme]:
        return self.before.programme, self.after.programme


def without_price(treaties: list[str]) -> str:
    """
    >>> without_price(["stop loss"]), without_price(["A", "B"])
    ('stop loss has no price', 'A and B have no price')
    """
    return f"{listed(treaties)} {'have' if treaties[1:] else 'has'} no price"


def _has_its_old_premium(old: Programme, new: Programme, treaty: str) -> bool:
    """A premium is given at 100%, so it follows a share by itself, but no other term."""
    before, after = old.terms[treaty], new.terms[treaty]
    same_share = after.model_copy(update={"share": before.share})
    return not after.is_proportional and before.premium == after.premium and before != same_share
