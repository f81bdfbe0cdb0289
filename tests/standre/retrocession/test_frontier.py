"""The search for the frontier, against trying everything."""

from itertools import product

import numpy as np
import pytest

from standre.retrocession.frontier import Point, efficient, explore, spread

SHARES = [2, 2, 1, 1, 1, 1, 1, 1, 1, 1]


def market(seed):
    """Each quote cedes part of one of four risks. Quotes 2 and 3 exclude each other."""
    random = np.random.default_rng(seed)
    costs, ceded = random.uniform(1, 5, 10), random.uniform(0.1, 0.3, 10)
    sizes, on = random.uniform(50, 100, 4), np.arange(10) % 4

    def point(choice):
        if choice[2] and choice[3]:
            return None
        taken = np.array(choice) / SHARES
        kept = sizes * (1 - np.bincount(on, taken * ceded))
        return Point(float(costs @ taken), float(np.linalg.norm(kept)))

    return point


def brute_force(point):
    points = {c: p for c in product(*(range(n + 1) for n in SHARES)) if (p := point(c))}
    costs, risks = np.array(list(points.values())).T
    return {c: p for c, p in points.items() if not ((costs <= p.cost) & (risks < p.risk)).any()}


def test_trying_everything_gives_the_frontier():
    point = market(0)
    tried = explore(SHARES, lambda choices: list(map(point, choices)), all_tried_up_to=10_000)
    assert set(efficient(tried)) == set(brute_force(point))


@pytest.mark.parametrize("seed", range(4))
def test_the_search_shows_only_efficient_programmes_and_reaches_both_ends(seed):
    point, asked = market(seed), []

    def measure(choices):
        asked.extend(choices)
        return list(map(point, choices))

    shown, true = spread(explore(SHARES, measure), 20), brute_force(point)
    assert set(shown) <= set(true)
    assert (shown[0], shown[-1]) == (min(true, key=true.get), max(true, key=true.get))
    assert len(set(asked)) == len(asked) < 2304 / 3


def test_the_corners_are_kept_before_the_others():
    points = {(0,): Point(0, 10), (1,): Point(1, 5), (2,): Point(5, 4.9), (3,): Point(10, 0)}
    assert spread(points, 3) == [(0,), (1,), (3,)]
