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


class CrossCheck(Section):
    plain_simulation: bool = False
    """Check each ES without an exact figure against a plain simulation. `--strict` always does."""
    years: Annotated[int, Field(ge=50_000, le=10_000_000)] | None = None
    """Of the plain simulation. Left out, those of the run, but from 50,000 to 200,000."""
