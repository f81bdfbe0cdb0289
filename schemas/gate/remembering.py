"""Sparing Great Expectations work that it repeats, which is over half of a validation's time.

It converts an expectation to its configuration and back for each argument that it looks up, over a
hundred times in all, and works out the id of the same column again for each metric. None of these
changes during a validation, so the first answer serves.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

# The releases of which that is known. Any other is left as it is, and is only slower.
KNOWN_RELEASES = ("1.25.",)


@contextmanager
def remembering() -> Iterator[None]:
    """Around a validation, by one thread at a time. Other threads see no difference."""
    from great_expectations import __version__

    if not __version__.startswith(KNOWN_RELEASES):
        yield
        return
    from great_expectations.core.id_dict import IDDict
    from great_expectations.expectations.expectation import Expectation
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    with (
        _remembered(Expectation, "configuration", id),
        _remembered(ExpectationConfiguration, "to_domain_obj", id),
        _remembered(IDDict, "to_id", _texts),
    ):
        yield


@contextmanager
def _remembered(owner: type, name: str, key_of: Callable[[Any], Hashable]) -> Iterator[None]:
    """Meanwhile a method or property is computed once for each key, unless that is None."""
    original, thread = vars(owner)[name], threading.get_ident()
    is_property = isinstance(original, property)
    compute = original.fget if is_property else original
    # Each object is kept beside its answer, so that no other can take its `id`.
    known: dict[Hashable, tuple[Any, Any]] = {}

    def answer(instance: Any, *args: Any, **kwargs: Any) -> Any:
        if args or kwargs or threading.get_ident() != thread or (key := key_of(instance)) is None:
            return compute(instance, *args, **kwargs)
        if key not in known:
            known[key] = instance, compute(instance)
        return known[key][1]

    setattr(owner, name, property(answer) if is_property else answer)
    try:
        yield
    finally:
        setattr(owner, name, original)


def _texts(arguments: dict[str, Any]) -> Hashable:
    """Only texts make a safe key: 1, 1.0 and True are equal, and have different ids."""
    are_texts = all(value is None or type(value) is str for value in arguments.values())
    return (type(arguments), *arguments.items()) if are_texts else None
