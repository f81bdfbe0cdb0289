"""The whole of `case.yaml`."""

from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from schemas.settings.attritional import Attritional
from schemas.settings.balance_sheet import CashFlows, Mvm
from schemas.settings.base import Name, Section, Share, SignedAmount
from schemas.settings.challengers import Challengers
from schemas.settings.events import Ie1, Ie2, Scenarios
from schemas.settings.nat_cat import NatCat
from schemas.settings.simulation import CrossCheck, Simulation
from schemas.settings.solvency import Sst
from schemas.settings.treaties import RetroYears, Terms
from standre.prescribed.load import DEFAULT_EDITION, editions

CASE_FORMAT = 1


class Gate(Section):
    rule_set: Annotated[int, Field(ge=1, le=2)] = 1
    """Which warnings stop `--strict`. 1: those of release 0.1; later ones are only shown. 2: all,
    and unconfirmed proposals too."""
    compare_with: Name | None = None
    """An earlier run in the same output folder, against which history and jumps are checked."""
    suites: dict[Name, tuple[Name, ...]] = {}
    """For an input table, the files of the company's own suites, in Great Expectations' JSON."""


class Compliance(Section):
    materiality: Share = 0.10
    """A parameter segment is material from this share of reserves or premium (§5.5.1)."""


class Settings(Section):
    format: Literal[1]
    """Version of the case format."""
    company: Name
    """The reinsurer's name."""
    current_year: Annotated[int, Field(ge=1900, le=2200)]
    """The year that starts at the reference date."""
    sst_currency: Name
    """The currency of all amounts."""
    amounts_in: Literal["millions", "thousands", "units"] = "millions"
    """The unit of every amount in tables and settings. Results are always in millions."""
    decimal_mark: Literal["point", "comma"] | None = None
    """Settles numbers like 1.234 in a file that does not show its decimal mark otherwise."""
    edition: int = DEFAULT_EDITION
    """The edition of the standard whose prescribed figures apply."""
    expected_result: SignedAmount
    """Expected non-life insurance result of new business, a profit positive (§2.4)."""
    simulation: Simulation = Simulation()
    cross_check: CrossCheck = CrossCheck()
    attritional: Attritional = Attritional()
    ie1: Ie1 = Ie1()
    ie2: Ie2 = Ie2()
    scenarios: Scenarios = Scenarios()
    nat_cat: NatCat = NatCat()
    retrocession: tuple[Terms, ...] = ()
    """Outward treaties of the current accident year."""
    inward: tuple[Terms, ...] = ()
    """Inward treaties modelled in the aggregation (§4.7): a company-specific adjustment. Data of
    the segments that they cover are losses to the cedant."""
    retro_years: RetroYears = RetroYears()
    cash_flows: CashFlows = CashFlows()
    mvm: Mvm = Mvm()
    sst: Sst | None = None
    """Gives an indicative SST ratio, from the risks that the product does not model."""
    challengers: Challengers = Challengers()
    compliance: Compliance = Compliance()
    gate: Gate = Gate()

    @field_validator("edition")
    @classmethod
    def _is_at_hand(cls, edition: int) -> int:
        if edition not in editions():
            raise ValueError(f"the known editions are {', '.join(map(str, editions()))}")
        return edition

    @field_validator("inward", "retrocession")
    @classmethod
    def _suit_their_side(
        cls, treaties: tuple[Terms, ...], info: ValidationInfo
    ) -> tuple[Terms, ...]:
        for treaty in treaties:
            treaty.check_side(is_inward=info.field_name == "inward")
        return treaties
