"""The portfolio structure scenarios."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from schemas.basis import BASIS_SETTINGS, Basis, dated_outcomes
from schemas.tables.results.events import ProgrammeFitRow
from schemas.terms import TREATY_RATES
from standre.errors import InputError
from standre.scenarios import portfolio
from standre.scenarios.programmes import ExceedanceCurve
from tasks.events.by_segment import modeling_thresholds, reaches
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.programme_fits import fitted_curve
from tasks.scenarios.programmes import InwardProgramme, inward_programmes


@step(
    reads=("programmes", "programme_fits", "ie1_thresholds", TREATY_RATES),
    settings=BASIS_SETTINGS,
    writes=("portfolio_scenarios",),
)
def portfolio_scenarios(inputs: Inputs) -> Outputs:
    """The two portfolio structure scenarios of each high-level line of business (§6.8)."""
    programmes = inward_programmes(inputs)
    curves = {fit.programme: fitted_curve(fit) for fit in inputs.rows(ProgrammeFitRow)}
    exposures = {n: programme_exposure(inputs, n, p, curves[n]) for n, p in programmes.items()}
    basis = Basis.of(inputs.settings, inputs[TREATY_RATES])
    rows: list[dict[str, Any]] = []
    for lob in sorted({programme.lob for programme in programmes.values()}):
        in_lob = {name: exposures[name] for name in programmes if programmes[name].lob == lob}
        rows += _scenarios_of_line(inputs, basis, lob, in_lob, programmes)
    return {"portfolio_scenarios": rows}


def programme_exposure(
    inputs: Inputs, name: str, programme: InwardProgramme, curve: ExceedanceCurve | None
) -> portfolio.Exposure:
    """A programme with its curve, and its loss on the basis of the model: h in §6.8.2."""
    segment = programme.segment
    aep_segment = inputs.settings.ie1.segments[segment].aep_segment
    for treaty in inputs.settings.inward:
        if any(treaty.covers(each, aep_segment) for each in (segment, programme.as_if_segment)):
            raise InputError(
                f"the inward treaty {treaty.name} makes {segment} a segment of cedants' losses, "
                "while a programme's losses are the reinsurer's (§4.7). Use another segment.",
                table="programmes",
                key={"programme": name},
                column="segment",
            )
    if inputs.settings.ie1.basis == "gross":
        return portfolio.Exposure(name, programme.terms, curve)
    basis = Basis.of(inputs.settings, inputs[TREATY_RATES])
    borne, lengths = basis.alone(segment, programme.as_if_segment), np.diff(basis.edges)
    return portfolio.Exposure(
        name,
        programme.terms,
        curve,
        _netgross(basis, programme, None),
        lambda gross: lengths @ basis.netgross(borne(gross)),
    )


def _netgross(
    basis: Basis, programme: InwardProgramme, interval: int | None
) -> Callable[[float], float]:
    """What is left of a programme's loss in one interval of the year, or on average."""
    borne, lengths = basis.alone(programme.segment, programme.as_if_segment), np.diff(basis.edges)

    @cache
    def left(gross: float) -> float:
        by_interval = basis.netgross(borne(gross))[:, 0]
        return float(lengths @ by_interval if interval is None else by_interval[interval])

    return left


def _scenarios_of_line(
    inputs: Inputs,
    basis: Basis,
    lob: str,
    exposures: dict[str, portfolio.Exposure],
    programmes: dict[str, InwardProgramme],
) -> Iterator[dict[str, Any]]:
    """On the netgross basis, each part of the year with other layers has scenarios of its own."""
    edges = basis.edges if basis.is_netgross else np.array([0.0, 1.0])
    pairs = {}
    for interval in range(edges.size - 1):
        dated = [
            replace(
                each, retained=_netgross(basis, programmes[name], interval), retained_at_once=None
            )
            if basis.is_netgross
            else each
            for name, each in exposures.items()
        ]
        largest = max(dated, key=lambda exposure: exposure.maximal_loss)
        if reaches(largest.maximal_loss, _threshold(inputs, largest.name, programmes)):
            pairs[interval] = _pair(inputs, dated)
    if not pairs:
        inputs.note(
            "out_of_scope",
            f"the largest loss in {lob} is below the IE1 threshold, so the line has no "
            "portfolio structure scenario (§6.8.2 (3)).",
            table="programmes",
            key={"programme": largest.name},
        )
    for first_or_second in zip(*pairs.values(), strict=True):
        scenarios = dict(zip(pairs, first_or_second, strict=True))
        outcomes = np.zeros((edges.size - 1, 3))
        for interval, each in scenarios.items():
            outcomes[interval] = (
                each.severity,
                each.frequency,
                list(exposures).index(each.largest.name),
            )
        observation = f"{lob} {first_or_second[0].share:.0%}"
        for name, intervals in dated_outcomes(observation, outcomes, edges).items():
            if scenario := scenarios.get(intervals[0]):
                programme, severity = programmes[scenario.largest.name], scenario.severity
                yield {
                    "scenario": name,
                    "observation": observation,
                    "model_segment": programme.segment,
                    "frequency": scenario.frequency * np.diff(edges)[intervals].sum(),
                    "severity": severity,
                    "gross": scenario.gross if basis.is_netgross else severity,
                    "netgross": severity
                    if basis.is_netgross
                    else _netgross(basis, programme, None)(severity),
                }


def _threshold(inputs: Inputs, name: str, programmes: dict[str, InwardProgramme]) -> float:
    segment = programmes[name].segment
    if np.isnan(threshold := modeling_thresholds(inputs)[segment]):
        raise InputError(
            f"the programme {name} needs this threshold (§6.8.2 (3)), and there is no "
            "loss or scenario to propose one from. Select it.",
            table="settings",
            column=f"ie1.segments.{segment}.threshold",
        )
    return threshold


def _pair(
    inputs: Inputs, exposures: list[portfolio.Exposure]
) -> tuple[portfolio.PortfolioScenario, ...]:
    try:
        return portfolio.portfolio_scenarios(
            exposures, inputs.prescribed.rules.second_portfolio_share
        )
    except InputError as refusal:
        raise refusal.at(table="programmes", column="expected_loss") from None
