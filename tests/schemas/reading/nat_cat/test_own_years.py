import pytest


def years(folder, text):
    return folder.write("year_losses.csv", text).add_settings("nat_cat: {years: 100}\n")


@pytest.mark.parametrize("order", [1, -1])
def test_an_event_on_two_days_of_a_year_occurs_twice(folder, order):
    lines = ["1,5,20,wind,30", "1,5,200,wind,41", "1,5,200,flood,2", "2,5,20,wind,7"][::order]
    years(folder, "\n".join(["year,event,day,segment,amount", *lines]))
    assert folder.rows("year_losses", "year", "event", "amount", "month", "day") == [
        ("1", "5", 30, 1, 20),
        ("1", "5 #2", 2, 7, 19),
        ("1", "5 #2", 41, 7, 19),
        ("2", "5", 7, 1, 20),
    ]
    assert folder.findings("warning") == []


def test_without_dates_it_occurs_twice_too_but_with_a_warning(folder):
    years(folder, "year,event,segment,amount\n1,5,wind,30\n1,5,wind,41")
    assert folder.rows("year_losses", "event", "amount") == [("5", 30), ("5 #2", 41)]
    (warning,) = folder.findings("warning")
    assert warning.startswith("year_losses.csv, row 3, event: this row gives an event again")


def test_one_event_may_hit_its_segments_on_different_days(folder):
    years(folder, "year,event,day,segment,amount\n1,5,20,wind,30\n1,5,21,flood,41")
    assert folder.rows("year_losses", "event") == [("5",), ("5",)]


def test_a_copy_on_the_same_day_is_left_for_the_gate_to_refuse(folder):
    years(folder, "year,event,day,segment,amount\n1,5,20,wind,30\n1,5,20,wind,30")
    assert folder.rows("year_losses", "event") == [("5",), ("5",)]


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [
        ("day", "215", "243"),
        ("month,day", "8,3", "8,31"),
        ("date", "2026-08-03", "2020-08-31 00:00:00"),
        ("date", "3.8.2026", "31.08.26"),
        ("date", "8/3/2026", "8/31/2026 12:00 AM"),
        ("date", "3 Aug 2026", "31-AUG-26"),
        ("date", "Aug 3 2026", "August 31 2026"),
        ("date", "46237", "46265.5"),
        ("date", "03/08/2026", "31/08/2026"),
    ],
)
def test_every_way_to_write_a_date_gives_its_month_and_day(folder, heading, first, second):
    years(folder, f"year,event,segment,amount,{heading}\n1,5,wind,3,{first}\n1,6,wind,4,{second}")
    assert folder.rows("year_losses", "month", "day") == [(8, 3), (8, 31)]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("date", "8/3/2026"), ("date", "summer"), ("day", "400"), ("month,day", "6,31")],
)
def test_a_date_that_is_unclear_is_not_guessed(folder, heading, cell):
    years(folder, f"year,event,segment,amount,{heading}\n1,5,wind,3,{cell}")
    assert folder.rows("year_losses", "month", "day") == [(None, None)]
    (warning,) = folder.findings("warning")
    assert "row 2" in warning
    assert "random date" in warning


def test_days_of_the_month_without_their_month_draw_a_warning(folder):
    lines = "".join(f"\n{n},{n},wind,3,{n}" for n in range(1, 30))
    (warning,) = years(folder, f"year,event,segment,amount,day{lines}").findings("warning")
    assert "all these events fall in January" in warning
