"""What the company's own correlations do to the standard deviations of AER and AEP (§5.8.1)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from schemas.tables.inputs.attritional import CorrelationRow
from schemas.tables.results.attritional import AepPartRow, AerPartRow
from standre.attritional.outputs import Part, aggregate
from standre.errors import InputError
from standre.prescribed.segments import StandReSegment
from tasks.consistency.comparison import Comparison, Volumes, at_cell
from tasks.pipeline.step import Inputs

CORRELATIONS_LOWERED = "correlations_lowered"
# Rounding a prescribed correlation moves a standard deviation by less than this.
_LOWERED_FROM = 0.01

Pairs = Mapping[frozenset[str], float]


def own_correlations(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """Within a StandRe segment they are the company's judgement. Between two, they are FINMA's."""
    for component, part_row in (("AER", AerPartRow), ("AEP", AepPartRow)):
        parts = [part_of(row) for row in inputs.rows(part_row)]
        own = {
            frozenset((row.segment_a, row.segment_b)): row.correlation
            for row in inputs.rows(CorrelationRow, component=component)
        }
        within = {
            pair: value for pair, value in own.items() if _share_a_standre_segment(parts, pair)
        }
        if within:
            yield _lowest_within(component, within)
        if own.keys() - within.keys():
            yield _against_prescribed(inputs, component, parts, own, within)


def _lowest_within(component: str, within: Pairs) -> Comparison:
    pair = min(within, key=lambda pair: (within[pair], sorted(pair)))
    others = sum(correlation < 0 for correlation in within.values()) - 1
    return Comparison(
        "negative_correlation",
        f"lowest correlation of {component} within a StandRe segment",
        "no dependence",
        within[pair],
        0.0,
        f"{' and '.join(sorted(pair))} share a StandRe segment, but have a correlation of "
        f"{within[pair]:g}, so that one would hedge the other. That is not consistent with the "
        "prescribed correlations (§5.8.1): select one from 0 to 1."
        + (f" This concerns {others + 1} pairs." if others > 0 else ""),
        at_cell("correlations", "correlation", component=component),
        least=0.0,
    )


def _against_prescribed(
    inputs: Inputs, component: str, parts: Sequence[Part], own: Pairs, within: Pairs
) -> Comparison:
    """Many small reductions add up, so the effect on the whole is judged, and not each pair."""
    sd, prescribed = (_total_sd(inputs, component, parts, pairs) for pairs in (own, {}))
    with suppress(InputError):  # Alone, `within` may not make a valid correlation matrix.
        prescribed = _total_sd(inputs, component, parts, within)
    return Comparison(
        CORRELATIONS_LOWERED,
        component,
        "its standard deviation with the prescribed correlations",
        sd,
        prescribed,
        f"own correlations take the place of prescribed ones, and lower the standard deviation of "
        f"{component} from {prescribed:.4g} to {sd:.4g} (§5.8.1). That is a company-specific "
        "adjustment (§2.17): remove them, or waive this once FINMA has approved it.",
        at_cell("correlations", "correlation", component=component),
        least=(1 - _LOWERED_FROM) * prescribed,
    )


def _total_sd(inputs: Inputs, component: str, parts: Sequence[Part], own: Pairs) -> float:
    """The standard deviation of the sum of a component's model segments."""
    result = aggregate(inputs.prescribed, component, parts, own)
    sds = {name: moments.sd for name, moments in result.moments.items()}
    covariances = (sds[a] * sds[b] * value for (a, b), value in result.correlations.items())
    return math.sqrt(max(sum(sd**2 for sd in sds.values()) + 2 * sum(covariances), 0.0))


def _share_a_standre_segment(parts: Sequence[Part], pair: frozenset[str]) -> bool:
    """Whether two parameter segments have business in the same StandRe segment."""
    first, second = (
        {part.standre for part in parts if part.segment == name and part.mean > 0} for name in pair
    )
    return bool(first & second)


def part_of(row: AerPartRow) -> Part:
    """A row of `aer_parts` or `aep_parts`, as the library takes it."""
    return Part(
        segment=row.segment,
        model_segment=row.model_segment,
        standre=StandReSegment(row.lob, row.region, row.contract_type),
        mean=row.mean,
        sd=row.sd,
        discount_factor=row.discount_factor,
    )
