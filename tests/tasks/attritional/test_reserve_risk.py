import math

import pytest

from standre import InputError

SEGMENTS = "segment,currency,bf_years,cv\nreserves,CHF,{},{}"
HEADER = "segment,origin,development,cumulative\n"
CELLS = {
    (2022, 0): 100, (2022, 1): 160, (2022, 2): 180, (2022, 3): 185,
    (2023, 0): 100, (2023, 1): 140, (2023, 2): 150,
    (2024, 0): 120, (2024, 1): 170,
    (2025, 0): 110,
}  # fmt: skip


def triangle(cells):
    return HEADER + "\n".join(f"reserves,{o},{d},{amount}" for (o, d), amount in cells.items())


def history(*origins, paid=50):
    rows = "".join(f"\nreserves,{origin},200,{paid}" for origin in origins)
    return "segment,origin,prior_ultimate,paid_to_date" + rows


def test_a_segment_without_benchmark_is_refused_unless_its_cv_is_selected(calculate):
    assert calculate("simple").found("no_benchmark", after="aer_model")[0].severity == "warning"
    with pytest.raises(InputError, match="reserves needs a selected cv"):
        calculate("simple", aer_segments=SEGMENTS.format("", ""))["aer_model"]


def test_a_benchmark_reserve_below_zero_gives_no_cv(calculate):
    case = calculate(
        "simple",
        aer_segments=SEGMENTS.format("", ""),
        triangles=triangle(CELLS),
        aer_history=history(*range(2022, 2026), paid=500),
    )
    assert math.isnan(case.row("aer_benchmark")["cv"])
    with pytest.raises(InputError, match="benchmark reserve is -"):
        case["aer_model"]


def test_an_all_zero_triangle_without_reserves_has_no_risk(calculate):
    case = calculate(
        "simple",
        aer_segments=SEGMENTS.format("", ""),
        triangles=triangle(dict.fromkeys(CELLS, 0)),
        aer_reserves=lambda text: text.replace("900", "0"),
    )
    assert case.row("aer_benchmark")[["reserve", "one_year_sd"]].tolist() == [0, 0]
    assert case.row("aer_model")[["mean", "sd"]].tolist() == [0, 0]


def test_a_selection_stands_beside_its_benchmark(calculate):
    case = calculate(
        "worked", aer_segments=lambda text: text.replace("auto,USD,,", "auto,USD,,0.2")
    )
    row = case.row("aer_selections", segment="US auto")
    assert (row["value"], row["source"]) == (0.2, "selected")
    assert row["proposal"] == pytest.approx(0.2899961638)
    assert case.row("aer_selections", segment="employers")["source"] == "proposed"
    assert case.row("aer_comparison", segment="US auto")["ratio"] == pytest.approx(17.79285 / 26.93)


def test_an_omitted_loss_free_year_equals_a_row_of_zeros(calculate):
    zeros = {cell: amount * (cell[0] != 2023) for cell, amount in CELLS.items()}
    written, omitted = (
        calculate(
            "simple",
            aer_segments=SEGMENTS.format(2, ""),
            triangles=triangle(cells),
            aer_history=history(*range(2022, 2026), paid=0),
        )["aer_benchmark"]
        for cells in (zeros, {cell: amount for cell, amount in zeros.items() if amount})
    )
    assert written.equals(omitted)
    # m = 110/600 and 20/400, then a factor of 185/180.
    ultimate = 185 + (170 + 10 + 110 + 200 * 110 / 600 + 10) * 185 / 180
    assert written["ultimate"][0] == pytest.approx(ultimate)


def test_a_missing_oldest_diagonal_and_a_run_off_are_placed_by_year(calculate):
    cells = {cell: amount for cell, amount in CELLS.items() if cell not in [(2022, 0), (2025, 0)]}
    case = calculate("simple", triangles=triangle(cells))
    expected = 185 + (150 + 170 * 330 / 300) * 185 / 180
    assert case.row("aer_benchmark")["ultimate"] == pytest.approx(expected)


def test_losses_after_a_zero_cumulative_raise_a_warning_at_their_cell(calculate):
    case = calculate("simple", triangles=triangle(CELLS | {(2023, 0): 0}))
    (finding,) = case.found("no_volume", after="aer_benchmark")
    assert finding.severity == "warning"
    assert finding.key == {"segment": "reserves", "origin": 2023, "development": 1}


def test_a_gross_triangle_gives_the_net_mean_and_the_gross_deviation(calculate):
    segments = "segment,currency,cv,gross_best_estimate\nreserves,CHF,0.06,1200"
    row = calculate("simple", aer_segments=segments).row("aer_model")
    assert (row["mean"], row["sd"]) == pytest.approx((900, 72))


def test_a_cv_from_a_larger_outside_portfolio_is_scaled_up(calculate):
    segments = "segment,currency,outside_volume,outside_correlation\nreserves,CHF,9000,0.5"
    case = calculate("simple", aer_segments=segments, triangles=triangle(CELLS))
    expected = 900 * case.row("aer_benchmark")["cv"] * math.sqrt(10 / (1 + 9 * 0.5))
    assert case.row("aer_model")["sd"] == pytest.approx(expected)


def test_detailed_lines_and_regions_roll_up(calculate):
    reserves = """segment,lob,region,contract_type,best_estimate
        reserves,Product Liability,Japan,prop,500
        reserves,Directors and Officers,Asia and Pacific,prop,400"""
    part = calculate("simple", aer_reserves=reserves).row("aer_parts")
    assert part[["lob", "region", "mean"]].tolist() == ["General Liability", "Rest of world", 900]


def test_an_own_correlation_far_from_the_prescribed_one_is_a_warning(calculate):
    own = "component,segment_a,segment_b,correlation\nAEP,property,casualty,{}"
    far, near = (calculate("tower", correlations=own.format(rho)) for rho in (0.6, 0.27))
    assert far.row("aep_correlations")["correlation"] == pytest.approx(0.6)
    assert "0.25 is prescribed" in far.found("inconsistent_correlation", "aep_model")[0].message
    assert [f.severity for f in near.found("inconsistent_correlation", "aep_model")] == ["info"]


@pytest.mark.parametrize(("bf_years", "warnings"), [("", 1), (3, 0)])
def test_a_young_origin_without_losses_is_pointed_out_unless_bf_projects_it(
    calculate, bf_years, warnings
):
    case = calculate(
        "simple",
        aer_segments=SEGMENTS.format(bf_years, ""),
        triangles=triangle(CELLS | {(2025, 0): 0}),
        aer_history=history(*range(2022, 2026), paid=0),
    )
    found = case.found("unprojected_origin", after="aer_benchmark")
    assert [finding.key["origin"] for finding in found] == [2025] * warnings
