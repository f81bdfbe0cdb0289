"""The balance sheet against the model's volumes (§8.2.4, §8.2.5)."""

from collections.abc import Iterator

from tasks.consistency.comparison import Comparison, Volumes, at_cell
from tasks.pipeline.step import Inputs

# The balance sheet also holds expenses, so the two never agree exactly.
_RESERVE_FACTORS = (0.85, 1.25)
# Unearned losses, as a multiple of one year's planned ones. Large losses and long covers add.
_MOST_UNEARNED = 2.0


def earned_reserves(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The scaling factor of §8.2.5.6, without the deposits, which are no losses.

    The cash flows are scaled to the balance sheet, so they reconcile whatever it says. Only the
    size of that scaling shows whether the model and the balance sheet hold the same reserves.
    """
    if not volumes.positions:
        return
    booked, modelled = volumes.earned_reserves, volumes.discounted_reserves
    which = "earned"
    if volumes.by_underwriting_year:
        booked, which = booked + volumes.unearned_reserves, "earned and unearned"
    ratio = f", {booked / modelled:.0%} of them" if modelled else ""
    least, most = (factor * modelled for factor in _RESERVE_FACTORS)
    yield Comparison(
        "balance_sheet_differs",
        f"{which} net reserves of the balance sheet",
        "discounted aer_reserves",
        booked,
        modelled,
        f"aer_reserves are worth {modelled:.4g} discounted, and the {which} reserves less "
        f"recoverables are {booked:.4g} here{ratio}. Both are the same business (§8.2.5.6): check "
        "the amounts and earned shares, and that AER covers all reserves.",
        at_cell("balance_sheet", "amount", position="reinsurance_reserves"),
        min(least, modelled - volumes.immaterial),
        max(most, modelled + volumes.immaterial),
    )


def other_positions(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """Each other position against the most that the business can give rise to."""
    gross = max(volumes.position("reinsurance_reserves"), volumes.reserves)
    premium = max(volumes.premium, float(inputs["portfolio"]["premium"].sum()))
    # In run-off, premiums and claims are still being settled.
    turnover = max(premium, 0.25 * gross)
    ceded = volumes.position("retro_recoverables") + 0.1 * turnover
    limits = {
        "reinsurance_deposits": (0.5 * gross, "half of the gross reserves"),
        "retro_deposit_liabilities": (ceded, "the recoverables and a tenth of the premium"),
        "premium_receivables": (turnover, "a year's premium"),
        "retro_receivables": (ceded, "the recoverables and a tenth of the premium"),
        "retro_premium_liabilities": (turnover / 3, "a third of a year's premium"),
    }
    for name, (most, against) in limits.items():
        if amount := volumes.position(name):
            yield Comparison(
                "implausible_position",
                name,
                against,
                amount,
                most,
                f"{name} of {amount:.4g} exceed {against}, {most:.4g}. They set the cash flows of "
                "§8.2.5: check the amount, or waive this with the reason.",
                at_cell("balance_sheet", "amount", position=name),
                most=most + volumes.immaterial,
            )
    # A slip in the reserves as a whole has its finding above.
    if volumes.positions and all(each.agrees for each in earned_reserves(inputs, volumes)):
        unearned = volumes.unearned_reserves
        yield Comparison(
            "implausible_position",
            "unearned net reserves of the balance sheet",
            "planned losses",
            unearned,
            volumes.losses,
            f"the unearned reserves less recoverables are {unearned:.4g}, against planned losses "
            f"of {volumes.losses:.4g}. Check the earned shares (§8.2.5.2), and that aep_plan has "
            "the business that the current year earns.",
            at_cell("balance_sheet", "earned_share", position="reinsurance_reserves"),
            -volumes.immaterial,
            _MOST_UNEARNED * volumes.losses + volumes.immaterial,
        )
