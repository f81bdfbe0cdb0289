"""What a kind of treaty tells the plain simulation, through its method `plain_payoff`."""

import numpy as np

from standre.arrays import FloatArray


class Payoff:
    """A treaty's terms once more, written without any of the treaty's own methods.

    All amounts are at 100%, and arrays have an entry for each year or event. The defaults are those
    of a treaty that pays all that it sees. Its share, order, segments, retro year and prior losses
    are the plain settlement's business.
    """

    @property
    def limits_events(self) -> bool:
        """Whether `counts` changes anything, although the treaty is an annual one."""
        return False

    def counts(self, losses: FloatArray) -> FloatArray:
        """How much of each event's loss counts towards the contract's year."""
        return losses

    def pays(self, counted: FloatArray) -> FloatArray:
        """What the contract has paid in all once it has counted this much."""
        return counted

    def charges(self, before: FloatArray, after: FloatArray, dates: FloatArray) -> FloatArray:
        """The variable premium as the count goes from `before` to `after` on these dates.

        A layer is asked for each event. An annual treaty is asked once, with the date 1.
        """
        return np.zeros_like(after)
