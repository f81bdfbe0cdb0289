import pytest

SPLT = "Period,PeriodWeight,EventId,Month,Day,SummaryId,SampleId,Loss\n"
UNDATED = "Period,PeriodWeight,EventId,SummaryId,SampleId,Loss\n"
MELT = "EventId,SummaryId,SampleType,EventRate,MeanLoss,SDLoss,MaxLoss\n"
PERIODS = SPLT + "1,0.1,7,2,3,1,1,1e6\n2,0.1,8,9,4,1,1,2e6\n3,0.1,9,9,5,1,1,3e6\n"
EVENTS = MELT + "7,1,1,0.01,1e6,1e5,8e6\n8,1,1,0.02,2e6,2e5,9e6\n"


def two_files(folder, first, second, segment="motor", sets=("model", "model")):
    entries = [
        f"{{file: {file}, segments: {{1: {name}}}, event_set: {event_set}}}"
        for file, name, event_set in zip(("a.csv", "b.csv"), ("wind", segment), sets, strict=True)
    ]
    folder.write("a.csv", first).write("b.csv", second)
    return folder.add_settings(f"nat_cat:\n  ord: [{', '.join(entries)}]\n")


def test_files_of_one_event_set_are_one_source_and_keep_their_places(folder):
    two_files(folder, PERIODS, SPLT + "2,0.1,8,9,4,1,1,5e6\n")
    rows = folder.rows("year_losses", "source", "year", "event", "segment", "amount", "file", "row")
    assert rows[1:3] == [
        ("model", "2", "8", "motor", 5, "b.csv", 2),
        ("model", "2", "8", "wind", 2, "a.csv", 3),
    ]
    assert folder.findings("warning") == []


def test_two_portfolios_of_one_segment_are_added_across_currencies(folder):
    two_files(folder, EVENTS, EVENTS, segment="wind")
    folder.write("fx_rates.csv", "currency,rate\nUSD,0.5")
    columns = ("event", "amount", "sd", "max_loss")
    rows = folder.rows("event_losses", *columns, overrides=["nat_cat.ord.1.currency=USD"])
    assert rows[1] == ("8", 3, pytest.approx(0.3), 13.5)


def test_the_second_occurrence_is_the_same_one_in_a_file_that_lacks_the_first(folder):
    two_files(
        folder, SPLT + "1,0.1,7,2,3,1,1,1e6\n1,0.1,7,9,3,1,1,2e6", SPLT + "1,0.1,7,9,3,1,1,4e6"
    )
    assert folder.rows("year_losses", "event", "segment", "month") == [
        ("7", "wind", 2),
        ("7 #2", "motor", 9),
        ("7 #2", "wind", 9),
    ]


def test_an_event_stays_one_where_only_one_file_has_dates(folder):
    two_files(folder, UNDATED + "1,0.1,7,1,1,4e6", SPLT + "1,0.1,7,9,3,1,1,2e6", segment="wind")
    assert folder.rows("year_losses", "event", "amount", "month", "day") == [("7", 6, 9, 3)]


@pytest.mark.parametrize("content", [PERIODS, EVENTS])
@pytest.mark.parametrize("sets", [("null", "null"), ("model", "null")])
def test_files_that_look_like_one_event_set_draw_a_warning(folder, content, sets):
    (warning,) = two_files(folder, content, content, sets=sets).findings("warning")
    assert warning.startswith("b.csv: ")
    assert "are in a.csv too" in warning
    named = ("nat_cat.ord.0.event_set=one", "nat_cat.ord.1.event_set=other")
    assert folder.findings("warning", *named) == []


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (PERIODS, SPLT + "1,0.1,7,2,3,1,1,1e6\n4,0.1,8,9,4,1,1,2e6\n5,0.1,9,9,5,1,1,3e6\n"),
        (EVENTS, EVENTS.replace("0.0", "0.1")),
        (EVENTS, PERIODS),
    ],
)
def test_models_that_only_number_their_events_alike_do_not(folder, first, second):
    assert two_files(folder, first, second, sets=("null", "null")).findings("warning") == []


@pytest.mark.parametrize(
    ("second", "refusal"),
    [(EVENTS, "one gives events with rates"), (SPLT + "1,0.1,7,2,3,1,5,1e6", "1 and 5 samples")],
)
def test_files_that_cannot_share_their_events_are_refused(folder, second, refusal):
    message = two_files(folder, PERIODS, second).refusal()
    assert "a.csv and b.csv have the event_set model" in message
    assert refusal in message


def test_an_occurrence_file_without_dates_puts_no_event_on_new_years_day(folder):
    two_files(folder, SPLT + "1,0.1,7,1,1,1,1,1e6\n2,0.1,8,1,1,1,1,1e6", SPLT)
    assert folder.rows("year_losses", "month", "day") == [(None, None)] * 2


VERISK = "YearID,EventID,GrossLoss\n1,7,1e6\n2,8,2e6\n3,9,3e6\n"
WITH_MODEL = "YearID,EventID,GrossLoss,Model\n1,7,1e6,27\n2,8,2e6,27\n3,9,3e6,27\n"
RMS = "EventId,Rate,Loss\n7,0.01,1e6\n8,0.02,2e6\n"


def vendor_files(folder, *entries, more=""):
    listed = ", ".join(f"{{{entry}}}" for entry in entries)
    return folder.add_settings(f"nat_cat: {{years: 10, vendor_files: [{listed}], {more}}}\n")


@pytest.mark.parametrize(
    ("table", "own", "file"),
    [
        ("event_losses", RMS, RMS),
        ("year_losses", VERISK, VERISK),
        ("year_losses", WITH_MODEL, VERISK),
    ],
)
def test_a_file_is_held_against_the_table_itself(folder, table, own, file):
    folder.write(f"{table}.csv", own).write("b.csv", file)
    vendor_files(folder, "file: b.csv, segment: motor", more=f"{table}: {{segment: wind}}")
    (warning,) = folder.findings("warning")
    assert f"are in {table}.csv too" in warning


def test_an_event_set_in_which_one_file_names_the_models_is_refused(folder):
    folder.write("a.csv", WITH_MODEL).write("b.csv", VERISK)
    vendor_files(folder, *(f"file: {n}.csv, segment: wind, event_set: one" for n in "ab"))
    assert "only one has the column ModelCode" in folder.refusal()


def test_a_file_that_is_listed_twice_is_refused(folder):
    vendor_files(folder.write("a.csv", VERISK), *["file: a.csv, segment: wind"] * 2)
    assert "would count twice" in folder.refusal()


def test_rows_that_go_to_two_segments_draw_a_warning(folder):
    entries = (f"file: a.csv, segment: {name}" for name in ("wind", "motor"))
    (warning,) = vendor_files(folder.write("a.csv", VERISK), *entries).findings("warning")
    assert "both read 3 of its rows" in warning


@pytest.mark.parametrize("heading", ["Model", "ModelCode", "modelid"])
def test_models_stay_apart_when_their_column_gives_the_segment(folder, heading):
    folder.write("a.csv", f"YearID,EventID,GrossLoss,{heading}\n1,7,1e6,52\n1,7,2e6,60\n")
    entry = f"file: a.csv, segment_column: {heading}, segments: {{52: quake, 60: wind}}"
    rows = vendor_files(folder, entry).rows("year_losses", "event", "segment")
    assert rows == [("52/7", "quake"), ("60/7", "wind")]
