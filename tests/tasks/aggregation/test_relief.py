"""What removing a treaty costs, and attritional risk by line."""

import pytest

from standre.prescribed.load import prescribed
from standre.prescribed.segments import StandReSegment, prescribed_correlations

FEW_YEARS = "simulation.years=20000"


def total_es(calculation):
    return calculation["risk"].set_index("scope")["es"]["total"]


@pytest.mark.parametrize(
    ("kind", "name", "removed"),
    [("treaty", "layer 1", [0]), ("treaty", "stop loss", [2]), ("tower", "property", [1, 0])],
)
def test_relief_is_the_rise_of_the_es_in_a_run_without_it(calculate, kind, name, removed):
    whole = calculate("tower", FEW_YEARS)
    without = calculate("tower", FEW_YEARS, *(f"retrocession.{n}=null" for n in removed))
    row = whole["relief"].set_index(["kind", "name"]).loc[kind, name]
    assert row.relief == pytest.approx(total_es(without) - total_es(whole), rel=1e-9)
    assert 0 < row.relief_se < 0.1 * row.relief


def test_only_layers_on_the_same_segments_are_a_tower(calculate):
    relief = calculate("tower", FEW_YEARS)["relief"].query("kind == 'treaty'")
    towers = dict(zip(relief["name"], relief["tower"], strict=True))
    assert towers == {"layer 1": "property", "layer 2": "property", "stop loss": ""}


def test_a_case_without_retrocession_has_no_relief(calculate):
    assert calculate("simple")["relief"].empty


def test_the_lines_add_up_to_their_components(calculate):
    worked = calculate("worked", "simulation.years=2000")
    lines = worked["line_allocation"].groupby("component")["es"].sum()
    components = worked["allocation"].groupby("component")["es"].sum()
    assert dict(lines) == pytest.approx({name: components[name] for name in ("AER", "AEP")})


def test_a_line_has_its_share_of_the_variance(calculate):
    """The parts of one parameter segment have one CV (§5.4.3.2), so they vary as their means do."""
    reserves = """segment,lob,region,contract_type,best_estimate
        reserves,General Liability,Europe,prop,600
        reserves,Property,Europe,prop,300"""
    lines = calculate("tower", FEW_YEARS, aer_reserves=reserves)["line_allocation"]
    aer = lines.query("component == 'AER'").set_index("lob")["es"]
    segments = [StandReSegment(lob, "Europe", "prop") for lob in ("General Liability", "Property")]
    covariance = prescribed_correlations(prescribed(), "AER", segments)[0, 1] * 600 * 300
    share = (300**2 + covariance) / (300**2 + 600**2 + 2 * covariance)
    assert aer["Property"] / aer.sum() == pytest.approx(share)
