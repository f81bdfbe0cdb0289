"""The challenger that blends an exposure-based prior model of IE1 with the as-if losses."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.settings.challengers import PriorModel
from standre.challengers.calibration import Prior, calibrate_counts
from standre.challengers.prior_model import calibrate_severity, implied_model
from standre.distributions.gen_pareto import GenPareto
from standre.errors import InputError
from standre.events.frequency import frequency_with_uplift
from tasks.challengers.attempt import Attempt
from tasks.challengers.experience import Volumes, experience_events, segment_losses
from tasks.events.by_segment import modeling_thresholds
from tasks.pipeline.step import Inputs
from tasks.scenarios.portfolio import programme_exposure
from tasks.scenarios.programmes import inward_programmes


def calibration(inputs: Inputs, attempt: Attempt) -> None:
    """Each model segment's frequency and severity, moved from its prior towards its losses."""
    options, now = inputs.settings.challengers.calibration, inputs.settings.current_year
    if not options.priors and inputs["programmes"].empty:
        raise InputError("it needs challengers.calibration.priors, or priced inward programmes.")
    volumes, frequencies, hits = Volumes.of(inputs), {}, {}
    for segment, threshold in modeling_thresholds(inputs).items():
        with attempt.on(segment):
            losses = segment_losses(inputs, segment)
            hits[segment] = losses[losses["use"] == "event"]
            frequency, severity = _prior(inputs, attempt, segment, threshold)
            if severity is not None:
                prior = Prior(options.severity_variance, options.trend_variance)
                fitted = calibrate_severity(
                    severity, losses["severity"], losses["year"], now, prior
                )
                attempt.add("ie1.alpha_initial", segment, fitted.alpha_initial)
                attempt.add("ie1.alpha_tail", segment, fitted.alpha_tail)
            if frequency is not None:
                expected = frequency * np.mean(volumes.observed(segment), axis=0)
                counts = [(hits[segment]["year"] == year).sum() for year in volumes.years]
                prior = Prior(options.frequency_variance, options.trend_variance)
                fit = calibrate_counts(counts, expected, volumes.years, prior=prior)
                frequencies[segment] = frequency * float(np.exp(fit.at(now)))
    for segment, frequency in frequencies.items():
        if hits[segment].empty:
            attempt.add("ie1.segment_frequency", segment, frequency)
    # Without experience the sum is 0, which is worth stating only to replace a selected frequency.
    if frequencies and (len(experience_events(inputs)) or inputs.settings.ie1.frequency):
        attempt.add("ie1.frequency", "all", _event_frequency(inputs, hits, frequencies))


def _prior(
    inputs: Inputs, attempt: Attempt, segment: str, threshold: float
) -> tuple[float | None, GenPareto | None]:
    stated = inputs.settings.challengers.calibration.priors.get(segment, PriorModel())
    frequency, severity = stated.frequency, None
    if stated.alpha_initial and stated.alpha_tail:
        severity = GenPareto(threshold, stated.alpha_initial, stated.alpha_tail)
    if frequency is None or severity is None:
        missing = "frequency" if severity else "severity" if frequency else "model"
        with attempt.on(f"{segment}, prior {missing}"):
            # Prices from layer_rating stay out: they are experience, which must not count twice.
            # Findings on the towers are the portfolio step's to report.
            quiet = replace(inputs, findings=[])
            exposures = [
                programme_exposure(quiet, name, programme)
                for name, programme in inward_programmes(quiet).items()
                if programme.segment == segment
            ]
            implied = implied_model(exposures, threshold)
            selected = "calibration" in inputs.settings.challengers.selected
            (inputs.warn if selected else inputs.note)(
                "implied_prior",
                f"calibration takes the prior {missing} of {segment} from its programmes. That "
                "is too low if they are not all of its business, or if one event can hit several.",
                table="settings",
                column=f"challengers.calibration.priors.{segment}",
            )
            frequency, severity = frequency or implied.frequency, severity or implied.severity
    return frequency, severity


def _event_frequency(
    inputs: Inputs, hits: dict[str, pd.DataFrame], frequencies: dict[str, float]
) -> float:
    """The frequency of events in the segments with experience, from those of the segments.

    An event that hits several segments counts in equal parts for each. A segment without a prior
    frequency keeps the standard's, with its uplift.
    """
    events = experience_events(inputs)["frequency"].to_numpy()
    segments_hit = pd.concat(list(hits.values()))["observation"].value_counts()
    total = 0.0
    for segment, hit in hits.items():
        if not hit.empty:
            observed = hit["frequency"].sum()
            standard = observed * frequency_with_uplift(events) / events.sum()
            own_part = (hit["frequency"] / hit["observation"].map(segments_hit)).sum() / observed
            total += frequencies.get(segment, standard) * own_part
    return total
