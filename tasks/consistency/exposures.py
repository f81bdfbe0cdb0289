"""What the large losses and the scenarios are scaled to, against the rest of the case."""

import math
from collections.abc import Iterator

from schemas.tables.results.events import Ie1ScenarioRow, Ie2ScenarioRow
from schemas.tables.results.selections import Ie2SelectionRow
from tasks.consistency.comparison import Comparison, Volumes, at_cell
from tasks.pipeline.step import Inputs

_EXPOSURE_FACTORS = (0.6, 3.0)
# An as-if segment with fewer of the large losses than this moves no result.
_MATERIAL_SHARE_OF_LOSSES = 0.05
_LEAST_MEAN_SEVERITY_FACTOR = 0.97
# Of fewer scenarios than this, most may rightly be small.
_FEWEST_SCENARIOS = 3


def as_if_adjustments(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The current exposure sets the IE1 frequency, and the factors set its severities (§6.6.5)."""
    now = inputs.settings.current_year
    shares = inputs["large_losses"]["segment"].value_counts(normalize=True)
    for key, rows in inputs["as_if"].groupby("segment"):
        segment = str(key)
        if shares.get(segment, 0.0) < _MATERIAL_SHARE_OF_LOSSES:
            continue
        exposures = dict(zip(rows["year"], rows["exposure"], strict=True))
        # No exposure at all has a rule of its own in the gate.
        if (current := exposures.get(now)) and (last := exposures.get(now - 1)):
            yield Comparison(
                "exposure_jump",
                f"exposure of {segment}",
                "that of the last year",
                current,
                last,
                f"the exposure of {segment} goes from {last:.6g} to {current:.6g} in one year, and "
                "its frequency of large losses with it (§6.6.9). Check it against the plan.",
                at_cell("as_if", "exposure", segment=segment, year=now),
                *(factor * last for factor in _EXPOSURE_FACTORS),
            )
        if len(factors := rows["severity_factor"][rows["year"] < now].dropna()):
            yield Comparison(
                "falling_severity_factors",
                f"mean severity factor of {segment}",
                "no inflation",
                float(factors.mean()),
                1.0,
                f"the factors of {segment} make past losses smaller, by {1 - factors.mean():.0%} "
                "on average. Each is the current year's index over that of its own year, not the "
                "inverse (§6.6.6).",
                at_cell("as_if", "severity_factor", segment=segment),
                least=_LEAST_MEAN_SEVERITY_FACTOR,
            )


def scenario_volumes(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The volumes from which FM, BOINJ, RETROR and NATR are computed (§9.1.4, §9.2).

    Each is a part of something that the case gives elsewhere. FM takes most of the business, and
    RETROR the two largest retrocessionaires, so these two cannot be a tiny part either.
    """
    reserves = max(volumes.position("reinsurance_reserves"), volumes.reserves)
    planned = 0.0 if inputs.settings.inward else volumes.losses
    owed = volumes.position("retro_recoverables")
    for table, column, against, reference, least, most in (
        ("fm_exposures", "expected_loss", "the planned losses", planned, 0.25, 4.0),
        ("retrocessionaires", "ceded_reserves", "retro_recoverables", owed, 0.25, 1.25),
        ("boinj_exposures", "reserves", "all gross reserves", reserves, 0.0, 1.0),
        ("natr_reserves", "reserves", "all gross reserves", reserves, 0.0, 0.75),
    ):
        if len(inputs[table]) and reference > volumes.immaterial:
            total = float(inputs[table][column].sum())
            yield Comparison(
                "implausible_scenario_volume",
                f"{column} of {table}",
                against,
                total,
                reference,
                f"these come to {total:.4g}, which is {total / reference:.0%} of {against}, "
                f"{reference:.4g}. The scenario is proportional to them (§9): check both.",
                at_cell(table, column),
                least * reference,
                most * reference + volumes.immaterial,
            )


def given_scenarios(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """A rare disaster that does not reach the threshold of everyday large losses counts nowhere."""
    names = set(inputs["scenarios"]["scenario"])
    given = [
        row
        for row in inputs.rows(Ie1ScenarioRow)
        if row.scenario in names and row.kind != "experience" and row.severity > 0
    ]
    if len(given) >= _FEWEST_SCENARIOS:
        in_scope = sum(row.in_scope for row in given)
        yield Comparison(
            "scenarios_out_of_scope",
            "given IE1 scenarios in scope",
            "all given IE1 scenarios",
            in_scope,
            len(given),
            f"only {in_scope} of the {len(given)} IE1 scenarios here reach the modelling "
            "thresholds, and the others count nowhere (§4.5). Check their unit and the thresholds.",
            at_cell("scenarios", "gross", component="IE1"),
            least=len(given) / 2,
        )


def given_ie2_scenarios(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """The IE2 threshold is high by design (§6.13.2), so one scenario that reaches it will do."""
    names = set(inputs["scenarios"]["scenario"])
    given = [row for row in inputs.rows(Ie2ScenarioRow) if row.scenario in names and row.severity]
    thresholds = inputs.rows(Ie2SelectionRow, parameter="threshold")
    # A selected threshold that is too high has a warning of its own.
    proposed = min((row.proposal for row in thresholds if row.proposal > 0), default=math.inf)
    if len(given) > 1:
        yield Comparison(
            "scenarios_out_of_scope",
            "given IE2 scenarios in scope",
            "all given IE2 scenarios",
            sum(row.in_scope or row.severity >= proposed for row in given),
            len(given),
            f"none of the {len(given)} IE2 scenarios here reaches the threshold, so they count "
            f"nowhere (§6.13.3). The largest is {max(row.severity for row in given):.4g}, on "
            f"reserves of {volumes.reserves:.4g}. Check their unit and the threshold.",
            at_cell("scenarios", "net", component="IE2"),
            least=1,
        )
