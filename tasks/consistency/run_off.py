"""The inputs of the market value margin against the business that is to run off (§8.3.1)."""

from collections.abc import Iterator

import numpy as np

from schemas.settings.balance_sheet import Mvm
from schemas.tables.results.attritional import AepPartRow, AerPartRow
from tasks.consistency.balance_sheet import earned_reserves
from tasks.consistency.comparison import Comparison, Volumes, at_cell, at_setting
from tasks.payments import payment_patterns
from tasks.pipeline.step import Inputs

# The unexpired risk at the end of the year, as a multiple of that at its start.
_UNEXPIRED_FACTORS = (0.5, 3.0)
# Credit risk capital for one unit of recoverables.
_CREDIT_CHARGES = (0.01, 0.5)
# No class of non-life business has a smaller ES for one unit of best estimate.
_LEAST_INTENSITY = 0.05
# Liability claims take years to settle. This is far below any market's mean term, in years.
_SHORTEST_LONG_TAIL = 2.0


def unexpired_risk(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """A company that goes on writing ends the year with about as much unearned as it began."""
    mvm, unearned = inputs.settings.mvm, max(volumes.unearned_reserves, 0.0)
    given = sum(part.best_estimate for part in (mvm.urr, mvm.urr_spec) if part)
    # A balance sheet that is in doubt has its own finding, and is no measure for this.
    if not all(each.agrees for each in earned_reserves(inputs, volumes)):
        unearned = 0.0
    least = _UNEXPIRED_FACTORS[0] * unearned if volumes.premium else 0.0
    if volumes.by_underwriting_year:
        least = 0.0  # AEP has the unexpired risk already.
    # A young company has little unearned business yet, and may write up to a year's more.
    most = max(_UNEXPIRED_FACTORS[1] * unearned, unearned + 1.5 * volumes.losses)
    found = f"the unexpired risk is {given:.4g}" if given else "no unexpired risk is given"
    yield Comparison(
        "implausible_unexpired_risk" if given else "missing_unexpired_risk",
        "unexpired risk",
        "unearned net reserves of the balance sheet",
        given,
        volumes.unearned_reserves,
        f"{found}, while the balance sheet has unearned reserves of "
        f"{volumes.unearned_reserves:.4g} and the plan has losses of {volumes.losses:.4g}. The MVM "
        "charges for it (§8.3.1.4): give the losses of the business that is unearned at the end "
        "of the current year.",
        at_setting("mvm.urr"),
        least if unearned > volumes.immaterial else 0.0,
        most + volumes.immaterial,
    )
    if (special := mvm.urr_spec) and special.best_estimate > volumes.immaterial:
        yield Comparison(
            "implausible_unexpired_risk",
            "risk intensity of URR SPEC",
            "the least that is usual",
            special.risk_intensity,
            _LEAST_INTENSITY,
            f"a risk intensity of {special.risk_intensity:g} leaves this business almost without "
            "risk. Give its centred ES for one unit of best estimate (§8.3.1.5).",
            at_setting("mvm.urr_spec.risk_intensity"),
            least=_LEAST_INTENSITY,
        )


def credit_risk(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The capital for the default of retrocessionaires, against what they owe."""
    charge, owed = inputs.settings.mvm.credit_risk, volumes.position("retro_recoverables")
    if not charge or owed <= volumes.immaterial:
        return
    least, most = (share * owed for share in _CREDIT_CHARGES)
    # Without any run-off, no capital is ever charged.
    capital = charge.capital if charge.run_off is None or any(charge.run_off) else 0.0
    yield Comparison(
        "implausible_credit_risk",
        "credit risk capital",
        "retro_recoverables",
        capital,
        owed,
        f"the MVM runs off a credit risk capital of {capital:.4g}, on recoverables of {owed:.4g}. "
        "Give that of the credit risk model for the outward retrocession (§8.3.1.1).",
        at_setting("mvm.credit_risk"),
        least,
        most + volumes.immaterial,
    )


def cost_of_capital(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The rate is FINMA's and no judgement, and the MVM is proportional to it."""
    rate, usual = inputs.settings.mvm.cost_of_capital, Mvm().cost_of_capital
    yield Comparison(
        "unusual_cost_of_capital",
        "cost-of-capital rate",
        "the default",
        rate,
        usual,
        f"the rate is {rate:.2%} and not {usual:.0%}, and the MVM is proportional to it (§8.3.1). "
        "Correct it, or waive this with FINMA's source for it.",
        at_setting("mvm.cost_of_capital"),
        usual,
        usual,
    )


def long_tail_patterns(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The MVM charges for each year until the claims are paid, so a short pattern shrinks it."""
    for component, part_row in (("AER", AerPartRow), ("AEP", AepPartRow)):
        patterns = payment_patterns(inputs, component)
        parts = [
            part
            for part in inputs.rows(part_row)
            if part.mean > 0
            and (
                part.lob == "General Liability"
                or (part.lob, part.contract_type) == ("Motor", "non-prop")
            )
        ]
        if sum(part.mean for part in parts) <= volumes.immaterial:
            continue
        terms = {name: shares @ np.arange(1, len(shares) + 1) for name, shares in patterns.items()}
        means = [part.mean for part in parts]
        term = float(np.average([terms[part.segment] for part in parts], weights=means))
        shortest = min(parts, key=lambda part: terms[part.segment]).segment
        yield Comparison(
            "short_payment_pattern",
            f"mean term of the long-tail business of {component}",
            "the least that is usual",
            term,
            _SHORTEST_LONG_TAIL,
            f"general liability and non-proportional motor are paid after {term:.2g} years on "
            f"average, and {shortest} soonest. That is short for these lines, and lowers the MVM "
            "(§8.3.1.4). Check the patterns.",
            at_cell("payment_patterns", "share", component=component, segment=shortest),
            least=_SHORTEST_LONG_TAIL,
        )
