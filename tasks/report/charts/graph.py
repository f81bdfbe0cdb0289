"""A directed graph in layers, from top to bottom."""

from collections.abc import Collection, Mapping
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from tasks.report.charts.plots import WHOLE
from tasks.report.charts.shapes import Figure, Key, Shape, shape

_LAYER, _BOX, _LETTER, _GAP = 46, 22, 6.6, 24
_SWEEPS = 12
# A node's name and layer. An edge that passes a layer has a nameless node there, told apart by
# the node that it comes from, so that edges from one node run together.
Node = tuple[str, int]


def direct_parents(parents: Mapping[str, Collection[str]]) -> dict[str, list[str]]:
    """Each node's parents, without those that it also reaches through another; parents first.

    >>> direct_parents({"a": [], "b": ["a"], "c": ["a", "b"]})
    {'a': [], 'b': ['a'], 'c': ['b']}
    """
    ancestors: dict[str, set[str]] = {}
    direct = {}
    for name in TopologicalSorter({n: sorted(p) for n, p in parents.items()}).static_order():
        indirect = {a for parent in parents[name] for a in ancestors[parent]}
        direct[name] = sorted(set(parents[name]) - indirect)
        ancestors[name] = indirect | set(parents[name])
    return direct


def graph(
    title: str,
    parents: Mapping[str, Collection[str]],
    shaded: Collection[str],
    shading: str,
    note: str = "",
    marked: Collection[str] = (),
    marking: str = "",
) -> Figure:
    """The graph of the product's own names; `shading` says what the `shaded` nodes stand for.

    `marking` says the same of the `marked` ones, which stand out more.
    """
    direct = direct_parents(parents)
    depth = _depths(direct)
    edges = list(
        dict.fromkeys(
            edge
            for name, above in direct.items()
            for parent in above
            for edge in pairwise(
                [*((parent, d) for d in range(depth[parent], depth[name])), (name, depth[name])]
            )
        )
    )
    nodes = dict.fromkeys([*depth.items(), *(node for edge in edges for node in edge)])
    widths = {n: _LETTER * len(n[0]) + 14 if depth[n[0]] == n[1] else 0.0 for n in nodes}
    x, width = _arrange(widths, edges)

    def y(node: Node, side: int) -> float:
        return _BOX / 2 + 2 + _LAYER * node[1] + side * _BOX / 2

    shapes: list[Shape] = []
    for start, end in edges:
        middle = (y(start, 1) + y(end, -1)) / 2
        path = (
            f"M{x[start]:.1f},{y(start, 1 if widths[start] else -1)}V{y(start, 1)}"
            f"C{x[start]:.1f},{middle} {x[end]:.1f},{middle} {x[end]:.1f},{y(end, -1)}"
        )
        shapes.append(shape("path", "edge", d=path))
    for node in depth.items():
        style = "node" + (" accent" if node[0] in marked else " light" * (node[0] in shaded))
        box = {"x": x[node] - widths[node] / 2, "y": y(node, -1), "width": widths[node]}
        shapes.append(shape("rect", style, "", height=_BOX, rx=4, **box))
        shapes.append(shape("text", "step", node[0], x=x[node], y=y(node, 0) + 4))
    height = _LAYER * max(depth.values()) + _BOX + 4
    legend = [*([Key(marking, "accent")] if marking else []), Key(shading, "light")]
    return Figure(title, width, height, shapes, legend, note)


def _depths(direct: Mapping[str, list[str]]) -> dict[str, int]:
    """Each node is just above its highest child; one without children is just below its parents."""
    depth: dict[str, int] = {}
    for name, above in direct.items():
        depth[name] = max((depth[parent] + 1 for parent in above), default=0)
    for name in reversed(list(direct)):
        children = [depth[child] - 1 for child, above in direct.items() if name in above]
        depth[name] = min(children, default=depth[name])
    return depth


def _arrange(
    widths: Mapping[Node, float], edges: list[tuple[Node, Node]]
) -> tuple[dict[Node, float], int]:
    """The centre of each node, pulled towards its neighbours, and the width of the whole."""
    layers = [[n for n in widths if n[1] == layer] for layer in sorted({n[1] for n in widths})]
    total = max(WHOLE, *(round(sum(widths[n] + _GAP for n in layer)) for layer in layers))
    x = dict.fromkeys(widths, total / 2)
    for sweep in range(_SWEEPS):
        downwards = sweep % 2 == 0
        pulls = edges if downwards else [(end, start) for start, end in edges]
        for layer in layers if downwards else reversed(layers):
            wanted = {n: fmean([x[a] for a, b in pulls if b == n] or [x[n]]) for n in layer}
            layer.sort(key=wanted.__getitem__)
            x |= _spread({n: wanted[n] for n in layer}, widths, total)
    return x, total


def _spread(
    wanted: Mapping[Node, float], widths: Mapping[Node, float], total: int
) -> dict[Node, float]:
    """The nearest places, in this order, at which the nodes neither overlap nor stick out."""
    offsets, used = {}, 0.0
    for node in wanted:
        offsets[node] = used + (widths[node] + _GAP) / 2
        used += widths[node] + _GAP
    # Less its offset, no node's place may be left of its predecessor's: pool those that would be.
    pools: list[list[float]] = []
    for node in wanted:
        pools.append([wanted[node] - offsets[node]])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = [min(max(fmean(pool), 0), total - used) for pool in pools for _ in pool]
    return {node: offsets[node] + shift for node, shift in zip(wanted, shifts, strict=True)}
