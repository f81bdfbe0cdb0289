"""The nat cat component NE (§2.11)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.settings.base import (
    AepModelSegmentName,
    Name,
    NeSegmentName,
    NonNegative,
    Section,
)
from schemas.settings.events import Severity


class NatCatSegment(Severity):
    aep_segment: AepModelSegmentName
    """The AEP model segment to whose annual loss it adds."""
    basis: Literal["gross", "netgross"] = "gross"
    """Netgross losses are already net of the xol treaties, so none may name the segment."""
    frequency: NonNegative | None = None
    """With threshold and both alphas, a Poisson-Gen Pareto model. Left out, the losses come from
    event_losses, year_losses or ORD files."""

    @model_validator(mode="after")
    def _model_is_whole(self) -> Self:
        model = (self.frequency, self.threshold, self.alpha_initial, self.alpha_tail)
        if None in model and any(value is not None for value in (*model, self.cap)):
            raise ValueError("give all of frequency, threshold, alpha_initial and alpha_tail")
        return self


class OrdFile(Section):
    file: Name
    """An Oasis ORD file in the case: a MELT with rates, an MPLT or an SPLT."""
    segments: Annotated[dict[int, NeSegmentName], Field(min_length=1)]
    """The NE model segment of each SummaryId."""
    currency: Name | None = None
    """Of its losses, which are in units. Left out, the SST currency."""
    sample_type: Literal["analytical", "sampled"] | None = None
    """Which of the file's losses to use. Left out, the sampled ones if it has any."""
    samples: Annotated[int, Field(ge=1)] | None = None
    """The number of samples behind an SPLT. Left out, its largest SampleId."""


class NatCat(Section):
    segments: dict[NeSegmentName, NatCatSegment] = {}
    """The NE model segments, by name. The names differ from those of IE1."""
    years: Annotated[int, Field(ge=1)] | None = None
    """How many years year_losses stands for, those without loss included."""
    ord: tuple[OrdFile, ...] = ()
    """Oasis Open Results Data files."""
