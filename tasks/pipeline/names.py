"""Refusing a name that the user mistyped."""

from collections.abc import Collection
from difflib import get_close_matches

from standre.errors import InputError


def unknown(kind: str, name: str, known: Collection[str]) -> InputError:
    """The refusal, with the nearest names, or with all of them if none is near.

    >>> print(unknown("table", "risks", ["risk", "treaties"]))
    There is no table 'risks'. Did you mean risk?
    """
    near = get_close_matches(name, known) or [each for each in known if name and name in each]
    hint = f"Did you mean {' or '.join(near)}?" if near else f"There are: {', '.join(known)}."
    return InputError(f"There is no {kind} {name!r}. {hint}")
