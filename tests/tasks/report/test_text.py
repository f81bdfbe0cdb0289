import csv
import io
import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from tasks.report.text import csv_text, markdown


def cells(frame, **dialect):
    return list(csv.reader(io.StringIO(csv_text(frame), newline=""), **dialect))


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\tx", "  =1", "＝1"])
def test_text_that_starts_a_formula_gets_an_apostrophe(text):
    assert cells(pd.DataFrame({text: [text]})) == [[f"'{text}"], [f"'{text}"]]


@pytest.mark.parametrize("text", ["a;=1+1", 'a;"=1+1"', "a\n=1+1", "a\r=1+1", "a\r,=1+1"])
@pytest.mark.parametrize("delimiter", [",", ";"])
def test_no_formula_starts_within_a_text_whatever_the_separator(text, delimiter):
    rows = cells(pd.DataFrame({"number": [1], "text": [text]}), delimiter=delimiter)
    assert not [cell for row in rows for cell in row if cell.startswith("=")]


def test_numbers_and_harmless_text_are_untouched():
    frame = pd.DataFrame(
        {
            "text": ["-1.5", "a-b; -c", "Жизнь"],
            "number": [-1.5, math.nan, math.inf],
            "whole": pd.array([-1, None, 2], dtype="Int64"),
        }
    )
    assert cells(frame)[1:] == [["-1.5", "-1.5", "-1"], ["a-b; -c", "", ""], ["Жизнь", "inf", "2"]]


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_numbers_keep_every_digit(values):
    assert [float(cell) for (cell,) in cells(pd.DataFrame({"x": values}))[1:]] == values


@given(st.text("ab1.-#*_`~[]()<>!|&;:/\\$\n "))
def test_markdown_shows_the_text_and_nothing_else(text):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(f"|h|\n|-|\n|{markdown(text)}|")
    _, cell = (token for token in tokens if token.type == "inline")
    assert {child.type for child in cell.children} <= {"text"}
    assert "".join(child.content for child in cell.children) == " ".join(text.split())
