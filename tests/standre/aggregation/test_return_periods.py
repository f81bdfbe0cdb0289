import numpy as np
import pytest
from scipy import stats

from standre.aggregation.model import EventLossTable, NatCatCurve, YearLossTable
from standre.aggregation.return_periods import ALL_PERILS, peril_curves
from standre.distributions.gen_pareto import GenPareto
from tests.standre.aggregation.models import model, nat_cat
from tests.standre.retrocession.terms import quota_share, xol

PERIODS = np.array([5, 50, 200, 1000])


def curves_of(*sources, outward=(), periods=PERIODS):
    case = model(nat_cat=nat_cat(*sources), outward=outward)
    found = peril_curves(case, periods, years=100_000, seed=1)
    return {(each.segment, each.curve): each for each in found}


def test_the_oep_of_poisson_pareto_events_has_its_closed_form_gross_and_net():
    storms = NatCatCurve("", "storm", 0.8, GenPareto(10, 1.5, 1.5))
    oep = curves_of(storms, outward=(xol(100, 50, "storm"), quota_share(0.25)))["storm", "OEP"]
    gross = 10 * (0.8 / -np.log(1 - 1 / PERIODS)) ** (1 / 1.5)
    assert oep.gross == pytest.approx(gross, rel=0.01)
    assert oep.net == pytest.approx(0.75 * (gross - np.clip(gross - 50, 0, 100)), rel=0.01)


def test_the_aep_of_one_event_is_its_loss_times_a_poisson_quantile():
    curves = curves_of(EventLossTable("", ("storm",), [0.7], [[10.0]]))
    assert list(curves) == [("storm", "OEP"), ("storm", "AEP")]
    assert curves["storm", "OEP"].gross.tolist() == [10] * 4
    assert curves["storm", "AEP"].gross == pytest.approx(10 * stats.poisson.isf(1 / PERIODS, 0.7))


def test_all_perils_add_up_an_events_segments_and_a_tables_worst_year_has_its_own_period():
    losses = [[30.0, 20], [40, 0], [5, 0]]
    table = YearLossTable("", ("storm", "surge"), [0.01, 0.01], [0, 0, 1], losses)
    curves = curves_of(table, periods=[10, 50, 100])
    assert curves["storm", "OEP"].gross.tolist() == [0, 5, 40]
    assert curves[ALL_PERILS, "OEP"].gross.tolist() == [0, 5, 50]
    assert curves[ALL_PERILS, "AEP"].net.tolist() == [0, 5, 90]
