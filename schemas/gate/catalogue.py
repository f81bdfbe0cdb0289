"""Every rule of the gate by its name."""

from types import ModuleType

from schemas.gate.rule import CaseRule, Rule, SuiteRule
from schemas.gate.rules import (
    attritional,
    derived,
    earlier_run,
    form,
    large_losses,
    magnitudes,
    market,
    nat_cat,
    netgross,
    no_effect,
    own_suites,
    plausibility,
    programmes,
    references,
    reporting,
    scenarios,
    structure,
    treaties,
)


def _declared_in(*modules: ModuleType) -> dict[str, Rule]:
    found = (value for module in modules for value in vars(module).values())
    return {value.name: value for value in found if isinstance(value, Rule)}


RULES = _declared_in(
    form,
    references,
    market,
    attritional,
    large_losses,
    derived,
    programmes,
    scenarios,
    nat_cat,
    structure,
    treaties,
    netgross,
    reporting,
    plausibility,
    magnitudes,
    no_effect,
    own_suites,
    earlier_run,
)
SUITE_RULES = [rule for rule in RULES.values() if isinstance(rule, SuiteRule)]
CASE_RULES = [rule for rule in RULES.values() if isinstance(rule, CaseRule)]
