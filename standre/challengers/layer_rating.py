"""From a frequency to a risk premium, where no losses show the severity (Fackler, section 5)."""

from numpy.typing import ArrayLike

from standre.arguments import number, numbers, require_matching
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError


def layer_premium(
    frequency: float, threshold: float, alpha: float, *, attachment: float, cover: float
) -> float:
    """Expected loss to a layer, from the frequency at a threshold and a market Pareto alpha (5.2).

    Args:
        frequency: The number of losses a year that reach the threshold.
        threshold: At most the attachment point, in any unit.
        alpha: The Pareto alpha of those losses.
        attachment: Where the layer starts, in the same unit.
        cover: Its width, in the same unit.

    Returns:
        The expected loss a year, with unlimited reinstatements.

    >>> round(layer_premium(0.6, 0.6, 1.3, attachment=1, cover=4), 3)
    0.394
    """
    if number(threshold, "threshold", "positive") > number(attachment, "attachment"):
        raise InputError(
            f"{threshold:g} is above the attachment point, {attachment:g}. Count the losses from "
            "the attachment point or lower.",
            column="threshold",
        )
    severity = GenPareto(threshold, number(alpha, "alpha", "positive"), alpha)
    per_loss = severity.layer_mean(attachment=attachment, cover=number(cover, "cover", "positive"))
    return number(frequency, "frequency", "zero or more") * float(per_loss)


def bordereau_premium_bound(
    frequency: float,
    units: ArrayLike,
    sizes: ArrayLike,
    rates: ArrayLike,
    *,
    constant_loss: float,
    loss_degree: float,
    prudence: float,
) -> float:
    """Upper bound for the risk premium of ground-up business, from a tariff of any level (5.3).

    Args:
        frequency: The number of losses a year, of all units together.
        units: The number of insured units in each row of the bordereau, of shape (rows,).
        sizes: The sum insured of one unit of each row, in any currency.
        rates: The premium rate of each row. Only their proportions matter.
        constant_loss: No unit's average loss exceeds this amount plus `loss_degree` of its size.
        loss_degree: A share from 0 to 1.
        prudence: The size averaged by frequency is at most this multiple of the size averaged by
            rate.

    Returns:
        An amount a year, in the currency of the sizes.

    >>> bordereau_premium_bound(
    ...     0.5, [3], [100], [0.25], constant_loss=4, loss_degree=0.25, prudence=2
    ... )
    27.0
    """
    counts = numbers(units, "units", "positive")
    amounts = numbers(sizes, "sizes", "positive")
    tariff = numbers(rates, "rates", "positive")
    require_matching(1, units=counts, sizes=amounts, rates=tariff)
    average_size = float((counts * tariff) @ amounts / (counts @ tariff))
    variable_loss = (
        number(loss_degree, "loss_degree", "from 0 to 1")
        * number(prudence, "prudence", "positive")
        * average_size
    )
    return number(frequency, "frequency", "zero or more") * (
        number(constant_loss, "constant_loss", "zero or more") + variable_loss
    )
