"""`compare` gives what runs of the changed cases give."""

import io
import math
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

import standre
from standre.errors import InputError
from standre_app.cli import app

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("options")]

ROOT = Path(__file__).parents[3]
TOWER = ROOT / "tests" / "cases" / "tower"
FEW_YEARS = {"simulation.years": 20_000}
SST = {
    "sst.risk_bearing_capital": 1500,
    "sst.risks.market.es": 110,
    "sst.correlations": [{"a": "market", "b": "non_life", "correlation": 0.15}],
}


def layer(name, attachment, cover, **terms):
    on = {"kind": "xol", "segments": ["property"]}
    return {"name": name, **on, "attachment": attachment, "cover": cover, **terms}


def share(**terms):
    return {"name": "QS", "kind": "quota_share", "segments": ["casualty"], "share": 0.2, **terms}


OPTIONS = {
    "smaller": {"change": {"layer 1": {"attachment": 30, "cover": 20, "premium": 3}}},
    "no stop loss": {"remove": ["stop loss"]},
    "in euros": {"add": [layer("layer 3", 170, 100, premium=2, share=0.5, currency="EUR")]},
    "quota share": {"add": [share(commission=0.3)]},
    "no commission": {"add": [share()]},
    "overlapping": {"change": {"layer 1": {"cover": 40}}},
    "<b>as it is": {},
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("out")


@pytest.fixture(scope="module")
def tower():
    return standre.open_case(TOWER).changed(FEW_YEARS)


@pytest.fixture(scope="module")
def compared(tower, out):
    return tower.compare(OPTIONS, out)


@pytest.fixture(scope="module")
def rows(compared):
    return compared.table.set_index("option")


def figures(case, out):
    """By a run's own steps: the ES, the MVM, and the discounted balance of each treaty."""
    tables = case.results("risk", "sst_input", "allocation", out=out)
    treaties = tables["allocation"].query("component == 'retrocession'").set_index("name")
    risk, items = tables["risk"].set_index("scope"), tables["sst_input"].set_index("item")
    return risk["es"]["total"], items["value"]["mvm"], -treaties["mean"]


@pytest.mark.parametrize(
    ("option", "more_premium"), [("smaller", 3 - 6), ("in euros", 2 * 0.5 * 0.9314)]
)
def test_an_option_has_the_figures_of_its_own_run(tower, out, rows, option, more_premium):
    es_before, _, before = figures(tower, out)
    es, mvm, after = figures(tower.with_option(OPTIONS[option]), out)
    result, row = 20 - more_premium + after.sum() - before.sum(), rows.loc[option]
    assert (row.es, row.mvm, row.expected_result) == pytest.approx((es, mvm, result), rel=1e-9)
    assert row.one_year_risk == pytest.approx(es - result)
    assert row.ceded_premium == pytest.approx(11 + more_premium)
    assert (row.cost, row.es_change) == pytest.approx((20 - result, es - es_before))


def test_the_current_programme_comes_first(rows):
    assert list(rows.index) == ["current", *OPTIONS]
    assert rows.loc["current"].note == "stop loss has no price."
    same = rows.loc["<b>as it is"]
    assert (same.es_change, same.cost, same.expected_result) == (0, 0, 20)
    assert math.isnan(same.cost_per_capital)


def test_a_quota_share_costs_its_share_of_the_margin(tower, out, rows):
    """Of the plan's 300 of premium, 60% are losses and 30% commission."""
    aep = tower.results("aep_model", out=out)["aep_model"]
    discount = (aep["mean"] * aep["discount_factor"]).sum() / aep["mean"].sum()
    row = rows.loc["quota share"]
    assert row.cost == pytest.approx(0.2 * 300 * (1 - 0.3 - 0.6 * discount))
    assert row.cost_per_capital == pytest.approx(row.cost / -row.es_change)


@pytest.mark.parametrize(
    ("option", "treaty"), [("no stop loss", "stop loss"), ("no commission", "QS")]
)
def test_a_treaty_without_a_price_is_said_to_have_none(rows, option, treaty):
    row = rows.loc[option]
    assert f"{treaty} has no price" in row.note
    assert row.expected_result == pytest.approx(20)
    assert math.isnan(row.cost)
    assert abs(row.es_change) > 10 * row.es_change_se


def test_the_gate_warns_of_an_option(rows):
    assert "together place 200%" in rows.loc["overlapping"].note
    assert "new terms at its old premium" in rows.loc["overlapping"].note


def test_the_gate_refuses_each_option_at_its_row(tower, out, tmp_path):
    path = tmp_path / "bad.yaml"
    path.write_text(
        "a:\n  change:\n    layer 1: {segments: [marine]}\nb:\n  change:\n    layer 2: {order: 5}\n"
    )
    with pytest.raises(InputError) as refusal:
        tower.compare(path, out)
    first, second = map(str, refusal.value.findings)
    assert first.startswith("bad.yaml, row 3, a, segments: layer 1 needs IE1 or NE")
    assert second.startswith("bad.yaml, row 4, b: with this, case.yaml, row")


def test_the_error_of_a_difference_is_its_spread_between_seeds(tower, out):
    option = {"a": OPTIONS["smaller"]}
    changes = [tower.changed({"simulation.seed": n}).compare(option, out).table for n in range(10)]
    table = pd.concat(changes).query("option == 'a'")
    # With 9 degrees of freedom, the ratio lies in this range 99 times in 100.
    assert 0.44 < table["es_change"].std() / table["es_change_se"].mean() < 1.62
    assert table["es_change_se"].mean() < table["es_se"].mean() / 3


def test_the_sst_ratio_is_that_of_the_changed_case(tower, out):
    case = tower.changed(SST)
    row = case.compare({"a": OPTIONS["quota share"]}, out).table.iloc[1]
    changed = case.with_option(OPTIONS["quota share"])
    changed = changed.changed({"expected_result": row.expected_result})
    ratio = changed.results("sst_ratio", out=out)["sst_ratio"].set_index("item")["value"]["ratio"]
    assert row.sst_ratio == pytest.approx(ratio, rel=1e-9)


def test_the_page_has_the_chart_and_keeps_text_as_text(compared):
    page = compared.page.read_text("utf-8")
    assert "Cost against capital" in page
    assert "Not shown, since the cost is unknown: no stop loss; no commission." in page
    assert "<b>as it is" not in page
    assert "&lt;b&gt;as it is" in page


def test_the_command_prints_the_same_table(compared, out, tmp_path):
    path = tmp_path / "file.yaml"
    path.write_text(yaml.safe_dump(OPTIONS, sort_keys=False))
    command = ["compare", str(TOWER), str(path), "--set=simulation.years=20000", f"--out={out}"]
    printed = pd.read_csv(io.StringIO(CliRunner().invoke(app, [*command, "--format=csv"]).stdout))
    pd.testing.assert_frame_equal(printed.fillna({"note": ""}), compared.table)
    assert "no stop loss: stop loss has no price" in CliRunner().invoke(app, command).stdout


QUOTES = [
    {"name": "layer 1"},
    layer("layer 3", 150, 150, premium=3, shares=[0.5, 1]),
    layer("high", 200, 300, premium=3.5),
    share(commission=0.33),
]


def as_option(layer_1, layer_3, high, quota_share):
    added = [layer("layer 3", 150, 150, premium=3, share=layer_3)] if layer_3 else []
    added += [quote for quote, taken in zip(QUOTES[2:], (high, quota_share), strict=True) if taken]
    return {"add": added, "remove": [] if layer_1 else ["layer 1"]}


def test_the_frontier_is_that_of_brute_force(tower, out):
    """Each possible programme is an option too. Of the two overlapping layers, one is taken."""
    choices = [c for c in product([0, 1], [0, 0.5, 1], [0, 1], [0, 1]) if not (c[1] and c[2])]
    options = {str(choice): as_option(*choice) for choice in choices}
    found = tower.compare(options | {"quotes": QUOTES}, out)
    every = found.table[1 : 1 + len(choices)]
    best = every[
        [not ((every.cost <= r.cost) & (every.es < r.es)).any() for r in every.itertuples()]
    ]
    best = best.sort_values("cost")
    assert 3 < len(best) < len(choices)
    assert list(found.frontier.ceded_premium) == pytest.approx(list(best.ceded_premium))
    searched = found.details.frontier.searched
    assert [point.risk for point in searched] == pytest.approx(list(best.es_change))
    assert [point.cost for point in searched] == pytest.approx(list(best.cost))

    other_seed = tower.changed({"simulation.seed": 2}).compare(options, out).table
    fresh = other_seed.es_change[best.index]
    assert list(found.frontier.es_change) == pytest.approx(list(fresh))


@pytest.mark.parametrize(
    ("quote", "cause"),
    [
        (layer("layer 3", 150, 100), "no price"),
        ({"name": "stop loss", "premium": 2}, "no price in the case"),
        (share(), "Give its commission"),
        (layer("other", 60, 50, premium=3), "list both as quotes"),
        (layer("other", 60, 50, premium=3, share=0.1), "110%.*list both as quotes"),
    ],
)
def test_a_quote_that_cannot_be_judged_is_refused(tower, out, quote, cause):
    with pytest.raises(InputError, match=cause):
        tower.compare({"quotes": [quote]}, out)


def test_a_layer_that_moves_the_inflation_scenario(out):
    case = standre.open_case(ROOT / "data" / "example").changed({"simulation.years": 4000})
    option = {"remove": ["risk XL 2", "cat XL"]}
    found = case.compare({"a": option, "quotes": [{"name": n} for n in option["remove"]]}, out)
    row = found.table.iloc[1]
    assert (row.es, row.mvm) == pytest.approx(figures(case.with_option(option), out)[:2], rel=1e-9)
    assert pytest.approx((row.cost, row.es_change), rel=1e-9) in found.details.frontier.tried


def test_on_the_netgross_basis_a_programme_of_no_treaties_recovers_nothing(out):
    case = standre.open_case(ROOT / "data" / "netgross").changed({"simulation.years": 4000})
    options = {
        "layer only": {"remove": ["stop loss"]},
        "none": {"remove": ["risk XL", "stop loss"]},
    }
    current, layer_only, none = case.compare(options, out).table["expected_recovery"]
    assert none == pytest.approx(0, abs=1e-9)
    assert 0 < layer_only < current


def test_on_the_netgross_basis_the_severity_is_fitted_again(out):
    case = standre.open_case(ROOT / "data" / "netgross")
    case = case.changed({"simulation.years": 4000, "retrocession.risk XL.premium": 4})
    option = {"change": {"risk XL": {"share": 0.4}}}
    changed = case.with_option(option)
    found = case.compare({"a": option, "quotes": [{"name": "risk XL", "shares": [0.4]}]}, out)
    row = found.table.iloc[1]
    assert (row.es, row.mvm) == pytest.approx(figures(changed, out)[:2], rel=1e-9)
    before, after = (
        each.results("risk", out=out)["risk"].set_index("scope")["mean"]["CY"]
        for each in (case, changed)
    )
    assert after > before
    assert row.cost == pytest.approx(after - before - 0.3 * 4)
    assert (row.cost, row.es_change) in [
        pytest.approx(point) for point in found.details.frontier.tried
    ]

    alphas = {f"ie1.segments.property.{name}": 1.5 for name in ("alpha_initial", "alpha_tail")}
    row = case.changed(alphas).compare({"a": option}, out).table.iloc[1]
    assert "does not follow the changed layers" in row.note
    assert math.isnan(row.cost)
