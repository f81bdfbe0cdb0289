"""An edit of a YAML file in the file's own lines.

Writing a document back also tidies it: long lines are joined, and spaces are evened out. So it is
written once before the edit and once after, and only what differs between the two is taken over.
"""

from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import accumulate, pairwise


def with_own_lines(own: str, before: str, after: str) -> str:
    r"""`own`, changed as `after` differs from `before`, which is `own` as it is written back.

    >>> print(with_own_lines("a:   1\nb:   2\n", "a: 1\nb: 2\n", "a: 1\nb: 3\n"), end="")
    a:   1
    b: 3
    """
    own_lines, old, new = (text.removesuffix("\n").split("\n") for text in (own, before, after))
    originals = {start: (end, lines) for start, end, lines in _stretches(old, own_lines)}
    lost = Counter(filter(_is_no_setting, old)) - Counter(new)
    merged: list[str] = []
    for kind, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        if kind == "equal":
            while start < end:
                stop, lines = originals.get(start, (end + 1, []))
                merged += lines if stop <= end else [old[start]]
                start = stop if stop <= end else start + 1
            continue
        at = len(merged)
        # A comment or a blank line above a new setting leads in what follows, so it stays below.
        while kind == "insert" and at and _is_no_setting(merged[at - 1]) and new[first][:1] != "#":
            at -= 1
        merged[at:at] = new[first:last]
        for line in old[start:end]:
            merged += [line] * (lost[line] > 0)
            lost[line] -= 1
    return "\n".join(merged) + "\n" * own.endswith("\n")


def _is_no_setting(line: str) -> bool:
    return line.strip()[:1] in ("", "#")


def _stretches(written: list[str], own: list[str]) -> Iterator[tuple[int, int, list[str]]]:
    """The shortest runs of `written` lines, from and to an index, with the own lines for each."""
    letters = [["".join(line.split()) for line in lines] for lines in (written, own)]
    cuts = {0: 0}
    for kind, start, end, first, last in SequenceMatcher(
        None, letters[0], letters[1], False
    ).get_opcodes():
        if kind == "equal":
            cuts |= {start + n: first + n for n in range(1, end - start + 1)}
        elif kind == "replace":
            # Lines that were only broken elsewhere end after the same letters.
            ends = enumerate(accumulate(letters[1][first:last]), first + 1)
            own_ends = {text: at for at, text in ends}
            for at, text in enumerate(accumulate(letters[0][start:end]), start + 1):
                cuts |= {at: own_ends[text]} if text in own_ends else {}
            cuts[end] = last
    cuts[len(written)] = len(own)
    for (start, first), (end, last) in pairwise(sorted(cuts.items())):
        yield start, end, own[first:last]
