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
    event_losses, year_losses, or the files of `ord` and `vendor_files`."""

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
    event_set: Name | None = None
    """Files with the same name here share their events and periods, as two portfolios under one
    model do. Left out, the file is independent of all others."""


class VendorTable(Section):
    segment: NeSegmentName | None = None
    """The NE model segment of all its losses. Left out, a column says it, or else it is the only
    segment that has no other losses."""
    segment_column: Name | None = None
    """The heading of the column that says each row's segment. Left out, `segment` or `Peril`."""
    segments: dict[Name, NeSegmentName] = {}
    """The NE model segment of each value in that column. Left out, the values are the segments."""
    perspective: Name | None = None
    """Which losses to read if it has several: a PERSPCODE, or a heading such as GrossLoss."""
    currency: Name | None = None
    """Of the rows that name none. Left out, the SST currency."""
    years: Annotated[int, Field(ge=1)] | None = None
    """How many years a period table stands for. Left out, nat_cat.years or its own weights."""

    @model_validator(mode="after")
    def _has_one_way_to_the_segment(self) -> Self:
        if self.segment and (self.segment_column or self.segments):
            raise ValueError("give segment for the whole table, or segment_column and segments")
        return self


class VendorFile(VendorTable):
    file: Name
    """A Moody's RMS event or period loss table, or a Verisk year-event table, in the case."""
    event_set: Name | None = None
    """As in `ord`."""


class NatCat(Section):
    segments: dict[NeSegmentName, NatCatSegment] = {}
    """The NE model segments, by name. The names differ from those of IE1."""
    years: Annotated[int, Field(ge=1)] | None = None
    """How many years year_losses stands for, those without loss included."""
    ord: tuple[OrdFile, ...] = ()
    """Oasis Open Results Data files."""
    event_losses: VendorTable = VendorTable()
    """How to read the table event_losses, if it has a vendor's headings."""
    year_losses: VendorTable = VendorTable()
    """How to read the table year_losses, if it has a vendor's headings."""
    vendor_files: tuple[VendorFile, ...] = ()
    """Further tables under a vendor's headings, such as one for each peril or portfolio."""

    @property
    def files(self) -> dict[str, OrdFile | VendorFile]:
        """The entries that name a file, by their dotted names."""
        files: dict[str, OrdFile | VendorFile] = {}
        files |= {f"nat_cat.ord.{n}": entry for n, entry in enumerate(self.ord)}
        files |= {f"nat_cat.vendor_files.{n}": entry for n, entry in enumerate(self.vendor_files)}
        return files

    @property
    def segments_without_source(self) -> list[str]:
        """Those to which no setting gives losses."""
        tables = (self.event_losses, self.year_losses, *self.vendor_files)
        named = {name for entry in self.ord for name in entry.segments.values()}
        named |= {name for entry in tables for name in entry.segments.values()}
        named |= {entry.segment for entry in tables if entry.segment}
        return [n for n, each in self.segments.items() if each.frequency is None and n not in named]
