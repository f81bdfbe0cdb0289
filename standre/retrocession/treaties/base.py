"""What the engine asks of a treaty, whatever its kind.

A kind is a subclass of `PerEventTreaty` or of `AnnualTreaty`, the standard's two classes (§4.3.1).
It says how much of an event's loss counts towards its year, and what it pays and charges on the
year's count. All else here has a default that suits a simple kind.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import ClassVar, NamedTuple

import numpy as np

from standre.arguments import instance, instances, number, store
from standre.arrays import FloatArray
from standre.errors import InputError
from standre.plain.payoff import Payoff
from standre.retrocession.retro_years import RetroYear


class Segment(NamedTuple):
    """An IE1 or NE model segment, or the attritional losses of an AEP model segment."""

    name: str
    attritional: bool = False


@dataclass(frozen=True, kw_only=True)
class Treaty(ABC):
    """What all treaties share. Amounts are at 100%, before `share`.

    `prior_losses` is what the contract's annual conditions have already counted (§7.4).
    """

    # Whether it is a layer on single events (PEC and AC1 of §4.3.1), or annual (AC2).
    per_event: ClassVar[bool]

    name: str
    segments: tuple[str, ...]
    order: int
    share: float = 1.0
    retro_year: RetroYear | None = None
    prior_losses: float = 0.0
    premium: float = 0.0

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        try:
            self.check_terms()
        except InputError as error:
            raise error.at(key={"treaty": self.name}) from None

    def check_terms(self) -> None:
        """Refuse terms that mean nothing. A kind with terms of its own extends this."""
        instance(self.order, "order", Integral)
        if self.retro_year is not None:
            instance(self.retro_year, "retro_year", RetroYear)
        store(self, segments=instances(self.segments, "segments", str))
        store(self, share=number(self.share, "share", "from 0 to 1"))
        self.check_amounts("prior_losses", "premium")

    def check_amounts(self, *terms: str) -> None:
        """These terms must be finite, and 0 or more."""
        store(self, **{term: number(getattr(self, term), term, "zero or more") for term in terms})

    def check_limits(self, *terms: str) -> None:
        """These terms must be positive, and may be infinite."""
        for term in terms:
            store(self, **{term: number(getattr(self, term), term, "positive", unlimited=True)})

    # What it covers

    @abstractmethod
    def named_segments(self) -> Iterator[tuple[str, Segment]]:
        """Each segment that the terms name, with the term that names it."""

    def covered(self, aep_segment_of: Mapping[str, str]) -> tuple[Segment, ...]:
        """The losses that it applies to. An AEP model segment brings its IE1 and NE segments."""
        named = {segment for _, segment in self.named_segments()}
        brought = (
            Segment(name)
            for name, aep_segment in aep_segment_of.items()
            if Segment(aep_segment, attritional=True) in named
        )
        return tuple(sorted(named.union(brought), key=lambda s: (not s.attritional, s.name)))

    @property
    def annual_share(self) -> float:
        """The proportion of an annual aggregate that the treaty sees (§7.6)."""
        return 1.0 if self.retro_year is None else self.retro_year.annual_share

    # What it pays and charges

    @property
    def sees_events(self) -> bool:
        """Whether single events matter to it, so that it needs `event_count`."""
        return self.per_event

    def event_count(self, losses: FloatArray) -> FloatArray:
        """How much of each event's loss counts towards the year."""
        return losses

    @abstractmethod
    def payable(self, counted: FloatArray) -> FloatArray:
        """What the contract pays at 100% once its annual conditions have counted this much."""

    @property
    def annual_limit(self) -> float:
        """The most that the contract pays at 100%."""
        return math.inf

    def premium_due(self, counted: FloatArray) -> FloatArray:
        """The loss-dependent premium less commission at 100%, for this year's counted losses."""
        return np.zeros_like(counted)

    def recovery(self, counted: FloatArray) -> FloatArray:
        """The reinsurers' share of this year's counted losses: f(prior + S) − f(prior)."""
        if self.prior_losses:
            return self.share * (self.payable(self.prior_losses + counted) - self.paid_before)
        return self.share * self.payable(counted)

    def variable_premium(self, counted: FloatArray) -> FloatArray:
        """What the buyer pays on top of fixed premiums; a commission received is negative."""
        return self.share * self.premium_due(counted)

    @cached_property
    def paid_before(self) -> float:
        """What the contract pays at 100% on the prior losses alone."""
        return float(self.payable(np.asarray(self.prior_losses, dtype=np.float64)))

    @abstractmethod
    def without_annual_conditions(self) -> "Treaty":
        """What is left of it for a single scenario (§6.6.7)."""

    # What the checks ask

    @property
    def layer(self) -> tuple[float, float]:
        """From where to where the treaty responds to the loss that it sees."""
        return 0.0, math.inf

    @property
    def least_loss(self) -> float:
        """A smaller loss recovers nothing."""
        return self.layer[0]

    @property
    def least_event(self) -> float:
        """If it `sees_events`, the loss from which it must see each one by itself."""
        return self.least_loss

    @property
    def annual_layer(self) -> tuple[float, float]:
        """From where to where it responds to this year's count."""
        return 0.0, math.inf

    def plain_payoff(self) -> Payoff | None:
        """Its terms once more, for the plain simulation that checks the engine.

        Without one, a programme with this kind has no such check, and the cross-check says so.
        """
        return None

    def why_not_exact(self) -> str | None:
        """What keeps it out of the exact cross-check, to follow its name in a sentence.

        None promises that it pays `share` of `layer` on every loss by itself, and charges nothing.
        """
        return "is of a kind that the exact calculation does not know"


@dataclass(frozen=True, kw_only=True)
class PerEventTreaty(Treaty):
    """A layer on each event's losses to `segments`, which are IE1 and NE model segments."""

    per_event: ClassVar[bool] = True

    attachment: float
    cover: float
    order: int = 1

    def check_terms(self) -> None:
        super().check_terms()
        self.check_amounts("attachment")
        self.check_limits("cover")

    def named_segments(self) -> Iterator[tuple[str, Segment]]:
        return (("segments", Segment(name)) for name in self.segments)

    @property
    def layer(self) -> tuple[float, float]:
        return self.attachment, self.attachment + self.cover

    def event_count(self, losses: FloatArray) -> FloatArray:
        return np.clip(losses - self.attachment, 0.0, self.cover)

    def payable(self, counted: FloatArray) -> FloatArray:
        return counted

    @property
    def premium_depends_on_dates(self) -> bool:
        """Whether `premium_factor` applies."""
        return False

    def premium_factor(self, dates: FloatArray) -> FloatArray:
        """What is charged of the premium that an event at each of these dates makes due."""
        return np.ones_like(dates)

    def without_annual_conditions(self) -> Treaty:
        """By default the scenario is the first loss of the contract's year."""
        return self


@dataclass(frozen=True, kw_only=True)
class AnnualTreaty(Treaty):
    """A treaty on a year's aggregate loss.

    `segments` names AEP model segments, each with the IE1 and NE segments that belong to it.
    `event_segments` names IE1 or NE segments that it covers without their AEP model segment.
    """

    per_event: ClassVar[bool] = False

    segments: tuple[str, ...] = ()
    event_segments: tuple[str, ...] = ()
    order: int = 3

    def check_terms(self) -> None:
        super().check_terms()
        store(self, event_segments=instances(self.event_segments, "event_segments", str))

    def named_segments(self) -> Iterator[tuple[str, Segment]]:
        yield from (("segments", Segment(name, attritional=True)) for name in self.segments)
        yield from (("event_segments", Segment(name)) for name in self.event_segments)

    @property
    def is_proportional(self) -> bool:
        """Whether it cedes `share` of each event's count, so that a layer can follow it."""
        return False

    @property
    def gives_back(self) -> bool:
        """Whether, though proportional, it may pay less in a year than it cedes of the events."""
        return False

    def expected_share(self, subject_mean: float, left: float) -> float:
        """For an inward treaty, what it is expected to pay of a unit of attritional losses.

        `subject_mean` is the expected loss of its segments, and `left` the proportion of that which
        lower orders leave. The default is what it pays on the expected loss.
        """
        seen = np.asarray(subject_mean * self.annual_share * left)
        return float(self.recovery(seen)) / subject_mean if subject_mean else 0.0

    def without_annual_conditions(self) -> Treaty:
        """It passes on its share of the event."""
        return _ShareOfEvents(
            name=self.name,
            segments=self.segments,
            event_segments=self.event_segments,
            order=self.order,
            share=self.share,
            retro_year=self.retro_year,
            of=self,
        )


@dataclass(frozen=True, kw_only=True)
class _ShareOfEvents(AnnualTreaty):
    """An annual treaty's share of what it counts of each event."""

    of: AnnualTreaty

    @property
    def sees_events(self) -> bool:
        return self.of.sees_events

    @property
    def is_proportional(self) -> bool:
        return True

    def event_count(self, losses: FloatArray) -> FloatArray:
        return self.of.event_count(losses)

    def payable(self, counted: FloatArray) -> FloatArray:
        return counted
