"""Nat cat tables as they arrive, through to the figures."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from standre.errors import InputError
from tasks.aggregation.loss_tables import loss_tables

SPLT = Path(__file__).parents[2] / "data" / "invented_splt.csv"
ONLY_NAT_CAT = (
    "ie1={}",
    "retrocession=[]",
    "ie2={frequency: 0.12, threshold: 20, alpha_initial: 2.5, alpha_tail: 4}",
    "nat_cat.segments={wind: {aep_segment: property}}",
    "simulation.years=50000",
)


def test_two_portfolios_on_one_event_set_suffer_the_same_storms(calculate):
    def with_event_sets(first, second):
        return calculate(
            "tower",
            *ONLY_NAT_CAT,
            "simulation.years=200000",
            "nat_cat.years=2000",
            "nat_cat.segments.motor={aep_segment: casualty}",
            f"nat_cat.ord=[{{file: a.csv, segments: {{1: wind}}, event_set: {first}}}, "
            f"{{file: b.csv, segments: {{1: motor}}, event_set: {second}}}]",
            a=SPLT.read_text("utf-8"),
            b=SPLT.read_text("utf-8"),
        )

    joined, apart = with_event_sets("storms", "storms"), with_event_sets("null", "null")
    assert joined.row("risk", scope="total").es == pytest.approx(366, abs=2)
    years = 2 * pd.read_csv(SPLT).groupby("Period")["Loss"].sum() / 1e6
    exact = 0.95 * (years.nlargest(20).mean() - years.sum() / 2000)
    assert joined.row("risk", scope="NE").es == pytest.approx(exact, rel=1e-3)
    assert "shared_events" not in {finding.rule for finding in joined.case.findings}
    assert "shared_events" in {finding.rule for finding in apart.case.findings}


def test_both_occurrences_of_an_event_meet_the_layer_one_by_one(calculate):
    calculation = calculate(
        "tower",
        *ONLY_NAT_CAT,
        "nat_cat.years=100",
        "retrocession=[{name: XL, kind: xol, segments: [wind], attachment: 25, cover: 100}]",
        year_losses="year,event,day,segment,amount\n1,5,20,wind,30\n1,5,200,wind,41",
    )
    assert calculation.row("risk", scope="NE")["mean"] == pytest.approx(0.95 * 71 / 100)
    assert calculation.row("treaties").expected_recovery == pytest.approx((5 + 16) / 100)


def test_storms_of_july_to_october_do_not_meet_a_layer_that_ended_in_june(calculate):
    layer = "kind: xol, segments: [wind], attachment: 10, cover: 100"
    calculation = calculate(
        "tower",
        *ONLY_NAT_CAT,
        "retro_years={intervals: [0.5, 0.5], shares: {old: [1, 0], new: [0, 1]}}",
        f"retrocession=[{{name: old, retro_year: old, {layer}}}, "
        f"{{name: new, retro_year: new, {layer}}}]",
        year_losses="""PeriodId,Weight,EventId,EventDate,LossDate,Loss
        1,0.1,1,2021-07-01,2021-07-01,30000000
        1,0.1,2,2021-08-15,2021-08-15,40000000
        2,0.1,3,2021-10-31,2021-10-31,50000000""",
    )
    assert calculation.row("treaties", treaty="old").expected_recovery == 0
    assert calculation.row("treaties", treaty="new").expected_recovery == pytest.approx(9, rel=2e-3)


def test_an_rms_table_has_the_variance_of_its_two_deviations_added_plainly(calculate):
    table = "EventId,Rate,Loss,StdDevI,StdDevC,ExpValue\n1,0.05,2e7,1e7,8e6,4e8"
    risk = calculate("tower", *ONLY_NAT_CAT, event_losses=table).row("risk", scope="NE")
    assert (risk["mean"], risk.sd) == pytest.approx((0.95, 0.95 * (0.05 * (400 + 18**2)) ** 0.5))


def test_an_independent_deviation_above_the_whole_one_is_refused(calculate):
    table = "event,segment,rate,amount,sd,sd_independent\n1,wind,0.05,20,3,4"
    with pytest.raises(InputError, match="event 1, segment wind, sd_independent: it is a part"):
        calculate("tower", *ONLY_NAT_CAT, event_losses=table)["risk"]


def test_a_table_is_built_once_until_its_content_changes():
    rows = pd.DataFrame({"source": "", "event": ["a", "b"], "segment": "storm", "rate": 0.1})
    rows = rows.assign(amount=[5.0, 9.0], sd=np.nan, sd_independent=np.nan, max_loss=np.nan)
    (built,) = loss_tables(rows, rows[:0])
    assert loss_tables(rows.copy(), rows[:0]) == (built,)
    rows.loc[1, "amount"] = 12.0
    assert loss_tables(rows, rows[:0])[0].losses.tolist() == [[5], [12]]
