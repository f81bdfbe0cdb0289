"""The expected result against the premium that is to earn it (§2.4, §2.5.2)."""

from collections.abc import Iterator

from tasks.consistency.comparison import Comparison, Volumes, at_setting
from tasks.pipeline.step import Inputs

# The bounds of the result, as shares of the premium: discounted combined ratios of 75% and 150%.
_HIGHEST_PROFIT, _HIGHEST_LOSS = 0.25, 0.5
# A company without new business still has the costs of its run-off, as a share of its reserves.
_RUN_OFF_COSTS = 0.1


def expected_result(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The result is taken off the risk one for one, so a slip in it is one in the filing."""
    result = inputs.settings.expected_result
    if result is None:
        return
    # A growing company writes more in its underwriting year than it plans to earn.
    premium = max(volumes.premium, float(inputs["portfolio"]["premium"].sum()))
    most = _HIGHEST_PROFIT * premium
    if volumes.premium and not inputs.settings.inward:
        most = min(most, premium * (1 - volumes.discounted_losses / volumes.premium))
    least = -_HIGHEST_LOSS * premium - _RUN_OFF_COSTS * volumes.reserves
    yield Comparison(
        "implausible_expected_result",
        "expected result",
        "premium",
        result,
        premium,
        f"an expected result of {result:.4g} is implausible on a premium of {premium:.4g} with "
        f"attritional losses of {volumes.losses:.4g}, where {least:.4g} to {most:.4g} would be "
        "usual. Give that of the new business, after all losses, costs and retrocession "
        "(§2.5.2), and check its unit.",
        at_setting("expected_result"),
        least - volumes.immaterial,
        most + volumes.immaterial,
    )
