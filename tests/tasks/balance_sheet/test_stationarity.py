import pytest

BALANCE_SHEET = "position,amount,earned_share\nreinsurance_reserves,{},1"
PATTERNS = """component,segment,year,share
    AER,reserves,1,0.25
    AER,reserves,2,0.75
    AEP,property,1,0.5
    AEP,property,2,0.5"""


def messages(calculate, reserves, **tables):
    case = calculate(
        "simple",
        payment_patterns=PATTERNS,
        aer_reserves=lambda text: text.replace("900", str(reserves)),
        balance_sheet=BALANCE_SHEET.format(reserves),
        **tables,
    )
    return " ".join(finding.message for finding in case.found("not_stationary", "cash_flows"))


def test_reserves_that_grow_by_over_a_quarter_are_not_stationary(calculate):
    # Three quarters of the reserves and half of the year's 220 are left after a year.
    assert "from 200 to 260" in messages(calculate, 200)
    assert messages(calculate, 260) == ""


@pytest.mark.parametrize(("last_year", "grows"), [(200, True), (350, False)])
def test_neither_is_a_premium_that_does(calculate, last_year, grows):
    history = f"segment,year,premium,loss_ratio\nproperty,2025,{last_year},0.5"
    assert (f"from {last_year} to 400" in messages(calculate, 900, aep_history=history)) == grows
