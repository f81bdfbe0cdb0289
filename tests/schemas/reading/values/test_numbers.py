from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas.reading.files.cells import Cell, Cells, Kind
from schemas.reading.values.columns import typed_column
from schemas.reading.values.numbers import CellError, exact_number, whole_number
from schemas.tables.columns import amount

RESERVES = "segment{0}lob{0}region{0}contract_type{0}best_estimate\n"


def reserves(separator, *amounts):
    rows = (separator.join((f"s{i}", "Motor", "Europe", "prop", a)) for i, a in enumerate(amounts))
    return RESERVES.format(separator) + "\n".join(rows)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, "1234.5") for cell in ("1'234.5", "1’234.5", "1.234,5", "1 234,5", "1,234.5")),
        ("1\u202f234,5", "1234.5"),
        ("65%", "0.65"),
        ("1,250 %", "0.0125"),
        ("1.35‰", "0.00135"),
        *((cell, "-12.5") for cell in ("(12.5)", "−12.5", "12,5-", "-1.25E+01")),
        ("120.–", "120"),
        ("1.234.567", "1234567"),
        (".5", "0.5"),
        ("0,123", "0.123"),
    ],
)
def test_a_number_is_read_as_people_write_it(cell, value):
    assert exact_number(Cell(cell), None, percentage=True) == Decimal(value)


@pytest.mark.parametrize(
    "cell", ["1.234", "12'34", "1 2", "1,23,4", "CHF 5", "5m", "inf", "--5", "(-5)", ".", "1_0"]
)
def test_what_is_doubtful_or_no_number_is_refused(cell):
    with pytest.raises(CellError):
        exact_number(Cell(cell), None, percentage=True)


@pytest.mark.parametrize(
    "cell",
    [
        "2021.0",
        "2'021",
        "31.12.2021",
        "31.12.21",
        "2021-12-31 00:00:00",
        "12/31/2021",
        "31-Dec-2021",
    ],
)
def test_a_year_may_be_a_decimal_or_a_date(cell):
    assert whole_number(Cell(cell), ",", is_year=True) == 2021


@pytest.mark.parametrize("cell", ["2021.5", "2020/21", "13.07.1905"])
def test_a_doubtful_year_is_refused(cell):
    with pytest.raises(CellError):
        whole_number(Cell(cell), ".", is_year=True)


@given(st.lists(st.decimals(-(10**9), 10**9, places=9), min_size=1), st.sampled_from([0, 3, 6]))
def test_amounts_are_scaled_to_the_last_bit_in_bulk_and_one_by_one(values, shift):
    forms = (("f", Kind.TEXT), (",f", Kind.TEXT), ("f", Kind.NUMBER), ("e", Kind.NUMBER))
    for form, kind in forms:
        cells = Cells.of([Cell(format(value.scaleb(shift), form), kind) for value in values])
        read = typed_column(cells, amount(""), ".", shift).values
        assert read.tolist() == [float(value) for value in values]


@pytest.mark.parametrize(
    ("separator", "cells", "first"),
    [
        (",", ["1.234"], 1.234),
        (",", ['"1,234"', "0.5"], 1234),
        (";", ["1,234"], 1.234),
        (";", ["1.234", "0,5"], 1234),
        (";", ["1.234", "0.5"], 1.234),
        (";", ["1.234", "1'000"], 1.234),
        (";", ["1.234", *["1 000"] * 40, "1.000.000"], 1234),
        ("\t", ["1,234", "12,5"], 1.234),
    ],
)
def test_the_whole_file_settles_its_decimal_mark(folder, separator, cells, first):
    folder.write("aer_reserves.csv", reserves(separator, *cells))
    assert folder.rows("aer_reserves", "best_estimate")[0] == (first,)


@pytest.mark.parametrize(("separator", "cell"), [(";", "1.234"), ("\t", "1,234"), (",", '"1,234"')])
def test_a_doubtful_number_is_refused_until_the_setting_settles_it(folder, separator, cell):
    folder.write("aer_reserves.csv", reserves(separator, cell))
    assert folder.refusal().startswith("aer_reserves.csv, row 2, best_estimate: ")
    assert "may be 1.234 or 1234" in folder.refusal()
    read = {
        mark: folder.rows("aer_reserves", "best_estimate", overrides=[f"decimal_mark={name}"])
        for name, mark in (("point", "."), ("comma", ","))
    }
    assert read == {mark: [(1.234 if mark in cell else 1234,)] for mark in ".,"}


def test_the_setting_never_changes_a_plain_file(folder):
    folder.write("aer_reserves.csv", reserves(",", "1.234", "2.5"))
    case = folder.read("decimal_mark=comma", "ie2.alpha_tail=1.875")
    assert case.tables["aer_reserves"]["best_estimate"].tolist() == [1.234, 2.5]
    assert case.settings.ie2.alpha_tail == 1.875


def test_under_a_declared_comma_an_amount_like_20_000_is_never_taken_for_20(folder):
    assert "may be 20.000 or 20000" in folder.refusal(
        "decimal_mark=comma", "expected_result=20.000"
    )
    folder.write("aer_reserves.csv", reserves(",", "17.500"))
    assert "may be 17.500 or 17500" in folder.refusal("decimal_mark=comma")


def test_a_comma_between_semicolons_is_in_doubt_if_like_files_have_points(folder):
    folder.write("aer_reserves.csv", reserves(";", "198,569"))
    folder.write("fx_rates.csv", "currency;rate\nEUR;0.93")
    assert "may be 198.569 or 198569" in folder.refusal()


def test_other_tables_can_confirm_a_decimal_mark_but_never_make_it_a_thousand(folder):
    folder.write("aer_reserves.csv", reserves(";", "1.234"))
    folder.write("fx_rates.csv", "currency;rate\nEUR;0.93")
    assert folder.rows("aer_reserves", "best_estimate") == [(1.234,)]
    assert "Set decimal_mark" in folder.findings("warning")[0]
    folder.write("fx_rates.csv", "currency;rate\nEUR;0,93")
    assert "may be 1.234 or 1234" in folder.refusal()


def test_a_run_of_three_decimals_is_not_billions_but_may_be_thousands(folder):
    folder.write("aer_reserves.csv", reserves("\t", *["198.569"] * 5))
    assert folder.rows("aer_reserves", "best_estimate") == [(198.569,)] * 5
    assert len(folder.findings("warning")) == 1
    assert len(folder.findings("critical", "amounts_in=thousands")) == 5


def test_two_decimal_marks_in_one_file_are_refused(folder):
    folder.write("aer_reserves.csv", reserves(";", "1.5", "2.5", "3,5"))
    assert folder.refusal().startswith('aer_reserves.csv, row 4, best_estimate: "3,5" does not fit')
