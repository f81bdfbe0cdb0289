"""Living beside a user's own `flows`, `tasks` and `schemas`.

Ours are namespace packages, so they merge with a user's folders of the same names. Even so, a
user's `tasks.py`, `tasks/__init__.py` or `tasks/steps.py` hides what we need. This module imports
nothing of ours, so it works then too.
"""

import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from pkgutil import iter_modules

SHARED_NAMES = ("flows", "tasks", "schemas")
_ROOT = Path(__file__).resolve().parents[1]
# Nothing of ours imports it, so a user's module of this name is no loss.
_NOT_NEEDED = {"flows.cli"}


def refuse_if_hidden() -> None:
    """For the library, which shares its process with the user's code and must not displace it."""
    for package in SHARED_NAMES:
        for name, theirs in _hidden(package):
            raise ImportError(
                f"Your {theirs} hides standre's own module {name}. Rename it; or, if it is an "
                "__init__.py that you can do without, delete it, and your folder is then shared "
                "with standre's. The command `standre` works as things are.",
                name=name,
            )


def prefer_our_modules() -> None:
    """For the command, whose process runs none of the user's code."""
    for package in SHARED_NAMES:
        if package not in sys.modules and any(_hidden(package)):
            spec = ModuleSpec(package, loader=None, is_package=True)
            spec.submodule_search_locations = [str(_ROOT / package)]
            sys.modules[package] = module_from_spec(spec)


def _hidden(package: str) -> Iterator[tuple[str, str]]:
    """Each module of ours in `package` that an import would miss, with the file in its way."""
    spec = find_spec(package)
    if spec is None:
        return
    if spec.origin:
        yield package, spec.origin
        return
    ours = _ROOT / package
    folders = list(spec.submodule_search_locations or ())
    if all(Path(folder).resolve() == ours for folder in folders):
        return
    for module in iter_modules([str(ours)], prefix=f"{package}."):
        found = PathFinder.find_spec(module.name, folders)
        if module.name in _NOT_NEEDED or not (found and found.origin):
            continue
        if not Path(found.origin).resolve().is_relative_to(ours):
            yield module.name, found.origin
