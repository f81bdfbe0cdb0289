"""The files are invented, after the vendors' headings."""

import pytest

RMS = "EventId,Rate,Loss,StdDevI,StdDevC,ExpValue\n7,0.01,20000000,3000000,5000000,400000000\n"
EVENT = ("event", "segment", "rate", "amount", "sd", "sd_independent", "max_loss")
YEAR = ("year", "event", "segment", "amount", "weight", "month", "day")


def with_segments(folder, *names, more=""):
    segments = ", ".join(f"{name}: {{aep_segment: property}}" for name in names)
    return folder.add_settings(f"nat_cat: {{segments: {{{segments}}}, {more}}}\n")


@pytest.fixture(params=["the table itself", "a further file"])
def vendor(request, folder):
    """Puts a vendor's table into the case, with the settings of how to read it."""

    def put(table, content, *segments, settings="", more=""):
        if request.param == "the table itself":
            folder.write(f"{table}.csv", content)
            entry = f"{table}: {{{settings}}}"
        else:
            folder.write("export.csv", content)
            entry = f"vendor_files: [{{file: export.csv, {settings}}}]"
        return with_segments(folder, *(segments or ["wind"]), more=f"{entry}, {more}")

    return put


@pytest.mark.parametrize("unit", ["millions", "thousands"])
@pytest.mark.parametrize("separator", ",;\t")
def test_an_rms_event_table_is_in_units_and_adds_its_deviations(vendor, unit, separator):
    folder = vendor("event_losses", RMS.replace(",", separator))
    rows = folder.rows("event_losses", *EVENT, overrides=[f"amounts_in={unit}"])
    assert rows == [("7", "wind", 0.01, 20, 8, 3, 400)]
    assert folder.findings("warning") == []


def test_portfolios_add_independent_deviations_in_squares_and_correlated_ones_plainly(vendor):
    header = "ANLSID,EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n"
    folder = vendor("event_losses", header + "1,7,0.01,2e7,3e6,5e6,4e8\n2,7,0.01,1e7,4e6,1e6,1e8")
    assert folder.rows("event_losses", *EVENT) == [("7", "wind", 0.01, 30, 5 + 6, 5, 500)]


def test_one_perspective_is_read_and_must_be_named(folder):
    rows = "7,GU,0.01,9e7,0,0,4e8\n7,GR,0.01,2e7,0,0,4e8"
    header = "EVENTID,PERSPCODE,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE"
    folder.write("event_losses.csv", f"{header}\n{rows}")
    assert '"GU", "GR". Name the one to read' in with_segments(folder, "wind").refusal()
    chosen = ["nat_cat.event_losses.perspective=gr"]
    assert folder.rows("event_losses", "amount", overrides=chosen) == [(20,)]


@pytest.mark.parametrize(
    ("heading", "values", "settings", "expected"),
    [
        ("Segment", ("wind", "quake"), "", ["wind", "quake"]),
        ("Peril", ("wind", "quake"), "", ["wind", "quake"]),
        ("Peril", ("WS", "EQ"), "segments: {WS: wind, EQ: quake}", ["wind", "quake"]),
        (
            "Book",
            ("1", "2"),
            "segment_column: book, segments: {1: quake, 2: wind}",
            ["quake", "wind"],
        ),
        ("Peril", ("WS", "EQ"), "segment: quake", ["quake", "quake"]),
    ],
)
def test_the_segment_comes_from_a_column_or_a_setting(vendor, heading, values, settings, expected):
    content = f"EventId,Rate,Loss,{heading}\n7,0.1,1e6,{values[0]}\n8,0.1,2e6,{values[1]}"
    folder = vendor("event_losses", content, "wind", "quake", settings=settings)
    assert [name for (name,) in folder.rows("event_losses", "segment")] == expected


def test_rows_of_an_unmapped_peril_are_not_dropped_silently(vendor):
    content = "EventId,Rate,Loss,Peril\n7,0.1,1e6,WS\n8,0.1,2e6,EQ"
    (warning,) = vendor("event_losses", content, settings="segments: {WS: wind}").findings(
        "warning"
    )
    assert 'row 3, Peril: "EQ" is not in nat_cat.' in warning


def test_its_currency_is_converted(vendor):
    folder = vendor("event_losses", RMS, settings="currency: usd")
    folder.write("fx_rates.csv", "currency,rate\nUSD,0.5")
    assert folder.rows("event_losses", *EVENT[3:]) == [(10, 4, 1.5, 200)]
    assert folder.findings("warning") == []


def test_an_rms_period_table_keeps_recurring_events_apart_and_a_lasting_one_whole(vendor):
    content = """PeriodId,Weight,EventId,EventDate,LossDate,Loss
        1,0.00002,7,2020-03-01,2020-03-01,1000000
        1,0.00002,7,2020-09-30,2020-09-30,2000000
        1,0.00002,7.0,2020-09-30,2020-10-02,4000000"""
    folder = vendor("year_losses", content)
    assert folder.rows("year_losses", *YEAR) == [
        ("1", "7", "wind", 1, 2e-5, 3, 1),
        ("1", "7 #2", "wind", 6, 2e-5, 9, 30),
    ]
    assert folder.findings("warning") == []


def test_periods_of_several_years_draw_a_warning(vendor):
    content = (
        "PeriodId,Weight,EventId,EventDate,Loss\n1,0.1,7,2020-03-01,1e6\n1,0.1,8,2024-03-01,1e6"
    )
    assert "more than a year apart" in vendor("year_losses", content).findings("warning")[0]


def test_a_verisk_table_keeps_its_models_apart_and_reads_the_stochastic_catalogue(vendor):
    content = """CatalogTypeCode,ModelCode,YearID,EventID,Day,GroundUpLoss,GrossLoss
        STC,27,3,100,244,9000000,1000000
        STC,11,3,100,32,9000000,2000000
        RDS,27,1,1,1,9000000,8000000"""
    folder = vendor("year_losses", content, settings="perspective: gross loss", more="years: 10000")
    assert folder.rows("year_losses", *YEAR) == [
        ("3", "11/100", "wind", 2, 1e-4, 2, 1),
        ("3", "27/100", "wind", 1, 1e-4, 9, 1),
    ]
    assert folder.findings("warning") == []


def test_amounts_that_cannot_be_units_draw_a_warning(vendor):
    folder = vendor("year_losses", "Year,EventId,Loss\n1,7,35.5", settings="years: 10")
    assert "the largest loss is 35.5" in folder.findings("warning")[0]


@pytest.mark.parametrize(
    ("table", "content", "refusal"),
    [
        ("event_losses", "EventId,Loss,StdDevI,StdDevC\n7,1e6,1,1", "Rate: this column is missing"),
        (
            "event_losses",
            "EventId,Rate,Loss,StdDevI\n7,0.1,1e6,1",
            "only one of StdDevI and StdDevC",
        ),
        ("event_losses", RMS.replace(",5000", ",-5000"), "row 2, StdDevC: it is negative"),
        ("event_losses", RMS.replace("0.01", "often"), "row 2, Rate: "),
        ("year_losses", "YearID,EventID,GrossLoss\n1,7,1e6", "Give it as nat_cat.years"),
        (
            "year_losses",
            "YearID,EventID,GrossLoss,GroundUpLoss\n1,7,1,2",
            "Name the column to read",
        ),
        ("year_losses", "Period,EventId,SummaryId,SampleId,Loss\n1,7,1,1,2", "an Oasis ORD file"),
    ],
)
def test_what_cannot_be_read_is_refused(vendor, table, content, refusal):
    assert refusal in vendor(table, content).refusal()


def test_a_table_whose_segment_is_unclear_is_refused(vendor):
    assert "which NE segment" in vendor("event_losses", RMS, "wind", "quake").refusal()


def test_a_table_under_the_wrong_name_is_refused(folder):
    with_segments(folder.write("year_losses.csv", RMS), "wind")
    assert "so it is the table event_losses" in folder.refusal()


def test_the_table_itself_is_handed_out_for_editing_in_the_unit_of_the_case(folder):
    from schemas.reading.case import read_in_own_units
    from schemas.reading.files.sources import sources_of

    with_segments(folder.write("event_losses.csv", RMS), "wind")
    _, tables = read_in_own_units(sources_of(folder.path), ["amounts_in=thousands"])
    assert tables["event_losses"]["amount"].tolist() == [20_000]


def test_settings_for_a_vendors_table_that_is_not_there_draw_a_warning(folder):
    with_segments(folder, "wind", more="event_losses: {currency: USD}")
    assert "the case has no such table" in folder.findings("warning")[0]
    folder.write("event_losses.csv", "event,segment,rate,amount\n1,wind,0.1,5")
    assert "nat_cat.event_losses has no effect" in folder.findings("warning")[0]


def test_a_title_that_names_another_currency_draws_a_warning(vendor):
    folder = vendor("event_losses", f"Gross losses in USD\n{RMS}")
    (warning,) = folder.findings("warning")
    assert "speaks of USD, but the figures are read in CHF" in warning


def test_a_loss_that_the_case_calls_amount_is_in_the_unit_of_the_case(folder):
    folder.write("event_losses.csv", "EventId,segment,Rate,Loss\n7,wind,0.1,20000")
    folder.add_settings("vocabulary: {headings: {EventId: event, Loss: amount}}\n")
    rows = with_segments(folder, "wind").rows(
        "event_losses", "amount", overrides=["amounts_in=thousands"]
    )
    assert rows == [(20,)]


def test_a_currency_in_the_heading_of_the_loss_is_held_against_the_case(vendor):
    folder = vendor("event_losses", RMS.replace("Loss", "Loss (USD)"))
    assert "speaks of USD" in folder.refusal()


def test_a_heading_that_agrees_is_read_and_a_title_that_does_not_is_a_warning(vendor):
    folder = vendor("event_losses", "In thousands\n" + RMS.replace("Loss", "Loss (CHF)"))
    assert folder.rows("event_losses", "amount") == [(20,)]
    assert "Under a vendor's headings" in folder.warning()
