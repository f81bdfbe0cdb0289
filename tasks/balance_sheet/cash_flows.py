"""The insurance cash flows."""

from collections import defaultdict

from schemas.tables.inputs.reporting import BalanceSheetRow, CashFlowPatternRow, CurrencyShareRow
from standre.arrays import FloatArray
from standre.balance_sheet import cash_flows as flows
from standre.balance_sheet.positions import net_values
from standre.errors import InputError
from tasks.balance_sheet.stationarity import check_stationarity
from tasks.payments import (
    PAYMENT_SETTINGS,
    PAYMENT_TABLES,
    expected_payments,
    fx_rates,
    pattern,
    yield_curves,
)
from tasks.pipeline.step import Inputs, Outputs, step

_COMPONENT_OF = {"earned": "AER", "unearned": "AEP"}
_RECONCILED_WITHIN = 1e-3


@step(
    reads=(
        "balance_sheet",
        "currency_shares",
        "cash_flow_patterns",
        "yield_curves",
        "fx_rates",
        "aep_history",
        *PAYMENT_TABLES,
    ),
    settings=("sst_currency", "current_year", "cash_flows", *PAYMENT_SETTINGS),
    writes=("cash_flows", "cash_flow_parts", "reconciliation"),
)
def cash_flows(inputs: Inputs) -> Outputs:
    """The insurance cash flows by currency, reconciled with the balance sheet (§8.2)."""
    positions = [(r.position, r.amount, r.earned_share) for r in inputs.rows(BalanceSheetRow)]
    curves, rates = yield_curves(inputs), fx_rates(inputs)
    if positions:
        check_stationarity(inputs)
    parts, reconciliation = [], []
    totals: dict[tuple[str, int], float] = defaultdict(float)
    for part, value in net_values(positions).items() if positions else ():
        by_currency = _flows(inputs, part, value) if value else {}
        for currency, payments in by_currency.items():
            for year, amount in enumerate(payments.tolist(), start=1):
                if amount:
                    parts.append(
                        {"part": part, "currency": currency, "year": year, "amount": amount}
                    )
                    totals[currency, year] += amount / rates[currency]
        discounted = flows.present_value(by_currency, curves)
        difference = discounted - value
        reconciliation.append(
            {
                "part": part,
                "balance_sheet": value,
                "discounted": discounted,
                "difference": difference,
            }
        )
        if abs(difference) > _RECONCILED_WITHIN * abs(value):
            inputs.warn(
                "cash_flows_not_reconciled",
                f"the {part} cash flows are worth {discounted:.6g}, the balance sheet says "
                f"{value:.6g}. The deviation must be explained (§8.2.4).",
                table="settings",
                column=f"cash_flows.{part}_discount_factor",
            )
    rows = [
        {"currency": c, "year": y, "amount": amount} for (c, y), amount in sorted(totals.items())
    ]
    return {"cash_flows": rows, "cash_flow_parts": parts, "reconciliation": reconciliation}


def _flows(inputs: Inputs, part: str, value: float) -> dict[str, FloatArray]:
    """One part's payments by currency. A manual split or pattern replaces the model's."""
    curves = yield_curves(inputs)
    shares = {row.currency: row.share for row in inputs.rows(CurrencyShareRow, part=part)}
    if part not in _COMPONENT_OF:
        return flows.short_term_flows(value, shares or {inputs.settings.sst_currency: 1.0}, curves)

    streams = [s for s in expected_payments(inputs, _COMPONENT_OF[part]) if s.loss.amount]
    volumes, patterns = {}, {}
    for currency in sorted({stream.currency for stream in streams}):
        own = [stream for stream in streams if stream.currency == currency]
        volumes[currency] = sum(stream.loss.amount for stream in own)
        patterns[currency] = flows.add_payments(s.by_year for s in own) / volumes[currency]
    inputs.log(f"{part} cash flows: the currency split is {'given' if shares else 'modelled'}")
    shares = shares or {currency: v / sum(volumes.values()) for currency, v in volumes.items()}
    manual = {row.currency for row in inputs.rows(CashFlowPatternRow, part=part)}
    for currency in sorted(manual):
        patterns[currency] = pattern(inputs.rows(CashFlowPatternRow, part=part, currency=currency))
        if shares.get(currency):
            inputs.log(f"{part} cash flows: the given pattern of {currency} replaces the model's")
        else:
            inputs.warn(
                "no_effect",
                f"{currency} has no share of the {part} cash flows, so this pattern is not used. "
                "Give it one in currency_shares.",
                table="cash_flow_patterns",
                key={"part": part, "currency": currency},
            )

    shares = {currency: share for currency, share in shares.items() if share}
    if not shares or shares.keys() - patterns.keys():
        lacking = ", ".join(sorted(shares.keys() - patterns.keys())) or "any currency"
        raise InputError(
            f"the {part} part is worth {value:.6g}, but {_COMPONENT_OF[part]} has no payments in "
            f"{lacking} to spread it on (§8.2.5). Give currency_shares and cash_flow_patterns.",
            table="balance_sheet",
            column="earned_share",
        )
    factor = getattr(inputs.settings.cash_flows, f"{part}_discount_factor")
    return flows.longer_term_flows(value, shares, patterns, curves, factor)
