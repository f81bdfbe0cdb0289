"""Which IE1 model segments an event hits (§6.12.3, §6.12.5)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

import numpy as np

from standre.arrays import BoolArray, FloatArray
from standre.errors import InputError


@dataclass(frozen=True)
class CoOccurrence:
    """The probabilities of the patterns; a pattern is a row with True for each segment hit.

    Attributes:
        patterns: Of shape (patterns, segments).
        prior: Each pattern's probability before the observations (§6.12.3.3).
        observed: Its share of the observations.
        posterior: The credibility-weighted probability that the model uses (§6.12.3.4).
    """

    patterns: BoolArray
    prior: FloatArray
    observed: FloatArray
    posterior: FloatArray

    def hitting(self, segments: Sequence[int]) -> BoolArray:
        """The patterns that hit all of `segments`."""
        return np.asarray(self.patterns[:, list(segments)].all(axis=1))

    def adjusted(self, segments: Sequence[int], probability: float, keep_single: bool) -> Self:
        """With a new probability that all of `segments` are hit (§6.12.5.2).

        The patterns concerned change by one factor, and the others by another. With `keep_single`,
        for two segments, the probability of each being hit stays as it is.
        """
        both = self.hitting(segments)
        change = probability - self.posterior[both].sum()
        changes = [(both, change), (~both, -change)]
        if keep_single:
            if len(set(segments)) != 2:
                raise InputError("keep_single applies to exactly two segments.")
            first, second = (self.hitting([segment]) for segment in set(segments))
            changes[1:] = [(first & ~both, -change), (second & ~both, -change)]
            changes.append((~first & ~second, change))
        posterior = self.posterior.copy()
        for affected, shift in changes if abs(change) > 1e-12 else ():
            before = posterior[affected].sum()
            if not before or before + shift < -1e-12:
                raise InputError(
                    f"a probability of {probability:g} cannot be reached: patterns with a "
                    f"probability of {before:.4g} would have to change by {shift:.4g} (§6.12.5.2)."
                )
            posterior[affected] *= max(before + shift, 0.0) / before
        return replace(self, posterior=posterior)


def independent_prior(patterns: BoolArray, hit_probabilities: FloatArray) -> FloatArray:
    """Independent hits, given that there is at least one (§6.12.3.3).

    Args:
        patterns: Of shape (patterns, segments).
        hit_probabilities: The chance that an event hits each segment, of shape (segments,).

    >>> independent_prior(all_patterns(2), np.array([0.5, 0.5])).round(4).tolist()
    [0.3333, 0.3333, 0.3333]
    """
    joint: FloatArray = np.where(patterns, hit_probabilities, 1 - hit_probabilities).prod(axis=1)
    return joint / float(joint.sum())


def all_patterns(segments: int) -> BoolArray:
    """Every way to hit at least one segment (§6.12.3.1)."""
    return np.array(list(product((False, True), repeat=segments))[1:])


def co_occurrence(
    hits: BoolArray,
    frequencies: FloatArray,
    observations: FloatArray,
    groups: Sequence[Sequence[int]],
    prior_weight: float | None = None,
    uniform: bool = False,
) -> CoOccurrence:
    """The posterior of §6.12.3.4, group by group (§6.12.3.5).

    Without any scenario, all groups and all their patterns are equally likely.

    Args:
        hits: Whether each scenario in scope reaches each segment's threshold, of shape (scenarios,
            segments). A scenario lies within one group.
        frequencies: Of the scenarios, in events a year.
        observations: Each scenario's weight ω, which is 0 unless it is an experience or damage
            scenario.
        groups: The columns of `hits` that one event can hit together.
        prior_weight: How many observations the prior is worth (α). Left out, one for each pattern.
        uniform: Whether the prior takes all patterns as equally likely, and not hits as
            independent.
    """
    patterns, priors, shares, posteriors = [], [], [], []
    for group in map(list, groups):
        group_patterns, in_group = all_patterns(len(group)), hits[:, group].any(axis=1)
        frequency = frequencies[in_group].sum()
        prior = np.full(len(group_patterns), 1 / len(group_patterns))
        if frequency and not uniform:
            prior = independent_prior(
                group_patterns, np.minimum(frequencies @ hits[:, group] / frequency, 1)
            )
        pattern_numbers = hits[in_group][:, group] @ 2 ** np.arange(len(group))[::-1] - 1
        counts = np.bincount(pattern_numbers, observations[in_group], len(group_patterns))
        alpha = len(group_patterns) if prior_weight is None else prior_weight
        group_probability = frequency / frequencies.sum() if frequencies.any() else 1 / len(groups)

        in_all_segments = np.zeros((len(group_patterns), hits.shape[1]), dtype=bool)
        in_all_segments[:, group] = group_patterns
        patterns.append(in_all_segments)
        priors.append(group_probability * prior)
        shares.append(counts / (observations.sum() or 1.0))
        posteriors.append(group_probability * (alpha * prior + counts) / (alpha + counts.sum()))
    return CoOccurrence(
        np.vstack(patterns), np.hstack(priors), np.hstack(shares), np.hstack(posteriors)
    )


def jointly_large(tail_probability: float, theta: float) -> float:
    """The chance of two severities both in their top share, under flipped Clayton (§6.12.5.1).

    Args:
        tail_probability: The top share; 0.25 for the largest quarter.
        theta: The copula's parameter, above 0.

    >>> round(jointly_large(0.25, theta=0.5), 6)
    0.111111
    """
    return float((2 * tail_probability**-theta - 1) ** (-1 / theta))
