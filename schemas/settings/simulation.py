"""The Monte Carlo simulation (§7.4)."""

from typing import Annotated, Literal

from pydantic import Field

from schemas.settings.base import Section

Years = Annotated[int, Field(ge=1_000, le=1_000_000_000)]


class Simulation(Section):
    years: Years = 1_000_000
    """Simulated years; with `precision`, the least number."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The same seed gives the same result."""
    sampling: Literal["stratified", "plain"] = "stratified"
    """`plain` is textbook Monte Carlo, as a cross-check."""
    precision: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Add years until the relative standard error of the total ES is below this."""
    max_years: Years = 100_000_000
    """Where `precision` gives up."""
