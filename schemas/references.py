"""Where each kind of name that users choose is defined, for the columns and settings that use it.

The reader gives all uses of a name one spelling, the gate refuses a name that is not defined, and
the manual links to the definition. Kinds are kept apart because the AER segment "Motor" and the
IE1 segment "motor" are two things.
"""

from dataclasses import dataclass, replace
from typing import Self


@dataclass(frozen=True)
class Reference:
    """To the names in `column` of the table `defined_in`, or without one, to those of a setting.

    A column has its references in `refers_to`, and a setting as `Annotated[Name, REFERENCE]`.
    """

    defined_in: str
    column: str = ""
    component: str = ""
    """If given, only the rows of this component refer there."""
    must_exist: bool = True
    """Whether the gate refuses a row whose name is not defined."""

    def in_rows_of(self, component: str) -> Self:
        return replace(self, component=component)

    def if_defined(self) -> Self:
        return replace(self, must_exist=False)


AER_SEGMENT = Reference("aer_segments", "segment")
AEP_SEGMENT = Reference("aep_segments", "segment")
PARAMETER_SEGMENT = (AER_SEGMENT.in_rows_of("AER"), AEP_SEGMENT.in_rows_of("AEP"))
AEP_MODEL_SEGMENT = Reference("aep_segments", "model_segment")
AS_IF_SEGMENT = Reference("as_if", "segment")
INDEX_SERIES = Reference("indices", "series")
PROGRAMME = Reference("programmes", "programme")
SCENARIO = Reference("scenarios", "scenario")
IE1_SEGMENT = Reference("ie1.segments")
NE_SEGMENT = Reference("nat_cat.segments")
RETRO_YEAR = Reference("retro_years.shares")
TREATY = Reference("retrocession")
