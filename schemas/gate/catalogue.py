"""Every rule of the gate by its name."""

from types import ModuleType

from schemas.gate.rule import Rule
from schemas.gate.rules import (
    attritional,
    earlier_run,
    form,
    large_losses,
    magnitudes,
    market,
    nat_cat,
    no_effect,
    plausibility,
    programmes,
    references,
    reporting,
    scenarios,
    structure,
)


def _declared_in(*modules: ModuleType) -> dict[str, Rule]:
    found = (value for module in modules for value in vars(module).values())
    return {value.name: value for value in found if isinstance(value, Rule)}


FORM_RULES = _declared_in(form)
CONTENT_RULES = _declared_in(
    references,
    market,
    attritional,
    large_losses,
    programmes,
    scenarios,
    nat_cat,
    structure,
    reporting,
    plausibility,
    magnitudes,
    no_effect,
    earlier_run,
)
RULES = FORM_RULES | CONTENT_RULES
