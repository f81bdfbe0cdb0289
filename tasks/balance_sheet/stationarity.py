"""Whether the balance sheet at the start of the year can stand for that at its end (§8.2.2)."""

from schemas.tables.inputs.attritional import AepHistoryRow, AepPlanRow
from standre.balance_sheet.mvm import outstanding
from tasks.payments import expected_payments
from tasks.pipeline.step import Inputs

# The standard says "growing significantly" and gives no figure.
_MOST_GROWTH = 0.2


def check_stationarity(inputs: Inputs) -> None:
    signs = [sign for sign in (_growing_reserves(inputs), _growing_premium(inputs)) if sign]
    if signs:
        inputs.warn(
            "not_stationary",
            f"{', and '.join(signs)}. The market risk rests on the cash flows at the start of the "
            "year, and so assumes a stationary portfolio. Where that is materially wrong, §8.2.2 "
            "requires a company-specific adjustment: agree one with FINMA, and record it in a "
            "waiver.",
            table="aep_plan",
            column="premium",
        )


def _growing_reserves(inputs: Inputs) -> str:
    reserves, plan = expected_payments(inputs, "AER"), expected_payments(inputs, "AEP")
    now = sum(stream.loss.amount for stream in reserves)
    later = sum(outstanding(stream.by_year)[:1].sum() for stream in (*reserves, *plan))
    if later <= (1 + _MOST_GROWTH) * now:
        return ""
    return f"the attritional reserves are expected to grow from {now:.4g} to {later:.4g} this year"


def _growing_premium(inputs: Inputs) -> str:
    """Over the segments with last year's premium; any other is taken not to grow."""
    history = inputs.rows(AepHistoryRow, year=inputs.settings.current_year - 1)
    last_year = {row.segment: row.premium for row in history}
    plan = inputs.rows(AepPlanRow)
    planned = sum(row.premium for row in plan)
    before = sum(last_year.values()) + sum(r.premium for r in plan if r.segment not in last_year)
    if planned <= (1 + _MOST_GROWTH) * before:
        return ""
    return f"the premium is planned to grow from {before:.4g} to {planned:.4g}"
