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
from standre.events.hit_frequencies import with_hit_frequencies
from tasks.challengers.attempt import Attempt
from tasks.challengers.experience import Volumes, experience_events, segment_losses
from tasks.events.by_segment import modeling_thresholds
from tasks.pipeline.step import Inputs
from tasks.scenarios.portfolio import programme_exposure
from tasks.scenarios.programme_fits import programme_curve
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
    if frequencies and len(experience_events(inputs)):
        standard = _standard_frequencies(inputs, hits)
        attempt.add("ie1.frequency", "all", _event_frequency(hits, standard | frequencies))
        for segment, frequency in (standard | frequencies).items() if len(hits) > 1 else ():
            attempt.add("ie1.hit_frequency", segment, frequency)
    elif frequencies and inputs.settings.ie1.frequency:  # It is replaced by those of the segments.
        attempt.add("ie1.frequency", "all", 0.0)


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
            # Findings on the towers are for programme_fits to report.
            quiet = replace(inputs, findings=[])
            exposures = [
                programme_exposure(quiet, name, each, programme_curve(quiet, name, each.terms))
                for name, each in inward_programmes(quiet).items()
                if each.segment == segment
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


def _standard_frequencies(inputs: Inputs, hits: dict[str, pd.DataFrame]) -> dict[str, float]:
    """The frequency of each segment with experience, with its part of the uplift (§6.7.1)."""
    events = experience_events(inputs)["frequency"].to_numpy()
    uplift = frequency_with_uplift(events) / events.sum()
    return {segment: uplift * hit["frequency"].sum() for segment, hit in hits.items() if len(hit)}


def _event_frequency(hits: dict[str, pd.DataFrame], frequencies: dict[str, float]) -> float:
    """The frequency of events in the segments with experience, from those of the segments.

    Segments are hit together at the odds that the experience shows, and such an event counts once.
    """
    seen = {
        segment: hit.set_index("observation")["frequency"]
        for segment, hit in hits.items()
        if len(hit)
    }
    by_event = pd.DataFrame(seen)
    # Each segment can also be hit alone, even if that has not happened yet.
    patterns = np.vstack([by_event.notna().to_numpy(), np.eye(len(seen), dtype=bool)])
    observed = np.append(by_event.max(axis=1).to_numpy(), np.zeros(len(seen)))
    wanted = np.array([frequencies[segment] for segment in seen])
    return float(with_hit_frequencies(patterns, observed, wanted).sum())
