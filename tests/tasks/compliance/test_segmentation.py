import pytest


@pytest.mark.parametrize(("small", "count"), [("a", 0), ("ab", 1)])
def test_small_mixed_segments_must_not_add_up_to_a_material_remainder(calculate, small, count):
    def added(*rows):
        return lambda text: "\n".join([text.strip(), *(r.format(n) for n in small for r in rows)])

    def like_the_first(text):
        rows = [row for row in text.strip().splitlines() if "property" in row]
        return added(*(row.replace("property", "{}", 1) for row in rows))(text)

    case = calculate(
        "simple",
        aep_plan=added("{},Motor,Europe,prop,15,0.55", "{},Property,Europe,prop,15,0.55"),
        aep_segments=like_the_first,
        payment_patterns=like_the_first,
    )
    assert len(case.found("material_remainder", "adjustments")) == count
    assert not case.found("mixed_material_segment", "adjustments")


@pytest.mark.parametrize(("covered", "count"), [("storm, flood", 1), ("storm", 0)])
def test_nat_cat_segments_need_a_treaty_that_tells_them_apart(calculate, covered, count):
    case = calculate(
        "simple",
        "nat_cat.segments={storm: {aep_segment: property}, flood: {aep_segment: property}}",
        f"retrocession=[{{name: XL, kind: xol, segments: [{covered}], attachment: 5, cover: 9}}]",
    )
    assert len(case.found("needless_nat_cat_segments", "adjustments")) == count


@pytest.mark.parametrize(
    ("third", "noted"),
    [("c,90,B-", True), ("c,90,CCC+", True), ("c,9,B-", False), ("c,90,B", False)],
)
def test_a_defaulting_rating_between_two_bands_takes_the_prudent_one(calculate, third, noted):
    table = f"retrocessionaire,ceded_reserves,rating\na,50,AA\nb,40,A\n{third}"
    case = calculate("simple", retrocessionaires=table)
    assert bool(case.found("rating_between_bands", "event_scenarios")) == noted
    assert (case.row("event_scenarios", scenario="RETROR")["frequency"] == 1 / 4) == noted
