"""What a strict run computes beyond what its case asks for."""

from dataclasses import replace

from schemas.case import Case

PLAIN_SIMULATION = "cross_check.plain_simulation"


def as_computed(case: Case, strict: bool) -> Case:
    """The case as the steps see it. The run stores it as it was written."""
    if not strict:
        return case
    checked = case.settings.cross_check.model_copy(update={"plain_simulation": True})
    return replace(case, settings=case.settings.model_copy(update={"cross_check": checked}))
