import pytest

from standre import InputError

PATTERNS = """component,segment,year,share
    AER,reserves,1,0.5
    AER,reserves,2,0.5
    AEP,property,1,0.75
    AEP,property,2,0.25"""
MVM = """mvm={
    urr: {best_estimate: 40, earning_pattern: [1]},
    urr_spec: {best_estimate: 10, earning_pattern: [0, 1], risk_intensity: 3, payment_pattern: [0.2, 0.8]},
    credit_risk: {capital: 9},
    scenarios: {pandemic: {capital: 20, run_off: [0.5]}}}"""  # noqa: E501


def test_every_risk_class_runs_off_as_worked_out_by_hand(calculate):
    case = calculate(
        "simple",
        MVM.replace("\n", ""),
        "simulation.years=5000",
        payment_patterns=PATTERNS,
        yield_curves="currency,term,rate\nCHF,1,0.1\nEUR,1,0",
    )
    es = case["risk"].set_index("scope")["es"]
    reserves = {1: 450 + 55, 2: 40 * 0.25, 3: 10 * 0.8}
    expected = {("PY", year): es["PY"] / 900 * amount for year, amount in reserves.items()}
    expected |= {("credit risk", year): 9 / 900 * amount for year, amount in reserves.items()}
    expected |= {("CY", 1): es["CY"] / 220 * 40, ("URR SPEC", 2): 30, ("scenario pandemic", 1): 10}
    run_off = case["mvm_run_off"].set_index(["risk_class", "year"])["capital"]
    assert run_off[run_off > 0].to_dict() == pytest.approx(expected)
    cost = sum(0.06 * capital / 1.1 ** (year + 1) for (_, year), capital in expected.items())
    assert case.row("sst_input", item="mvm")["value"] == pytest.approx(cost)


def test_without_reserves_the_current_years_intensity_stands_in(calculate):
    case = calculate(
        "simple",
        "simulation.years=5000",
        payment_patterns=PATTERNS,
        aer_reserves=lambda text: text.replace("900", "0"),
    )
    assert case.row("mvm_run_off")["capital"] == pytest.approx(
        case.row("risk", scope="CY")["es"] / 4
    )
    assert case.found("no_reserve_intensity", "mvm_run_off")


def figures(case):
    return [case.row("sst_input", item="mvm")["value"], *case["inflation_scenarios"]["net"]]


def test_a_tenth_of_a_tenfold_cedant_has_the_mvm_and_inflation_of_the_same_book(calculate):
    few = "simulation.years=20000"
    direct = calculate("simple", few, payment_patterns=PATTERNS)
    premium = direct.row("aep_plan")["premium"]
    inward = calculate(
        "simple",
        few,
        "inward=[{name: QS, kind: quota_share, segments: [property], share: 0.1}]",
        "ie1.segments.property.threshold=50",
        payment_patterns=PATTERNS,
        aep_plan=lambda text: text.replace(f",{premium:g}", f",{10 * premium:g}"),
    )
    assert figures(inward) == pytest.approx(figures(direct), rel=1e-3)


def test_an_inward_stop_loss_counts_with_its_expected_loss_which_it_must_give(calculate):
    terms = "name: SL, kind: stop_loss, segments: [property], attachment: 250, cover: 100"
    with pytest.raises(InputError, match="SL needs its expected_loss"):
        calculate("simple", f"inward=[{{{terms}}}]")
    stop_loss, quota_share = (
        calculate("simple", f"inward=[{{{each}}}]", payment_patterns=PATTERNS)
        for each in (
            f"{terms}, expected_loss: 22",
            "name: QS, kind: quota_share, segments: [property], share: 0.1",
        )
    )
    assert list(stop_loss["inflation_scenarios"]["net"]) == pytest.approx(
        list(quota_share["inflation_scenarios"]["net"])
    )


def test_unexpired_risk_at_the_intensity_of_a_book_of_large_losses_is_pointed_out(calculate):
    urr = "mvm.urr={best_estimate: 30, earning_pattern: [1]}"
    usual = calculate("simple", urr, "simulation.years=5000")
    thin = calculate(
        "simple",
        urr,
        "simulation.years=5000",
        aep_plan=lambda text: text.replace(f",{usual.row('aep_plan')['premium']:g}", ",3"),
    )
    assert [bool(c.found("high_risk_intensity", "mvm_run_off")) for c in (usual, thin)] == [0, 1]


def test_own_volumes_and_patterns_replace_the_defaults(calculate):
    own = (
        "mvm={prior_years: {best_estimate: 1000},"
        " current_year: {best_estimate: 300, payment_pattern: [0.5, 0.3, 0.2]},"
        " urr: {best_estimate: 40, earning_pattern: [1], payment_pattern: [0, 0.5, 0.5]}}"
    )
    case = calculate("simple", own, "simulation.years=5000", payment_patterns=PATTERNS)
    es = case["risk"].set_index("scope")["es"]
    reserves = {1: 500 + 150, 2: 60 + 40, 3: 20}
    expected = {("PY", year): es["PY"] / 1000 * amount for year, amount in reserves.items()}
    run_off = case["mvm_run_off"].set_index(["risk_class", "year"])["capital"]
    assert run_off.to_dict() == pytest.approx(expected | {("CY", 1): es["CY"] / 300 * 40})
    assert not case.found("mvm_volume_differs", "mvm_run_off")


def test_an_own_volume_of_another_size_is_a_warning(calculate):
    case = calculate("simple", "mvm.prior_years.best_estimate=9000", "simulation.years=2000")
    (finding,) = case.found("mvm_volume_differs", "mvm_run_off")
    assert finding.column == "mvm.prior_years.best_estimate"


def test_an_own_volume_needs_a_pattern_where_the_component_has_none(calculate):
    own = ["mvm.prior_years.best_estimate=50", "simulation.years=2000"]
    with pytest.raises(InputError, match="no payment pattern"):
        calculate("simple", *own, aer_reserves=lambda text: text.replace("900", "0"))["mvm_run_off"]


def test_tiny_reserves_give_an_implausible_intensity_until_one_is_selected(calculate):
    def of(reserves, *settings):
        return calculate(
            "simple",
            "simulation.years=2000",
            *settings,
            payment_patterns=PATTERNS,
            aer_reserves=lambda text: text.replace("900", reserves),
        )

    assert not of("900").found("implausible_py_intensity", "mvm_run_off")
    assert "reserves of 2," in of("2").found("implausible_py_intensity", "mvm_run_off")[0].message
    selected = of("2", "mvm.prior_years.risk_intensity=0.3")
    assert not selected.found("implausible_py_intensity", "mvm_run_off")
    assert selected.row("mvm_run_off")["capital"] == pytest.approx(0.3 * (1 + 55))
    assert "mvm.prior_years.risk_intensity" in set(selected["adjustments"]["adjustment"])
