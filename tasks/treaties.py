"""The exchange rates that the treaties need."""

from schemas.terms import TREATY_RATES, rates_for_treaties
from tasks.pipeline.step import Inputs, Outputs, step


@step(
    reads=("fx_rates",), settings=("sst_currency", "inward", "retrocession"), writes=(TREATY_RATES,)
)
def treaty_rates(inputs: Inputs) -> Outputs:
    """The rates of the treaties' currencies, so that no other rate reruns what they settle."""
    return {TREATY_RATES: rates_for_treaties(inputs.settings, inputs["fx_rates"])}
