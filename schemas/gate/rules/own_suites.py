"""The rules on a company's own expectations."""

from schemas.gate.evidence import Evidence
from schemas.gate.own_expectations import OWN_EXPECTATION, OWN_EXPECTATIONS, own_expectations
from schemas.gate.rule import Checks, Rule, rule
from standre.errors import Finding


@rule("critical")
def unusable_expectation(case: Evidence) -> Checks:
    """An own expectation is not among those allowed, would evaluate an expression, or does not
    suit its table."""
    for each in own_expectations(case.as_far_as_read(OWN_EXPECTATIONS).frame):
        if isinstance(each, Finding):
            yield each


own_expectation = Rule(
    OWN_EXPECTATION,
    "A table fails an own expectation. The expectation may give itself a lower severity.",
    "critical",
    waivable=True,
)
