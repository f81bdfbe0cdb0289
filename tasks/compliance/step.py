"""The compliance step."""

from schemas.terms import TREATY_RATES, TREATY_SETTINGS
from tasks.compliance.adjustments import company_specific_adjustments
from tasks.compliance.scenarios import scenario_catalogue
from tasks.compliance.structure import check_structure
from tasks.compliance.years import check_years
from tasks.pipeline.step import Inputs, Outputs, step


@step(
    reads=(
        "aer_parts",
        "aep_parts",
        "aep_plan",
        "aep_history",
        "portfolio",
        "balance_sheet",
        "programmes",
        "scenario_programmes",
        "as_if_losses",
        "ie1_thresholds",
        "event_scenarios",
        "inflation_scenarios",
        "selected_parameters",
        "consistency",
        TREATY_RATES,
    ),
    settings=(
        "compliance",
        "attritional",
        "current_year",
        "scenarios",
        *TREATY_SETTINGS,
        "nat_cat.segments.*.threshold",
        "nat_cat.segments.*.aep_segment",
        "ie1.basis",
        "ie1.frequency",
        "ie1.segments.*.aep_segment",
        "ie1.segments.*.cap",
        "ie2.frequency",
        "ie2.cap",
        "mvm",
    ),
    writes=("scenario_catalogue", "adjustments"),
)
def compliance(inputs: Inputs) -> Outputs:
    """The standard's requirements as findings, and the company-specific adjustments (§2.17)."""
    check_structure(inputs)
    check_years(inputs)
    return {
        "scenario_catalogue": scenario_catalogue(inputs),
        "adjustments": company_specific_adjustments(inputs),
    }
