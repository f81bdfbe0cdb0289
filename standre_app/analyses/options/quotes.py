"""The efficient frontier of the programmes that can be put together from quotes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from schemas.reading.options import QUOTES, Option, Quote, taking
from schemas.reading.settings.nodes import fault
from schemas.settings.treaties.base import per_cent
from standre.aggregation.limits import LEAST_BATCHES
from standre.aggregation.model import Model
from standre.aggregation.variants import simulate_variants
from standre.errors import Finding, InputError
from standre.retrocession import frontier, placement, rules
from standre.retrocession.frontier import Choice, Point
from standre.retrocession.layout import Side
from standre.retrocession.treaties import Treaty
from standre_app.analyses.options.figures import Bench, Figures
from standre_app.analyses.options.programmes import Programme, Workshop

FRONTIER = "frontier"
_MOST_CONFIRMED = 30
_MOST_FITTED = 64
# The programmes of a search share so many years. A few are measured just as options are. Many get
# fewer years, which do to rank them, and no standard errors.
_YEARS_IN_ALL = 15_000_000
_LEAST_YEARS = 20_000
_OVERLAP = "treaties_overlap"
_TO_CHOOSE = "To choose between a quote and a treaty of the case, list both as quotes."


@dataclass(frozen=True)
class Frontier:
    """What the search among the quotes found.

    Attributes:
        programmes: The best of them, the cheapest first, with their figures on fresh years.
        searched: The cost and the change of the ES of each of `programmes` in the search.
        tried: The same of every possible programme that was tried.
        efficient: How many of those no other beat.
        count: How many programmes the quotes give, possible or not.
        years: Of the search.
    """

    programmes: tuple[Figures, ...]
    searched: tuple[Point, ...]
    tried: tuple[Point, ...]
    efficient: int
    count: int
    years: int

    @property
    def is_exhaustive(self) -> bool:
        return self.count <= frontier.ALL_TRIED_UP_TO


class Market:
    """The quotes, each of which has passed the reader and the gate on its own, at each share."""

    def __init__(self, quotes: Sequence[Quote], workshop: Workshop) -> None:
        self.quotes, self.workshop = quotes, workshop
        levels = [(n, s + 1) for n, quote in enumerate(quotes) for s in range(len(quote.shares))]
        alone = [
            self._option(f"{QUOTES}, {quotes[n].name}", [s * (i == n) for i in range(len(quotes))])
            for n, s in levels
        ]
        try:
            self.bare, *made = workshop.programmes(
                [self._option(QUOTES, [0] * len(quotes)), *alone]
            )
        except InputError as refusal:
            raise InputError(
                replace(each, message=f"{each.message} {_TO_CHOOSE}")
                if each.rule == "treaties" and each.column.endswith("order")
                else each
                for each in refusal.findings
            ) from None
        self.alone = dict(zip(levels, made, strict=True))
        if refusals := list(self._refusals()):
            raise InputError({str(finding): finding for finding in refusals}.values())
        self.shares = [len(quote.shares) for quote in quotes]
        self.count = frontier.programme_count(self.shares)
        # Layers that act on the scenarios need a fit for each programme. What a layer does to IE2,
        # by the inflation scenario, is slight: among many programmes, only the best get that.
        is_netted = any(p.netted_segments(quotes[n].name) for (n, _), p in self.alone.items())
        moves_ie2 = any(each.model.ie2 != self.bare.model.ie2 for each in made)
        self.needs_fits = is_netted or (moves_ie2 and self.count <= _MOST_FITTED)

    def frontier(self, bench: Bench) -> Frontier:
        """Search on the case's seed, and measure the best programmes again on the next one."""
        simulation, current = bench.current.inputs.settings.simulation, bench.current
        years = min(bench.years, max(round(_YEARS_IN_ALL // self.count, -4), _LEAST_YEARS))

        def points(candidates: Sequence[tuple[Model, float]]) -> list[Point]:
            variants = simulate_variants(
                (model for model, _ in candidates),
                years=years,
                seed=simulation.seed,
                sampling=simulation.sampling,
                least_batches=LEAST_BATCHES if years == bench.years else 2,
                scopes=("total",),
                map_jobs=bench.jobs,
            )
            return [
                Point(fixed + each.mean("CY").value, each.es().value)
                for (_, fixed), each in zip(candidates, variants, strict=True)
            ]

        (origin,) = points([(current.model, current.fixed_cost)])

        def measure(choices: Sequence[Choice]) -> list[Point | None]:
            possible = {choice: each for choice in choices if (each := self._candidate(choice))}
            found = {
                choice: Point(point.cost - origin.cost, point.risk - origin.risk)
                for choice, point in zip(possible, points(list(possible.values())), strict=True)
            }
            return [found.get(choice) for choice in choices]

        tried = frontier.explore(self.shares, measure)
        best = frontier.spread(tried, _MOST_CONFIRMED)
        programmes = self.workshop.programmes(
            [self._option(f"{FRONTIER} {n}", choice) for n, choice in enumerate(best, start=1)]
        )
        fresh = bench.figures(programmes, simulation.seed + 1)
        return Frontier(
            tuple(
                replace(figures, quotes=self._in_words(choice), note=_with_verdict(figures, fresh))
                for figures, choice in zip(fresh, best, strict=True)
            ),
            tuple(tried[choice] for choice in best),
            tuple(tried.values()),
            len(frontier.efficient(tried)),
            self.count,
            years,
        )

    def _option(self, name: str, choice: Sequence[int]) -> Option:
        return taking(name, self.quotes, choice)

    def _taken(self, choice: Choice) -> Iterator[tuple[str, Programme]]:
        """The name of each quote that is taken, with the programme that has only that one."""
        return ((self.quotes[n].name, self.alone[n, s]) for n, s in enumerate(choice) if s)

    def _candidate(self, choice: Choice) -> tuple[Model, float] | None:
        """The model and the fixed cost of a programme, unless its quotes exclude each other."""
        taken = dict(self._taken(choice))
        try:
            if self.needs_fits:
                programme = self.workshop.programme(self._option(QUOTES, choice))
                is_overplaced = any(each.rule == _OVERLAP for each in programme.warnings)
                return None if is_overplaced else (programme.model, programme.fixed_cost)
            added = [t for name, p in taken.items() for t in p.model.outward if t.name == name]
            model = replace(self.workshop.current.model, outward=(*self.bare.model.outward, *added))
            if self._is_overplaced(model, added):
                return None
        except InputError:
            return None
        return model, self.bare.fixed_cost + sum(p.fixed_cost_of(n) for n, p in taken.items())

    def _is_overplaced(self, model: Model, added: Sequence[Treaty]) -> bool:
        """Raises an InputError if the treaties cannot be applied together at all."""
        aep_segments = model.aep.segments if model.aep else ()
        rules.check(model.inward, model.outward, model.aep_segment_of, aep_segments)
        new = set(added).difference(self.workshop.current.model.outward)
        overlaps = placement.overlaps(Side(model.outward, (), model.aep_segment_of))
        return any(new.intersection(overlap.treaties) for overlap in overlaps)

    def _refusals(self) -> Iterator[Finding]:
        current = self.workshop.current
        for (number, _), programme in self.alone.items():
            quote = self.quotes[number]
            name, reasons = quote.name, []
            if name not in programme.prices or (quote.is_in_case and name not in current.prices):
                term = "commission" if programme.terms[name].is_proportional else "premium"
                where = " in the case" if name in programme.prices else ""
                reasons.append(f"it has no price{where}, and none is invented. Give its {term}.")
            reasons += [
                f"{each.message} {_TO_CHOOSE}"
                for each in programme.warnings
                if each.rule == _OVERLAP
            ]
            reasons += [
                f"the alphas of {segment} are selected on the netgross basis, so the ES would not "
                "follow this layer. Leave the alphas to the fit, or use the gross basis."
                for segment in programme.netted_segments(name)
                if programme.has_selected_alphas(segment)
            ]
            for reason in reasons:
                yield fault(reason, quote.node.file, quote.node.row, f"{QUOTES}, {name}")

    def _in_words(self, choice: Choice) -> str:
        shares = ((name, programme.terms[name].share) for name, programme in self._taken(choice))
        taken = (name if share == 1 else f"{name} at {per_cent(share)}" for name, share in shares)
        return "; ".join(taken) or "none"


def _with_verdict(figures: Figures, all_fresh: Sequence[Figures]) -> str:
    """The note, which first says so if the fresh years do not confirm the programme."""
    better = [
        other.option for other in all_fresh if other.cost <= figures.cost and other.es < figures.es
    ]
    verdict = f"Not confirmed: on fresh years {better[0]} is better. " if better else ""
    return f"{verdict}{figures.note}".strip()
