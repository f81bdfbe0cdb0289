import pandas as pd
import pytest

from tasks.pipeline.cases import ingest

SPLT = "Period,PeriodWeight,EventId,Month,SummaryId,SampleId,Loss\n"
MELT = "EventId,SummaryId,SampleType,EventRate,MeanLoss,SDLoss,MaxLoss\n"


def with_ord(folder, content, more="", segments="{1: wind}"):
    entry = f"{{file: model.csv, segments: {segments}, {more}}}"
    return folder.write("model.csv", content).add_settings(f"nat_cat:\n  ord: [{entry}]\n")


@pytest.mark.parametrize("table", ["mplt", "splt"])
@pytest.mark.parametrize(("sample_type", "code"), [("analytical", 1), ("sampled", 2), ("null", 2)])
def test_piwind_keeps_its_annual_mean(folder, shared, table, sample_type, code):
    files = shared / "data" / "ord"
    content = (files / f"piwind_gul_{table}.csv").read_bytes()
    rows = with_ord(folder, content, f"sample_type: {sample_type}").read().tables["year_losses"]
    means = pd.read_csv(files / "piwind_gul_palt.csv", index_col="SampleType")["MeanLoss"]
    assert (rows["amount"] * rows["weight"]).sum() * 1e6 == pytest.approx(means[code], rel=1e-6)
    assert not rows.duplicated(["source", "year", "event", "segment"]).any()


def test_piwinds_melt_has_no_rates_and_is_refused(folder, shared):
    with_ord(folder, (shared / "data" / "ord" / "piwind_gul_melt.csv").read_bytes())
    assert "EventRate: this MELT has no event rates" in folder.refusal()


def test_each_sample_is_a_year_and_statistics_are_not_losses(folder):
    rows = "1,0.1,7,1,1,-1,3e6\n1,0.1,7,1,1,-5,9e9\n1,0.1,7,1,1,1,2e6\n1,0.1,7,1,1,2,4e6\n"
    with_ord(folder, SPLT + rows, "samples: 4")
    assert folder.rows("year_losses", "source", "year", "amount", "weight", "row") == [
        ("model.csv", "1/1", 2, 0.025, 4),
        ("model.csv", "1/2", 4, 0.025, 5),
    ]
    assert "model.csv" in ingest(folder.path).files
    assert "it has a sample 2" in folder.refusal("nat_cat.ord.0.samples=1")


def test_an_event_that_recurs_in_a_period_stays_two_events_across_its_summaries(folder):
    rows = "1,0.1,7,1,1,1,1e6\n1,0.1,7,9,1,1,2e6\n1,0.1,7,9,2,1,4e6\n1,0.1,7,9,3,1,8e6\n"
    with_ord(folder, SPLT + rows, segments="{1: wind, 2: wind, 4: flood}")
    assert folder.rows("year_losses", "event", "amount") == [("7", 1), ("7 #2", 6)]
    unmapped, absent = folder.findings("warning")
    assert unmapped.startswith("model.csv, row 5, SummaryId: SummaryId 3 has no segment")
    assert "SummaryId 4 of nat_cat.ord has no losses" in absent


def test_a_melt_gives_events_in_millions_of_the_sst_currency(folder):
    folder.write("fx_rates.csv", "currency,rate\nGBP,1.25")
    with_ord(folder, f"{MELT}7,1,1,0.01,1e6,0,8e6\n7,1,2,0.01,2e6,4e5,8e6", "currency: gbp")
    columns = ("event", "segment", "rate", "amount", "sd", "max_loss")
    read = folder.rows("event_losses", *columns, overrides=["amounts_in=thousands"])
    assert read == [("7", "wind", 0.01, 2.5, 0.5, 10)]
    assert "no rate for JPY" in folder.refusal("nat_cat.ord.0.currency=JPY")


def test_a_rounded_or_missing_weight_takes_the_number_of_years(folder):
    with_ord(folder, f"{SPLT}1,0.000033,7,1,1,1,1e6")
    assert "rounded, by up to 1.5%" in folder.findings("warning")[0]
    assert folder.rows("year_losses", "weight", overrides=["nat_cat.years=30000"]) == [(1 / 30000,)]
    folder.write("model.csv", f"{SPLT}1,nan,7,1,1,1,1e6")
    assert "Give it as nat_cat.years" in folder.refusal()


@pytest.mark.parametrize("header", [SPLT, MELT])
def test_a_model_without_losses_gives_no_rows(folder, header):
    assert with_ord(folder, header).rows("year_losses", "event") == []


@pytest.mark.parametrize(
    ("content", "override", "refusal"),
    [
        ("SummaryId,SampleType,MeanLoss\n1,1,5", "file=model.csv", "this is not an ORD table"),
        (f"{SPLT}1,0.1,7,1,1,1,1", "sample_type=analytical", "it has no analytical losses"),
        (SPLT, "file=other.csv", "other.csv: it cannot be opened"),
        (SPLT, "file=../model.csv", "it lies outside the case"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(folder, content, override, refusal):
    assert refusal in with_ord(folder, content).refusal(f"nat_cat.ord.0.{override}")


def test_a_weight_that_rounding_made_one_in_a_million_is_not_believed(folder):
    with_ord(folder, f"{SPLT}1,0.000001,7,1,1,1,1e6")
    assert "rounded, by up to 50.0%" in folder.findings("warning")[0]
    assert folder.findings("warning", "nat_cat.years=800000") == []


@pytest.mark.parametrize(
    ("rate", "loss", "warning"),
    [
        ("0.000000", 5e8, "1 rows have a rate of 0"),
        ("0.000000", 1e3, "1 rows have a rate of 0"),
        ("0.000001", 5e8, "moved the annual mean by up to 2%"),
        ("0.0000004", 5e8, ""),
    ],
)
def test_rates_that_rounding_may_have_spoilt_are_a_warning(folder, rate, loss, warning):
    with_ord(folder, f"{MELT}7,1,1,0.01,1e6,0,8e6\n8,1,1,{rate},{loss},0,9e8")
    found = folder.findings("warning")
    assert [warning in each for each in found] == [True] * bool(warning)
