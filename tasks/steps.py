"""The model's steps, each after those whose tables it reads."""

from tasks.aggregation.cross_check import cross_check
from tasks.aggregation.nat_cat_curves import nat_cat_curves
from tasks.aggregation.relief import relief
from tasks.aggregation.sampling import sampling
from tasks.attritional.aep import aep
from tasks.attritional.aep_benchmark import aep_benchmark
from tasks.attritional.aer import aer
from tasks.attritional.aer_benchmark import aer_benchmark
from tasks.attritional.by_line import line_allocation
from tasks.attritional.discounting import discounting
from tasks.attritional.evidence import reserve_evidence
from tasks.attritional.patterns import patterns
from tasks.balance_sheet.cash_flows import cash_flows
from tasks.balance_sheet.mvm import mvm
from tasks.balance_sheet.portfolio import reporting_segments
from tasks.balance_sheet.sst_input import sst_input
from tasks.challengers.estimates import challengers, selected_challengers
from tasks.challengers.risk import challenger_risk
from tasks.compliance.step import compliance
from tasks.consistency.step import consistency
from tasks.events.as_if import as_if_adjustment
from tasks.events.co_occurrence import co_occurrence
from tasks.events.exceedance import exceedance_curves
from tasks.events.experience import experience_scenarios
from tasks.events.frequencies import scenario_frequencies
from tasks.events.ie1_model import ie1_model
from tasks.events.ie2_model import ie2_model
from tasks.events.trends import trend_tests
from tasks.model import calibrated_model
from tasks.pipeline.rerun import with_reruns
from tasks.pipeline.step import Step
from tasks.result.bridge import result_bridge
from tasks.scenarios.event_scenarios import event_scenarios
from tasks.scenarios.inflation import inflation_scenarios
from tasks.scenarios.portfolio import portfolio_scenarios
from tasks.scenarios.programme_fits import programme_fits
from tasks.solvency.given_risks import given_risks
from tasks.solvency.ratio import sst_ratio
from tasks.treaties import treaty_rates

STEPS: tuple[Step, ...] = with_reruns(
    patterns,
    discounting,
    treaty_rates,
    reporting_segments,
    cash_flows,
    aer_benchmark,
    reserve_evidence,
    as_if_adjustment,
    event_scenarios,
    experience_scenarios,
    trend_tests,
    aep_benchmark,
    selected_challengers,
    challengers,
    aer,
    aep,
    programme_fits,
    portfolio_scenarios,
    scenario_frequencies,
    co_occurrence,
    ie1_model,
    inflation_scenarios,
    ie2_model,
    calibrated_model,
    exceedance_curves,
    consistency,
    compliance,
    given_risks,
    sampling,
    line_allocation,
    relief,
    cross_check,
    nat_cat_curves,
    challenger_risk,
    mvm,
    result_bridge,
    sst_input,
    sst_ratio,
)
