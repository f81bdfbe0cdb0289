"""The columns whose labels the standard prescribes (§3)."""

from schemas.tables import headings
from schemas.tables.columns import Attribute, text
from standre.prescribed.load import prescribed
from standre.prescribed.segments import lines

_FIGURES = prescribed()


def lob(doc: str, *levels: str) -> Attribute[str]:
    """A line of business at one of `levels`: standre, high_level or detailed."""
    names = (getattr(line, level) for level in levels for line in lines(_FIGURES))
    return text(doc, choices=tuple(dict.fromkeys(names)), headings=headings.LOB)


_HIGH_LEVEL_REGIONS = tuple(name for parts in _FIGURES.regions.values() for name in parts)

ANY_LOB = lob("Line of business of §3.3, at any level.", "standre", "high_level", "detailed")
ANY_REGION = text(
    "Region of §3.4, at either level.",
    choices=tuple(dict.fromkeys((*_FIGURES.regions, *_HIGH_LEVEL_REGIONS))),
    headings=headings.REGION,
)
HIGH_LEVEL_REGION = text(
    "High-level region of §3.4.", choices=_HIGH_LEVEL_REGIONS, headings=headings.REGION
)
CONTRACT_TYPE = text(
    "Direct and proportional, or non-proportional and facultative.",
    choices=tuple(_FIGURES.contract_types),
    headings=headings.CONTRACT_TYPE,
)
CURRENCY = text("Three-letter currency code.", headings=headings.CURRENCY)
OWN_CURRENCY = text(
    "Currency of this row's amounts, converted with fx_rates. Blank is the SST currency.",
    optional=True,
    prices_amounts=True,
    headings=headings.CURRENCY,
)
ATTRITIONAL_COMPONENT = text(
    "Reserve or premium risk.", choices=("AER", "AEP"), headings=headings.COMPONENT
)
EVENT_COMPONENT = text(
    "The component it is assigned to.", choices=("IE1", "IE2"), headings=headings.COMPONENT
)
