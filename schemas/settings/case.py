"""The whole of `case.yaml`."""

from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator
from pydantic_core import PydanticKnownError

from schemas.settings.attritional import Attritional
from schemas.settings.balance_sheet import CashFlows, Mvm
from schemas.settings.base import Lasting, Name, Section, Share, SignedAmount
from schemas.settings.challengers import Challengers
from schemas.settings.events import Ie1, Ie2, Scenarios
from schemas.settings.files import CodePage, Vocabulary
from schemas.settings.nat_cat import NatCat
from schemas.settings.result import Result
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
    format: Annotated[Literal[1], Lasting]
    """Version of the case format."""
    company: Annotated[Name, Lasting]
    """The reinsurer's name."""
    current_year: Annotated[int, Field(ge=1900, le=2200), Lasting]
    """The year that starts at the reference date."""
    sst_currency: Annotated[Name, Lasting]
    """The currency of all amounts."""
    amounts_in: Annotated[Literal["millions", "thousands", "units"], Lasting] = "millions"
    """The unit of every amount in tables and settings. Results are always in millions."""
    decimal_mark: Annotated[Literal["point", "comma"] | None, Lasting] = None
    """Settles numbers like 1.234 in a file that does not show its decimal mark otherwise."""
    code_page: Annotated[CodePage | None, Lasting] = None
    """That of the text files that are not in Unicode, such as 1250. Left out, 1252 is assumed."""
    rate_compounding: Annotated[Literal["annual", "continuous"], Lasting] = "annual"
    """How the rates of yield_curves compound. Those of FINMA's SST-Template do so continuously."""
    vocabulary: Annotated[Vocabulary, Lasting] = Vocabulary()
    edition: Annotated[int, Lasting] = DEFAULT_EDITION
    """The edition of the standard whose prescribed figures apply."""
    result: Result | None = None
    """The costs, for the bridge from premiums to the expected result."""
    expected_result: SignedAmount | None = Field(None, validate_default=True)
    """Expected non-life insurance result of new business, a profit positive (§2.4). Left out, it
    is proposed from the plan, the model and the costs under `result`."""
    simulation: Annotated[Simulation, Lasting] = Simulation()
    cross_check: Annotated[CrossCheck, Lasting] = CrossCheck()
    attritional: Annotated[Attritional, Lasting] = Attritional()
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
    compliance: Annotated[Compliance, Lasting] = Compliance()
    gate: Annotated[Gate, Lasting] = Gate()

    @field_validator("expected_result")
    @classmethod
    def _is_given_or_can_be_proposed(
        cls, given: float | None, info: ValidationInfo
    ) -> float | None:
        if given is None and info.data.get("result", True) is None:
            raise PydanticKnownError("missing")
        return given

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
