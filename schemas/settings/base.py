"""What all settings have in common."""

import math
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from schemas import references


class Section(BaseModel):
    """A group of settings. A `rationale` is taken out before validation, so none has one."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class IsAmount:
    """Marks a setting that `amounts_in` applies to."""


class Lasting:
    """Marks a top-level setting that needs no review when a case moves on to the next year."""


def _sums_to_one(shares: tuple[float, ...]) -> tuple[float, ...]:
    if not math.isclose(sum(shares), 1, abs_tol=1e-6):
        raise ValueError(f"the shares sum to {sum(shares):g}, not to 1")
    return shares


Name = Annotated[str, Field(min_length=1)]
Ie1SegmentName = Annotated[Name, references.IE1_SEGMENT]
NeSegmentName = Annotated[Name, references.NE_SEGMENT]
AepSegmentName = Annotated[Name, references.AEP_SEGMENT]
AepModelSegmentName = Annotated[Name, references.AEP_MODEL_SEGMENT]
ScenarioName = Annotated[Name, references.SCENARIO]
RetroYearName = Annotated[Name, references.RETRO_YEAR]
TreatyName = Annotated[Name, references.TREATY]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Pattern = Annotated[tuple[Share, ...], Field(max_length=200), AfterValidator(_sums_to_one)]
SignedAmount = Annotated[float, IsAmount]
Amount = Annotated[float, Field(ge=0), IsAmount]
PositiveAmount = Annotated[float, Field(gt=0), IsAmount]
