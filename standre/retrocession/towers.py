"""Which layers stand on one another."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from standre.retrocession.rules import listed
from standre.retrocession.treaties import PerEventTreaty, Treaty


def towers(treaties: Sequence[Treaty]) -> dict[str, list[str]]:
    """The names of the layers of each tower, the lowest first, by what the tower covers.

    A tower is two or more per-event layers of one order on the same segments.

    >>> from standre.retrocession.treaties import ExcessOfLoss
    >>> towers([ExcessOfLoss(name=name, segments=("fire",), attachment=start, cover=10)
    ...         for name, start in (("top", 20), ("bottom", 10))])
    {'fire': ['bottom', 'top']}
    """
    stacks: dict[tuple[str, int], list[PerEventTreaty]] = defaultdict(list)
    for treaty in treaties:
        if isinstance(treaty, PerEventTreaty):
            stacks[listed(sorted(treaty.segments)), treaty.order].append(treaty)
    found = {key: layers for key, layers in sorted(stacks.items()) if len(layers) > 1}
    on_segments = Counter(segments for segments, _ in found)
    return {
        segments if on_segments[segments] == 1 else f"{segments}, order {order}": [
            layer.name for layer in sorted(layers, key=lambda each: (each.layer, each.name))
        ]
        for (segments, order), layers in found.items()
    }
