import pytest

from schemas.settings.treaties import XolTerms
from tasks.report.charts.towers import towers


def layer(name, attachment, cover, segment="fire", **terms):
    return XolTerms(
        name=name, kind="xol", segments=(segment,), attachment=attachment, cover=cover, **terms
    )


def boxes(tower):
    drawn = (s.attributes for s in tower.shapes if s.attributes["class"].startswith("area"))
    return [{name: float(box[name]) for name in ("x", "y", "width", "height")} for box in drawn]


def test_layers_stack_to_scale_and_those_that_overlap_stand_side_by_side():
    treaties = [layer("1", 10, 10), layer("1 renewed", 10, 10), layer("2", 20, 30, share=0.5)]
    fire, motor = towers([*treaties, layer("top", 5, "unlimited", "motor")])
    first, second, renewed = boxes(fire)
    assert second["height"] == pytest.approx(3 * first["height"], abs=0.2)
    assert second["y"] + second["height"] == pytest.approx(first["y"], abs=0.2)
    assert second["width"] == pytest.approx(first["width"], abs=1.5)
    assert (renewed["y"], renewed["x"] > first["x"] + first["width"]) == (first["y"], True)
    assert (motor.title, boxes(motor)[0]["height"] > 50) == ("motor", True)
