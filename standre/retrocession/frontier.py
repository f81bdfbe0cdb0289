"""The efficient frontier of programmes that are put together from quotes.

A programme is efficient if no other has both a lower cost and a lower risk. Few programmes are all
tried. Among many, the search starts from the quotes in the order of their value for money, and
then tries the neighbours of the efficient programmes until it finds no better ones (Pareto local
search). That is a heuristic: what it returns was measured, but it may miss a slightly better one.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

Choice = tuple[int, ...]
"""For each quote, 0 to leave it, or the number of the share at which to take it."""

ALL_TRIED_UP_TO = 256
# The neighbours of so many efficient programmes are tried in a round.
_CENTRES = 24
_MOST_ROUNDS = 8


class Point(NamedTuple):
    """What a programme costs, and the risk that it leaves."""

    cost: float
    risk: float


Measure = Callable[[Sequence[Choice]], Sequence[Point | None]]
"""The point of each programme, always on the same years; None if its quotes exclude each other."""


def explore(
    shares: Sequence[int], measure: Measure, all_tried_up_to: int = ALL_TRIED_UP_TO
) -> dict[Choice, Point]:
    """Every programme that was tried and is possible, among which `efficient` finds the frontier.

    Args:
        shares: At how many shares each quote may be taken. Each must be possible on its own.
        measure: Is given many programmes at a time, and none twice.
        all_tried_up_to: The most programmes of which all are tried.

    >>> tried = explore([1, 1], lambda all: [Point(a + 5 * b, 9 - 3 * a - b) for a, b in all])
    >>> efficient(tried)
    [(0, 0), (1, 0), (1, 1)]
    """
    search = _Search(shares, measure)
    if programme_count(shares) <= all_tried_up_to:
        search.try_out(product(*(range(count + 1) for count in shares)))
        return search.points
    search.start()
    done: set[Choice] = set()
    for _ in range(_MOST_ROUNDS):
        centres = [each for each in spread(search.points, _CENTRES) if each not in done]
        if not centres:
            break
        done.update(centres)
        search.try_out(_moved(each, move) for each in centres for move in search.moves(each))
        search.try_pairs_of_moves(centres)
    return search.points


def programme_count(shares: Sequence[int]) -> int:
    """How many programmes the quotes give, possible or not."""
    return math.prod(count + 1 for count in shares)


def efficient(points: Mapping[Choice, Point]) -> list[Choice]:
    """Those that no other beats, the cheapest first. Of equal ones, that with the least taken."""
    found, least = [], math.inf
    for choice in sorted(points, key=lambda choice: (points[choice], sum(choice), choice)):
        if points[choice].risk < least:
            found.append(choice)
            least = points[choice].risk
    return found


def spread(points: Mapping[Choice, Point], most: int) -> list[Choice]:
    """At most so many of the efficient programmes, from one end of the frontier to the other.

    The corners come first, since each is the best of all at some price of capital. Others fill the
    widest gaps.
    """
    frontier = efficient(points)
    if len(frontier) <= most:
        return frontier
    first, last = points[frontier[0]], points[frontier[-1]]

    def along(choice: Choice) -> float:
        cost, risk = points[choice]
        return cost / (last.cost - first.cost) + risk / (last.risk - first.risk)

    chosen = [frontier[0], frontier[-1]]
    for candidates in (_corners(frontier, points), frontier):
        left = [each for each in candidates if each not in chosen]
        while left and len(chosen) < most:
            left.sort(key=lambda each: min(abs(along(each) - along(other)) for other in chosen))
            chosen.append(left.pop())
    return sorted(chosen, key=along)


def _corners(frontier: Sequence[Choice], points: Mapping[Choice, Point]) -> list[Choice]:
    """The convex hull: from each corner to the next, a unit of capital gets dearer."""

    def price(step: tuple[Choice, Choice]) -> float:
        before, after = (points[each] for each in step)
        return (after.cost - before.cost) / (before.risk - after.risk)

    hull: list[Choice] = []
    for choice in frontier:
        while len(hull) > 1 and price((hull[-2], hull[-1])) >= price((hull[-1], choice)):
            hull.pop()
        hull.append(choice)
    return hull


class _Move(NamedTuple):
    quote: int
    share: int


def _moved(choice: Choice, *moves: _Move) -> Choice:
    changed = dict(moves)
    return tuple(changed.get(quote, share) for quote, share in enumerate(choice))


class _Search:
    def __init__(self, shares: Sequence[int], measure: Measure) -> None:
        self.shares, self.measure = shares, measure
        self.nothing = (0,) * len(shares)
        self.points: dict[Choice, Point] = {}
        self.tried: set[Choice] = set()

    def try_out(self, choices: Iterable[Choice]) -> None:
        if new := [each for each in dict.fromkeys(choices) if each not in self.tried]:
            self.tried.update(new)
            found = zip(new, self.measure(new), strict=True)
            self.points |= {choice: point for choice, point in found if point}

    def moves(self, choice: Choice) -> Iterator[_Move]:
        for quote, count in enumerate(self.shares):
            yield from (_Move(quote, s) for s in range(count + 1) if s != choice[quote])

    def start(self) -> None:
        """Try each quote alone, and then the frontier that would follow if their effects added."""
        self.try_out([self.nothing, *(_moved(self.nothing, m) for m in self.moves(self.nothing))])
        guesses = {self.nothing: self.points[self.nothing]}
        for quote, count in enumerate(self.shares):
            moves = [_Move(quote, share) for share in range(1, count + 1)]
            guesses |= {
                _moved(choice, move): _sum(point, self._effect(self.nothing, move))
                for choice, point in guesses.items()
                for move in moves
            }
            guesses = {each: guesses[each] for each in spread(guesses, 2 * _CENTRES)}
        self.try_out(guesses)

    def try_pairs_of_moves(self, centres: Sequence[Choice]) -> None:
        """One quote for another may pay where neither step alone does. Try those that promise."""
        guesses = {}
        for centre in centres:
            effects = {move: self._effect(centre, move) for move in self.moves(centre)}
            for one, other in combinations(effects, 2):
                if one.quote != other.quote:
                    guess = _sum(self.points[centre], effects[one], effects[other])
                    guesses[_moved(centre, one, other)] = guess
        # A guess that turns out wrong, or impossible, no longer hides those behind it.
        for _ in range(_MOST_ROUNDS):
            untried = {choice: each for choice, each in guesses.items() if choice not in self.tried}
            self.try_out(spread(untried | self.points, 2 * _CENTRES))

    def _effect(self, centre: Choice, move: _Move) -> Point:
        """What the move changed from here; if it was impossible, what it changes on its own."""
        ends = centre, _moved(centre, move)
        if ends[1] not in self.points:
            alone = _Move(move.quote, centre[move.quote])
            ends = _moved(self.nothing, alone), _moved(self.nothing, move)
        before, after = (self.points[each] for each in ends)
        return Point(after.cost - before.cost, after.risk - before.risk)


def _sum(*points: Point) -> Point:
    return Point(sum(each.cost for each in points), sum(each.risk for each in points))
