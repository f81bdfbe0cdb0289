import math
import re
from importlib.resources import files
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.report.charts import axes
from tasks.report.charts.bars import Bar, Stage, strip, waterfall
from tasks.report.charts.graph import graph
from tasks.report.charts.plots import by_year
from tasks.report.charts.shapes import TONES
from tasks.report.grid import Grid, words
from tasks.report.page import Page, section
from tasks.steps import STEPS


def spans(chart):
    """Each row's bars as (left, right), read off the drawing against the labels of the axis."""
    (first, low), *_, (last, high) = (
        (float(tick.attributes["x"][:-1]), float(tick.text.replace("−", "-")))
        for tick in chart.axis
    )

    def value(place):
        return round(low + (high - low) * (place - first) / (last - first), 1)

    boxes = [[s.attributes for s in row if s.tag == "rect"] for row in chart.cells]
    ends = [[(float(b["x"][:-1]), float(b["width"][:-1])) for b in row] for row in boxes]
    return [[(value(x), value(x + width)) for x, width in row] for row in ends]


def test_each_change_of_a_waterfall_starts_where_the_last_ended():
    stages = [Stage("a", 30, True), Stage("b", 12), Stage("c", -50), Stage("d", -8, True)]
    grid = waterfall("title", stages, "CHF million")
    assert spans(grid.strip) == [[(0, 30)], [(30, 42)], [(-8, 42)], [(-8, 0)]]
    assert grid.columns[1].cells == ["30.00", "+12.00", "−50.00", "−8.00"]


def test_a_row_holds_a_bar_each_way_and_leaves_out_what_is_not_finite():
    rows = [[Bar(-4), Bar(7)], [Bar(math.nan), Bar(math.inf)]]
    assert spans(strip("CHF million", rows)) == [[(-4, 0), (0, 7)], []]


def test_columns_stack_upwards_and_downwards_from_zero():
    figure = by_year({"a": {1: 10.0}, "b": {1: -5.0}, "c": {1: 5.0}}, "x", "y").figure("title")
    boxes = [shape.attributes for shape in figure.shapes if shape.tag == "rect"]
    (a, a_height), (b, b_height), (c, c_height) = (
        (float(s["y"]), float(s["height"])) for s in boxes
    )
    assert (b, c + c_height) == pytest.approx((a + a_height, a), abs=0.11)
    assert (b_height, c_height) == pytest.approx((a_height / 2, a_height / 2), abs=0.11)


@given(st.lists(st.floats(-1e12, 1e12)))
def test_a_linear_axis_holds_its_values_with_a_few_distinct_ticks(values):
    axis = axes.linear(values)
    assert all(-1e-6 <= axis.place(value) <= 1 + 1e-6 for value in [0, *values])
    assert 2 <= len(set(map(axes.label, axis.ticks))) == len(axis.ticks) <= 8


@given(st.lists(st.floats(1e-30, 1e12), min_size=1))
def test_a_logarithmic_axis_holds_its_values_with_a_few_ticks(values):
    axis = axes.logarithmic(values)
    assert all(-1e-6 <= axis.place(value) <= 1 + 1e-6 for value in values)
    assert 2 <= len(axis.ticks) <= 8


def test_the_tones_stay_apart_in_grey():
    style = (files("tasks.report") / "templates" / "style.css").read_text("utf-8")
    colours = [re.search(rf"\.{tone} {{ --tone: #(\w+)", style)[1] for tone in TONES]
    # The luma of ITU-R BT.601, from 0 to 255.
    greys = [0.299 * r + 0.587 * g + 0.114 * b for r, g, b in map(bytes.fromhex, colours)]
    assert min(lighter - darker for darker, lighter in pairwise(sorted(greys))) > 35


def test_each_step_is_drawn_below_those_that_it_reads_and_clear_of_the_others():
    parents = {s.name: [p.name for p in STEPS if {*p.writes} & {*s.reads}] for s in STEPS}
    figure = graph("title", parents, (), "")
    drawn = [shape for shape in figure.shapes if shape.tag != "path"]
    boxes = {
        label.text: {name: float(box.attributes[name]) for name in ("x", "y", "width")}
        for box, label in zip(drawn[::2], drawn[1::2], strict=True)
    }
    assert all(boxes[p]["y"] < boxes[name]["y"] for name in parents for p in parents[name])
    assert all(0 <= box["x"] <= figure.width - box["width"] for box in boxes.values())
    for left, right in combinations(sorted(boxes.values(), key=lambda box: box["x"]), 2):
        assert left["y"] != right["y"] or left["x"] + left["width"] < right["x"]


def test_a_page_escapes_every_text_that_it_is_given(read):
    text = '"></style><script>'
    blocks = [
        waterfall(text, [Stage(text, 1.0)], text, text),
        by_year({text: {1: 1.0}}, text, text).figure(text, text),
    ]
    page = read(Page(text, text, [text], blocks, [section(text, text, blocks)], text).html())
    assert "script" not in {tag for tag, _ in page.tags}
    assert page.table(text) == [[text, "+1.00"]]


def test_a_table_refuses_columns_of_different_lengths():
    with pytest.raises(ValueError, match="differ in length"):
        Grid("title", [words("a", [1]), words("b", [1, 2])])
