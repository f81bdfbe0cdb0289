"""A programme as a graph: each treaty's turn depends on the balances that earlier turns leave.

Programmes that are laid out with one `Origins.known` have the very same object for a turn whose
treaty, losses and inuring treaties are the same. Such a turn need be settled only once.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from standre.retrocession.layout import Side, retro_years_of
from standre.retrocession.portions import Portions
from standre.retrocession.treaties import PerEventTreaty, Segment, Treaty
from standre.sharing import lazy

Node = TypeVar("Node")


@dataclass(frozen=True, eq=False)
class Origins:
    """What stands for the attritional losses and for the events: equal only if those are."""

    attritional: Hashable = None
    events: Hashable = None
    known: dict[Hashable, Any] = field(default_factory=dict)

    def node(self, depends_on: Hashable, make: Callable[[], Node]) -> Node:
        if depends_on not in self.known:
            self.known[depends_on] = make()
        found: Node = self.known[depends_on]
        return found


@dataclass(frozen=True, eq=False)
class Opening:
    """A segment's losses before the treaties of one side.

    They are what the inward treaties in `assumed_by` pay, or without any, the losses as they occur.
    """

    segment: Segment
    assumed_by: tuple["Turn", ...]
    event_portions: Portions
    annual_portions: Portions


@dataclass(frozen=True, eq=False)
class Balance:
    """What the `turns` of one order leave of an `earlier` balance, the first being the opening."""

    opening: Opening
    earlier: "Balance | None" = None
    turns: tuple["Turn", ...] = ()
    depth: int = 0


@dataclass(frozen=True, eq=False)
class Turn:
    """A treaty, with the balance that it sees of each segment. For the others, see `Side`."""

    treaty: Treaty
    sees: Mapping[Segment, Balance]
    by_event: tuple[Segment, ...]
    traced: tuple[Segment, ...]
    followed: frozenset[Segment]

    @property
    def goes_by_date(self) -> bool:
        """Whether a layer's annual terms must be traced to single events, in the order of dates."""
        return isinstance(self.treaty, PerEventTreaty) and (
            len(self.sees) > 1 or bool(self.traced) or self.treaty.premium_depends_on_dates
        )

    @lazy
    def is_idle_without_losses(self) -> bool:
        """Whether the treaty pays and charges nothing in a year in which no loss counts."""
        nothing = np.zeros(1)
        return not (self.treaty.recovery(nothing)[0] or self.treaty.variable_premium(nothing)[0])


def turns_of(side: Side, origins: Origins, inward: tuple[Turn, ...] = ()) -> tuple[Turn, ...]:
    """The turns of one side in their order. Those of the outward side follow the `inward` ones."""
    balances = {segment: _first(side, segment, origins, inward) for segment in side.segments}
    turns: list[Turn] = []
    for stage in side.stages:
        new = [_turn(side, treaty, balances, origins) for treaty in stage]
        # Only now, since the treaties of one order see the same loss.
        for segment, earlier in balances.items():
            if own := tuple(turn for turn in new if segment in turn.sees):
                later = Balance(earlier.opening, earlier, own, earlier.depth + 1)
                balances[segment] = origins.known.setdefault((earlier, own), later)
        turns += new
    return tuple(turns)


def _first(side: Side, segment: Segment, origins: Origins, inward: tuple[Turn, ...]) -> Balance:
    assumed_by = tuple(turn for turn in inward if segment in turn.sees)
    by_event = retro_years_of(side.event_treaties(segment))
    annual = retro_years_of(side.annual_treaties(segment))
    origin = origins.attritional if segment.attritional else origins.events
    return origins.node(
        (segment, origin, assumed_by, by_event, annual),
        lambda: Balance(
            Opening(
                segment, assumed_by, Portions.of_events(by_event), Portions.of_aggregate(annual)
            )
        ),
    )


def _turn(
    side: Side, treaty: Treaty, balances: Mapping[Segment, Balance], origins: Origins
) -> Turn:
    sees = {segment: balances[segment] for segment in side.covered[treaty]}
    needs = (
        tuple(side.by_event[treaty]),
        tuple(side.traced[treaty]),
        # A layer's figures are the same whether or not an annual treaty follows.
        frozenset(() if treaty.per_event else side.followed[treaty]),
    )
    return origins.node((treaty, *sees.values(), *needs), lambda: Turn(treaty, sees, *needs))
