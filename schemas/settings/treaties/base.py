"""What the reader, the gate and the report ask of a treaty's terms, whatever its kind.

A kind is a subclass of `PerEventTerms` or `AnnualTerms` under `@treaty_kind`. It needs a `kind`, a
`title` and the method `treaty`. The other methods have defaults.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cache, reduce
from operator import or_
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar, get_args

from pydantic import BeforeValidator, Field, SerializeAsAny, TypeAdapter, model_validator

from schemas.settings.base import (
    AepModelSegmentName,
    Amount,
    Ie1SegmentName,
    IsAmount,
    Name,
    PositiveAmount,
    RetroYearName,
    Section,
    Share,
    TreatyName,
)
from standre.retrocession.treaties import RetroYear, Treaty

Cover = PositiveAmount | Literal["unlimited"]


class TreatyTerms(Section):
    title: ClassVar[str]
    """The kind's name in the report."""
    per_event: ClassVar[bool]

    name: TreatyName
    """Unique among all treaties."""
    kind: str
    segments: tuple[Name, ...]
    order: int
    share: Share = 1.0
    """The share that is placed."""
    retro_year: RetroYearName | None = None
    """One of retro_years.shares. Left out, it covers the whole current accident year."""
    currency: Name | None = None
    """Of its amounts, converted with fx_rates. Left out, the SST currency."""
    prior_losses: Amount = 0.0
    """Already incurred under the contract, at 100%: a layer's losses to the layer, or the subject
    losses of an annual treaty (§7.4)."""
    premium: Amount | None = None
    """At 100%. Being fixed, it belongs in expected_result and moves no risk figure."""

    @abstractmethod
    def treaty(self, retro_year: RetroYear | None) -> Treaty:
        """The library's treaty, with the amounts as they stand here."""

    def common_terms(self) -> dict[str, Any]:
        """The arguments that the library's treaties of this class have in common."""
        names = ("name", "segments", "order", "share", "prior_losses")
        return {name: getattr(self, name) for name in names} | {"premium": self.premium or 0.0}

    def amounts(self) -> dict[str, float]:
        """Its settings that are amounts."""
        return {
            name: value
            for name, field in type(self).model_fields.items()
            if isinstance(value := getattr(self, name), float)
            and _is_amount(field.annotation, *field.metadata)
        }

    def converted(self, rate: float) -> Self:
        """The terms with each amount multiplied by an exchange rate."""
        amounts = {name: rate * amount for name, amount in self.amounts().items()}
        return self.model_copy(update={**amounts, "currency": None})

    # Wording

    def own_clauses(self) -> Iterator[str]:
        """The kind's own terms in words, as they were given."""
        return iter(())

    def clauses(self) -> Iterator[str]:
        """All its terms in words, for the report."""
        yield from self.own_clauses()
        if self.prior_losses:
            yield f"prior losses {as_given(self.prior_losses)}"
        if self.premium is not None:
            yield f"premium {as_given(self.premium)}"
        if self.retro_year:
            yield f"retro year {self.retro_year}"
        if self.currency:
            yield f"amounts in {self.currency}"

    @property
    def all_segments(self) -> tuple[str, ...]:
        """Every segment that it names."""
        return self.segments

    def covers(self, event_segment: str, aep_segment: str) -> bool:
        """Whether it covers an IE1 or NE segment, which belongs to this AEP model segment."""
        return event_segment in self.segments

    @property
    def sees_events(self) -> bool:
        """Whether single events matter to it."""
        return self.per_event

    # Its price, for the expected result

    @property
    def is_proportional(self) -> bool:
        """Whether it takes its share of the premium of the business that it covers."""
        return False

    @property
    def has_sliding_commission(self) -> bool:
        """Whether its whole commission depends on the losses, and so is a variable premium."""
        return False

    # Checks. Terms that contradict each other are refused by a validator of the kind.

    def check_side(self, is_inward: bool) -> None:
        """Raise ValueError if the terms do not suit an inward, or an outward, treaty."""

    def idle_terms(self) -> Iterator[tuple[str, str]]:
        """Each setting that is given but can change nothing, with the reason and the remedy."""
        return iter(())

    def magnitudes(self) -> Iterator[tuple[str, float]]:
        """The amounts that are held against the company's size, in case their unit is wrong."""
        return iter(self.amounts().items())

    def ratios(self) -> Iterator[tuple[str, float]]:
        """Each setting that is a ratio, and so might have been typed as 65 for 65%."""
        return iter(())

    @property
    def annual_attachment(self) -> float:
        """Where it attaches on the annual loss, if it is a layer on that."""
        return 0.0

    @property
    def has_loss_ratio(self) -> bool:
        """Whether it divides its losses by `premium`, which must then be the subject premium."""
        return False


class PerEventTerms(TreatyTerms):
    """A layer on each event."""

    per_event: ClassVar[bool] = True

    segments: Annotated[tuple[Ie1SegmentName, ...], Field(min_length=1)]
    """IE1 or NE model segments. On the netgross basis, also as-if segments (§4.3.4.3)."""
    order: int = 1
    """Treaties apply by ascending order; those of one order see the same loss."""
    attachment: Amount
    """At 100%."""
    cover: Cover
    """At 100%, or the word `unlimited`."""

    def common_terms(self) -> dict[str, Any]:
        return super().common_terms() | {"attachment": self.attachment, "cover": limit(self.cover)}

    def own_clauses(self) -> Iterator[str]:
        yield layer_in_words(self.cover, self.attachment)


class AnnualTerms(TreatyTerms):
    """A treaty on the year's loss."""

    per_event: ClassVar[bool] = False

    segments: tuple[AepModelSegmentName, ...] = ()
    """AEP model segments, each with the IE1 and NE segments that belong to it."""
    order: int = 3
    """Treaties apply by ascending order; those of one order see the same loss."""
    event_segments: tuple[Ie1SegmentName, ...] = ()
    """IE1 or NE model segments that it covers without their AEP segment."""

    @model_validator(mode="after")
    def _covers_something(self) -> Self:
        if not self.all_segments:
            raise ValueError(f"{self.name} covers nothing; give its segments or event_segments")
        return self

    @property
    def all_segments(self) -> tuple[str, ...]:
        return (*self.segments, *self.event_segments)

    def covers(self, event_segment: str, aep_segment: str) -> bool:
        return event_segment in self.event_segments or aep_segment in self.segments

    def common_terms(self) -> dict[str, Any]:
        return super().common_terms() | {"event_segments": self.event_segments}

    def clauses(self) -> Iterator[str]:
        yield from super().clauses()
        if self.event_segments:
            yield f"events of {', '.join(self.event_segments)} without their AEP segment"


KINDS: dict[str, type[TreatyTerms]] = {}
_Kind = TypeVar("_Kind", bound=TreatyTerms)


def treaty_kind(terms: type[_Kind]) -> type[_Kind]:
    """Make a kind known to cases, under the one word that its field `kind` allows."""
    (name,) = get_args(terms.model_fields["kind"].annotation)
    KINDS[name] = terms
    return terms


def any_kind() -> Any:
    """The union of the kinds that are known by now."""
    return reduce(or_, KINDS.values())


@cache
def _adapter(union: Any) -> TypeAdapter[TreatyTerms]:
    return TypeAdapter(Annotated[union, Field(discriminator="kind")])


def _of_its_kind(value: Any) -> TreatyTerms:
    return _adapter(any_kind()).validate_python(value)


Terms = Annotated[SerializeAsAny[TreatyTerms], BeforeValidator(_of_its_kind)]


def limit(cover: float | Literal["unlimited"] | None) -> float:
    """A limit as the library takes it."""
    return math.inf if cover is None or cover == "unlimited" else cover


def as_given(value: float) -> str:
    return f"{value:,.10g}"


def per_cent(share: float) -> str:
    return f"{as_given(100 * share)}%"


def layer_in_words(cover: float | str, attachment: float) -> str:
    return f"{cover if isinstance(cover, str) else as_given(cover)} xs {as_given(attachment)}"


def _is_amount(*annotations: Any) -> bool:
    return any(each is IsAmount or _is_amount(*get_args(each)) for each in annotations)
