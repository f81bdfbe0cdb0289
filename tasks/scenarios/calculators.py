"""The scenarios that follow from tables of exposures (§9)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from schemas.tables.inputs.scenarios import (
    BoinjExposureRow,
    EmlaShareRow,
    FmExposureRow,
    NatrReserveRow,
    RetrocessionaireRow,
    ScenarioProgrammeRow,
)
from standre.scenarios import formulas
from standre.scenarios.formulas import Loss
from tasks.payments import fx_rates
from tasks.pipeline.step import Inputs
from tasks.scenarios.programmes import InwardProgramme, inward_programmes
from tasks.selection import given

CALCULATOR_TABLES = (
    "scenario_programmes",
    "programmes",
    "fm_exposures",
    "emla_shares",
    "boinj_exposures",
    "retrocessionaires",
    "natr_reserves",
    "fx_rates",
)
_BETWEEN_BANDS = ("B-", "CCC+")


class Severity(NamedTuple):
    """A scenario's loss to one IE1 model segment, or to `all` for IE2."""

    scenario: str
    component: str
    segment: str
    gross: float | None
    net: float | None
    return_period: float | None = None


def computed_severities(inputs: Inputs) -> list[Severity]:
    return [*_from_programmes(inputs), *_from_formulas(inputs)]


def programme_losses(
    inputs: Inputs,
) -> Iterator[tuple[ScenarioProgrammeRow, InwardProgramme, float]]:
    """By default a programme that is hit has its maximal loss; HAIL prescribes shares of it."""
    programmes, hail_shares = inward_programmes(inputs), inputs.prescribed.formulas.hail_shares
    for row in inputs.rows(ScenarioProgrammeRow):
        programme, share = programmes[row.programme], given(row.loss_share)
        if share is None:
            share = hail_shares[programme.lob] if row.scenario == "HAIL" else 1.0
        yield row, programme, share * programme.terms.maximal_loss


def _from_programmes(inputs: Inputs) -> Iterator[Severity]:
    losses: dict[tuple[str, str], float] = defaultdict(float)
    return_periods: dict[str, float | None] = {}
    for row, programme, loss in programme_losses(inputs):
        losses[row.scenario, programme.segment] += loss
        return_periods[row.scenario] = return_periods.get(row.scenario) or given(row.return_period)
    for (scenario, segment), gross in losses.items():
        yield Severity(scenario, "IE1", segment, gross, None, return_periods[scenario])


def _from_formulas(inputs: Inputs) -> Iterator[Severity]:
    figures, losses = inputs.prescribed.formulas, {}
    if exposures := inputs.rows(FmExposureRow):
        by_lob = [(row.lob, _ceding(row, row.expected_loss)) for row in exposures]
        losses["FM"] = formulas.financial_market_downturn(figures, by_lob)
    if markets := inputs.rows(EmlaShareRow):
        shares = [
            (row.market, row.contract_type, _ceding(row, row.market_share)) for row in markets
        ]
        losses["EMLA"] = formulas.emerging_liability(figures, shares, fx_rates(inputs)["CHF"])
    if injuries := inputs.rows(BoinjExposureRow):
        countries = [(_ceding(r, r.reserves), _ceding(r, r.current_year_losses)) for r in injuries]
        losses["BOINJ"] = formulas.bodily_injury(figures, countries)
    if events := inputs.rows(NatrReserveRow):
        losses["NATR"] = formulas.nat_cat_reserving(
            figures, [_ceding(r, r.reserves) for r in events]
        )
    for code, loss in losses.items():
        yield Severity(code, "IE2", "all", *loss)
    if retrocessionaires := inputs.rows(RetrocessionaireRow):
        ceded = [(row.ceded_reserves, row.rating or "unrated") for row in retrocessionaires]
        loss, return_period = formulas.retrocession_default(figures, ceded)
        _report_between_bands(inputs, retrocessionaires, return_period)
        yield Severity("RETROR", "IE2", "all", *loss, return_period)


def _report_between_bands(
    inputs: Inputs, retrocessionaires: list[RetrocessionaireRow], return_period: float
) -> None:
    """§9.2.6 has a band from B upwards and one from CCC downwards, and none between them."""
    figures = inputs.prescribed.formulas
    largest = sorted((row.ceded_reserves for row in retrocessionaires), reverse=True)
    least = largest[: figures.retror_defaults][-1]
    for row in retrocessionaires:
        if row.rating in _BETWEEN_BANDS and row.ceded_reserves >= least and row.ceded_reserves:
            inputs.note(
                "rating_between_bands",
                f"§9.2.6 gives {row.rating} no return period: it lies between B, with "
                f"{figures.retror_return_periods['B']:g} years, and CCC. RETROR takes the prudent "
                f"{return_period:g} years of CCC.",
                table="retrocessionaires",
                key={"retrocessionaire": row.retrocessionaire},
                column="rating",
            )


def _ceding(
    row: FmExposureRow | EmlaShareRow | BoinjExposureRow | NatrReserveRow, gross: float
) -> Loss:
    return Loss.ceding(gross, given(row.ceded_share) or 0.0)
