"""The SST ratio in the report, `diff` and `sensitivity`."""

import re

import pytest

import standre
from flows.headline import headline
from flows.runner.tracker import Watcher
from standre_app.analyses.attribution import attribute
from standre_app.analyses.diff_page import diff_page
from standre_app.analyses.pages import sensitivity_page
from standre_app.analyses.sensitivity import Options, sensitivity
from standre_app.cli.comparing import _text
from standre_app.cli.explain import _attribution_text, _sensitivity_text
from tasks.pipeline.step import Resources
from tasks.solvency.ratio import ratio_in

pytestmark = pytest.mark.xdist_group("explain")

SST = (
    "sst.risk_bearing_capital=1500",
    "sst.risks.market.es=110",
    "sst.correlations=[{a: market, b: non_life, correlation: 0.15}]",
)
MOVED = "ie1.frequency=4.4"


def ratio(run):
    return ratio_in(run.table("sst_ratio"))


@pytest.fixture(scope="module")
def base(run_of):
    return run_of("tower", *SST)


@pytest.fixture(scope="module")
def moved(run_of):
    return run_of("tower", *SST, MOVED)


def test_the_report_and_the_headline_show_it(base):
    assert f"{ratio(base):.1%}" in base.report.read_text("utf-8")
    assert f"{ratio(base):.1%}" in headline(base)[-1][-1]


def test_a_move_gives_the_ratio_of_the_edited_case(base, moved):
    found = sensitivity(base.case, base.store, Options(0.1, 20_000, 0), Resources(), Watcher())
    effect = next(effect for effect in found.effects if effect.name == "IE1 frequency")
    assert found.sst_ratio + effect.moves[-1].ratio_change == pytest.approx(ratio(moved), rel=1e-9)
    points = f"{100 * (ratio(base) - ratio(moved)):.1f}"
    assert f"−{points}" in sensitivity_page(base.case.settings, "", found).html()
    assert f"-{points}" in _sensitivity_text(found)


def test_diff_tells_the_capital_from_the_risk(run_of, base, moved):
    richer = run_of("tower", *SST, MOVED, "sst.risk_bearing_capital=1600")
    found = attribute(base, richer, base.store, Resources(), Watcher())
    assert {name: step.sst_ratio for name, step in found.steps.items()} == pytest.approx(
        {
            "parameters": ratio(moved) - ratio(base),
            "other risks and capital": ratio(richer) - ratio(moved),
        }
    )
    assert "Indicative SST ratio" in diff_page(base, richer, found).html()
    assert f"{100 * ratio(richer):.2f}" in _attribution_text("a", "b", found)


def test_a_ratio_just_short_of_100_per_cent_is_nowhere_rounded_up(run_of, base):
    items = base.table("sst_ratio").set_index("item")["value"]
    capital = items["mvm"] + 0.99999 * items["one_year_risk_capital"]
    short = run_of("tower", *SST, f"sst.risk_bearing_capital={capital}")
    assert ratio(short) == pytest.approx(0.99999)
    options = Options(0.1, 20_000, 0, only=["IE1 frequency"])
    moves = sensitivity(short.case, short.store, options, Resources(), Watcher())
    change = attribute(base, short, base.store, Resources(), Watcher())
    compared = standre.compare(
        short.manifest.case.source,
        {"repriced": {"change": {"stop loss": {"premium": 2}}}},
        short.store.folder,
        overrides=short.manifest.case.overrides,
    )
    for shown in (
        headline(short)[-1][-1],
        _sensitivity_text(moves),
        sensitivity_page(short.case.settings, "", moves).html(),
        _attribution_text("a", "b", change),
        diff_page(base, short, change).html(),
        _text(compared.details),
        compared.page.read_text("utf-8"),
    ):
        assert re.search(r"[> ]99(\.99?%?|%)(<|$)", shown, re.MULTILINE)
        assert not re.search(r"(?<!Terms at)[> ]100(\.00?%?|%)(<|$)", shown, re.MULTILINE)
