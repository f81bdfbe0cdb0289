"""Triangles by quarters, months and single payments give the years that they add up to."""

import calendar
from decimal import Decimal

import pytest

from tests.schemas.reading.books import xlsx

ORIGINS = range(2022, 2026)
END = 12 * 2026
# What is paid for each month of origin in each month, both counted from the year 0.
PAID = {
    (origin, month): Decimal(1 + (7 * origin + 3 * month) % 11) / 10 * (60 - (month - origin))
    for origin in range(12 * ORIGINS[0], END)
    for month in range(origin, END)
}


def paid(origins, months):
    return sum(PAID.get((origin, month), 0) for origin in origins for month in months)


def year_of(year):
    return range(12 * year, 12 * year + 12)


EXPECTED = [
    (origin, year - origin, float(paid(year_of(origin), range(12 * origin, 12 * year + 12))))
    for origin in ORIGINS
    for year in range(origin, 2026)
]


def last_day(month, form="{y}-{m:02}-{d}"):
    y, m = month // 12, month % 12 + 1
    return form.format(
        y=y, m=m, d=calendar.monthrange(y, m)[1], q=(m + 2) // 3, name=calendar.month_abbr[m]
    )


DEVELOPMENTS = {
    "months": lambda start, end, step: end - start + 1,
    "months from 0": lambda start, end, step: end - start + 1 - step,
    "mths": lambda start, end, step: f"{end - start + 1} mths",
    "counted from 1": lambda start, end, step: (end - start + 1) // step,
    "counted from 0": lambda start, end, step: (end - start + 1) // step - 1,
    "years": lambda start, end, step: round((end - start + 1) / 12, 4),
    "dates": lambda start, end, step: last_day(end),
    "American dates": lambda start, end, step: last_day(end, "{m}/{d}/{y}"),
    "month names": lambda start, end, step: last_day(end, "{name} {y}"),
}


def cells(step, labels, basis, span=12, until=END):
    for start in range(12 * ORIGINS[0], min(until, END), span):
        origin = {12: "{y}", 3: "{y} Q{q}", 1: "{y}-{m:02}"}[span]
        for end in range(start + step - 1, until, step):
            months = range(start if basis == "cumulative" else end - step + 1, end + 1)
            amount = paid(range(start, start + span), months)
            yield last_day(start, origin), DEVELOPMENTS[labels](start, end, step), amount


def long(rows, header="segment,origin,development,cumulative"):
    return "\n".join([header, *(",".join(map(str, ("s", *row))) for row in rows)])


def wide(rows, title=""):
    amounts = {(origin, label): amount for origin, label, amount in rows}
    origins, labels = (list(dict.fromkeys(each)) for each in zip(*amounts, strict=True))
    lines = [["s", o, *(amounts.get((o, label), "") for label in labels)] for o in origins]
    lines = [[title], ["segment", "origin", *labels], *lines]
    return "\n".join(",".join(map(str, line)) for line in lines)


def read(folder, text):
    folder.write("triangles.csv", text)
    return folder.quiet_rows("triangles", "origin", "development", "cumulative")


@pytest.mark.parametrize("labels", DEVELOPMENTS)
@pytest.mark.parametrize(
    ("step", "span", "basis", "is_wide"),
    [
        (3, 12, "cumulative", True),
        (6, 12, "incremental", False),
        (1, 12, "incremental", True),
        (3, 3, "cumulative", False),
        (3, 3, "incremental", True),
        (1, 1, "cumulative", True),
    ],
)
def test_parts_of_years_give_the_years(folder, labels, step, span, basis, is_wide):
    rows = cells(step, labels, basis, span)
    text = wide(rows, basis) if is_wide else long(rows, f"segment,origin,development,{basis}")
    assert read(folder, text) == EXPECTED


@pytest.mark.parametrize("label", ["Q{}", "{}Q", "Quartal {}", "DQ{}"])
def test_a_label_may_name_its_quarters(folder, label):
    rows = [(o, label.format(k), v) for o, k, v in cells(3, "counted from 1", "cumulative")]
    assert read(folder, wide(rows)) == EXPECTED


@pytest.mark.parametrize(
    ("origin", "development"),
    [
        ("UY{}", "YE{}"),
        ("AY {}", "Dec {}"),
        ("{}", "Dez. {}"),
        ("Schadenjahr {}", "{} Q4"),
        ("{}-01-01", "31 décembre {}"),
        ("01.01.{}", "{}12"),
    ],
)
def test_years_may_be_labelled(folder, origin, development):
    rows = [(origin.format(o), development.format(o + k), v) for o, k, v in EXPECTED]
    assert read(folder, wide(rows)) == EXPECTED


def test_a_year_like_2016_17_is_read_with_the_standards_warning(folder):
    folder.write("triangles.csv", wide([(f"{o}/{o % 100 + 1}", k, v) for o, k, v in EXPECTED]))
    assert folder.rows("triangles", "origin", "development", "cumulative") == EXPECTED
    assert folder.warning().startswith("split_year: triangles.csv, row 3, origin: ")
    assert "§2.12.1.2" in folder.warning()


def test_the_first_quarter_of_the_current_year_is_left_out_with_a_note(folder):
    assert read(folder, wide(cells(3, "months", "cumulative", until=END + 3))) == EXPECTED
    assert any("after the end of 2025 are not read" in note for note in folder.findings("info"))


@pytest.mark.parametrize("labels", ["months", "counted from 1", "dates"])
@pytest.mark.parametrize("basis", ["cumulative", "incremental"])
def test_a_triangle_that_stops_within_a_year_gets_one_refusal(folder, labels, basis):
    folder.write("triangles.csv", wide(cells(3, labels, basis, until=END - 3), basis))
    assert "is in September 2025 and not at a year end" in folder.refusal()


def test_a_quarter_of_origin_that_lacks_a_year_end_is_refused(folder):
    rows = [
        row for row in cells(3, "dates", "cumulative", 3) if row[:2] != ("2022 Q2", "2024-12-31")
    ]
    assert "lacks a year end" in folder.write("triangles.csv", long(rows)).refusal()


def test_the_quarter_of_origin_may_have_its_own_column(folder):
    rows = [(*origin.split(" Q"), *rest) for origin, *rest in cells(3, "months", "cumulative", 3)]
    assert read(folder, long(rows, "segment,origin year,origin quarter,age,cumulative")) == EXPECTED


def test_an_origin_that_stops_within_a_year_is_a_warning(folder):
    folder.write("triangles.csv", "segment,origin,12,24,33\ns,2023,1,2,3\ns,2024,1,2,\ns,2025,1,,")
    assert 'ends with "33", in September 2025' in folder.warning()


def test_omitted_quarters_are_a_warning(folder):
    rows = [row for row in cells(3, "dates", "cumulative", 3) if row[0] != "2023 Q2"]
    assert "has only 3 of its quarters" in folder.write("triangles.csv", long(rows)).warning()
    rows = [row for row in cells(3, "months", "incremental") if row[:2] != ("2023", 6)]
    assert "lacks increments" in folder.write("triangles.csv", wide(rows, "incremental")).warning()


def test_a_quarter_that_is_given_twice_is_not_added_up(folder):
    rows = list(cells(3, "months", "incremental"))
    folder.write("triangles.csv", long([*rows, rows[5]], "segment,origin,dev,incremental"))
    assert 'the development "18" twice' in folder.refusal()


@pytest.mark.parametrize(
    ("headings", "lag"),
    [
        ("DevelopmentYear,DevelopmentLag", lambda k: k + 1),
        ("calendar year,development", lambda k: k),
        ("Bilanzjahr,Monate", lambda k: 12 * k + 12),
    ],
)
def test_years_beside_lags_that_agree_are_read(folder, headings, lag):
    rows = [(origin, origin + k, lag(k), value) for origin, k, value in EXPECTED]
    assert read(folder, long(rows, f"segment,origin,{headings},cumulative")) == EXPECTED


def test_years_beside_quarterly_lags_are_read(folder):
    rows = [
        (o, int(o) + (k - 1) // 4, k, v) for o, k, v in cells(3, "counted from 1", "cumulative")
    ]
    assert read(folder, long(rows, "segment,origin,calendar year,lag,cumulative")) == EXPECTED


def test_years_beside_lags_that_disagree_are_refused_in_that_row(folder):
    rows = [(o, o + k + (o + k == 2022), k, value) for o, k, value in EXPECTED]
    folder.write("triangles.csv", long(rows, "segment,origin,calendar year,lag,cumulative"))
    assert folder.refusal().startswith('triangles.csv, row 2, development: "calendar year" is 2023')


def test_a_valuation_date_beside_the_lags_is_looked_at(folder):
    header = "segment,origin,development,valuation date,cumulative"
    rows = [(o, k, f"{o + k}-{'09-30' if o + k == 2025 else '12-31'}", v) for o, k, v in EXPECTED]
    assert "not at a year end" in folder.write("triangles.csv", long(rows, header)).refusal()
    folder.write("triangles.csv", long([(o, k, "30.09.2025", v) for o, k, v in EXPECTED], header))
    assert folder.warning().startswith("valuation_date")


PAYMENTS = [
    (f"C{origin}", last_day(origin, "14.{m}.{y}"), last_day(month, "{y}-{m:02}-20"), amount / 2)
    for (origin, month), amount in PAID.items()
    for _ in range(2)
]


@pytest.mark.parametrize(
    "header",
    [
        "segment,claim id,loss date,payment date,amount",
        "Segment,Schadennummer,Schadendatum,Zahlungsdatum,Betrag",
        "segment,reference,date of loss,date,payment",
    ],
)
def test_single_payments_become_a_triangle(folder, header):
    late = ("C1", "14.1.2025", "2026-01-20", 5)
    assert read(folder, long([*PAYMENTS, late], header)) == EXPECTED


def test_payments_in_several_currencies_are_converted_before_they_are_added(folder):
    folder.write("fx_rates.csv", "currency,rate\nUSD,0.5")
    rows = [("2025-02-01", "2025-11-03", 4, "USD"), ("2025-03-01", "2025-12-03", 1, "CHF")]
    assert read(folder, long(rows, "segment,loss date,payment date,amount,currency")) == [
        (2025, 0, 3)
    ]


def test_payments_that_stop_early_or_may_be_no_payments_are_not_read_silently(folder):
    header = "segment,claim,loss date,payment date,amount"
    folder.write("triangles.csv", long([p for p in PAYMENTS if p[2] < "2025-07"], header))
    assert "the payments stop in June 2025" in folder.warning()
    folder.write("triangles.csv", long(PAYMENTS, header.replace("amount", "incurred")))
    assert "may be a claim's amount to date" in folder.refusal()


def test_claims_at_each_year_end_are_added_up(folder):
    shares = {"a": Decimal("0.25"), "b": Decimal("0.75")}
    rows = [
        (f"{c}{o}", o, o + k, Decimal(str(v)) * s)
        for o, k, v in EXPECTED
        for c, s in shares.items()
    ]
    assert read(folder, long(rows, "segment,claim,origin,valuation year,cumulative")) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "segment,origin,1st look,2nd look\ns,2024,1,2",
            'the heading "1st look" is not a development',
        ),
        ("segment,origin,0,1,10+\ns,2024,1,2,3", 'the heading "10+" is not a development'),
        ("segment,AY,UY,dev,cumulative\ns,2025,2024,0,1", 'twice, as "AY" and "UY"'),
        ("segment,origin,dev,cumulative\ns,2025,46022,1", "Excel's number of a day"),
        ("segment,origin,0,2025\ns,2024,1,2", '"2025" is a date and "0" an age'),
        ("segment,origin,dev,cumulative\ns,2024,01/12/2024,1", "whether the day or the month"),
        ("segment,origin,dev,Paid,Incurred\ns,2025,0,1,2", 'twice, as "Paid" and "Incurred"'),
    ],
)
def test_what_is_not_understood_is_quoted_once(folder, text, cause):
    assert cause in folder.write("triangles.csv", text).refusal()


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("s,2023,0,0,7\ns,2024,0,6,\ns,2025,5,,", "are read as free of losses"),
        ("s,2023,-,6,7\ns,2024,5,6,\ns,2025,5,,", "are read as free of losses"),
        ("s,2023,5,-,7\ns,2024,5,6,\ns,2025,5,,", "is read as a fall to zero"),
    ],
)
def test_zeros_and_dashes_that_may_stand_for_the_unknown_are_a_warning(folder, rows, warning):
    assert warning in folder.write("triangles.csv", f"segment,origin,0,1,2\n{rows}").warning()


def test_dashes_before_a_book_starts_are_zeros(folder):
    text = "segment,origin,0,1,2\ns,2023,-,-,-\ns,2024,5,6,\ns,2025,-,,"
    assert [cell[2] for cell in read(folder, text)] == [0, 0, 0, 5, 6, 0]


@pytest.mark.parametrize(
    "header",
    [
        [["Segment", "Accident year", "Development year"], ["", "", 0, 1]],
        [["", "", "Development (months)"], ["Segment", "AY", 12, 24]],
        [["", "", 12, 24], ["Segment", "AY"]],
        [["Segment", "AY", 12, 24], ["", "", "months", "months"]],
        [["Segment", "AY", 1, 2], ["", "", 12, 24]],
        [["Segment", "Survenance", "N", "N+1"]],
        [["Segment", "Accident", "Development", "Development"], ["", "year", 0, 1]],
        [["Segment", "AY \\ Dev", 0, 1]],
    ],
)
def test_a_header_may_take_two_rows(folder, header):
    folder.write("triangles.xlsx", xlsx([*header, ["s", 2024, 1, 2], ["s", 2025, 3]]))
    assert folder.quiet_rows("triangles", "development", "cumulative") == [(0, 1), (1, 2), (0, 3)]


def test_triangles_may_stand_one_below_the_other(folder):
    text = "Motor\nsegment,AY,0,1\na,2024,1,2\na,2025,3,\n\nFire\nsegment,AY,0\nb,2025,4"
    assert [cell[2] for cell in read(folder, text)] == [1, 2, 3, 4]
