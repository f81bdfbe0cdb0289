"""What goes into a cache key, and how two keys differ."""

import platform
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from typing import Any

from flows.runner.code import Code
from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS
from schemas.settings.view import by_treaty_name, declared, flatten
from standre.prescribed.load import prescribed
from tasks.pipeline import digests
from tasks.pipeline.records import Basis
from tasks.pipeline.step import Step

NUMERICAL = ("numpy", "scipy", "numba", "pandas")
PRESCRIBED = "prescribed figures"
_NAMED_AT_MOST = 6


def step_basis(step: Step, settings: Settings, contents: Mapping[str, str], code: Code) -> Basis:
    """The basis of a step, with those of its tables whose `contents` are known."""
    return Basis(
        reads={name: contents[name] for name in step.reads if name in contents},
        settings=by_treaty_name(flatten(declared(settings, step.settings))),
        code={
            module: digest
            for each in (step, *step.reruns)
            for module, digest in reached(each.function.__module__, settings, code).items()
        },
        versions=versions(*NUMERICAL),
    )


def reached(module: str, settings: Settings, code: Code) -> dict[str, str]:
    return code.reached_from(module) | {PRESCRIBED: figures(settings.edition)}


@cache
def figures(edition: int) -> str:
    # Not as JSON with sorted keys: the order of FINMA's segments is that of its matrices.
    return digests.of_bytes(repr(asdict(prescribed(edition))).encode())[:16]


@cache
def versions(*libraries: str) -> dict[str, str]:
    """Python is among them, since its built-in sum rounds differently from release to release."""
    python = ".".join(platform.python_version_tuple()[:2])
    return {"python": python} | {name: version(name) for name in libraries}


def changes(before: Basis, now: Basis) -> list[str]:
    """What differs, in words. Tables that `now` does not know yet are passed over."""
    tables = [name for name, content in now.reads.items() if before.reads.get(name) != content]
    code = _differing(before.code, now.code)
    # A module joins or leaves only because another was edited, which is the one to name.
    edited = [name for name in code if name in before.code and name in now.code]
    groups = {
        "table": tables,
        "setting": changed_settings(before.settings, now.settings),
        "code": edited or code,
        "version of": _differing(before.versions, now.versions),
    }
    return [f"{kind} {_listed(names)}" for kind, names in groups.items() if names]


def changed_settings(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """Each with its old and new value. A treaty that comes or goes is named without its terms.

    >>> old = {"retrocession": [], "ie2.cap": 9}
    >>> new = {"retrocession.XL.name": "XL", "retrocession.XL.cover": 5, "ie2.cap": 8}
    >>> changed_settings(old, new)
    ['retrocession.XL (added)', 'ie2.cap (9 -> 8)']
    >>> changed_settings(new, old)
    ['retrocession.XL (removed)', 'ie2.cap (8 -> 9)']
    """
    names = _differing(before, now)
    treaties = {
        name.removesuffix(".name"): "added" if name in now else "removed"
        for name in names
        if name.partition(".")[0] in TREATY_LISTS and name.endswith(".name")
    }
    their_terms = tuple(f"{treaty}." for treaty in treaties)
    their_lists = {treaty.partition(".")[0] for treaty in treaties}
    return [f"{treaty} ({what})" for treaty, what in treaties.items()] + [
        f"{name} ({_shown(before, name)} -> {_shown(now, name)})"
        for name in names
        if name not in their_lists and not name.startswith(their_terms)
    ]


def _differing(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [name for name in {**before, **now} if _shown(before, name) != _shown(now, name)]


def _shown(values: Mapping[str, Any], name: str) -> str:
    return repr(values[name]) if name in values else "absent"


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    more = len(names) - _NAMED_AT_MOST
    return ", ".join(names[:_NAMED_AT_MOST]) + (f" and {more} more" if more > 0 else "")
