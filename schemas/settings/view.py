"""The part of the settings that a step has declared."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS

# Ends the path of a setting that matters on the netgross basis alone.
IF_NETGROSS = " if netgross"
# Asking pydantic whether a value is a model is slow, and most values are of these types.
_PLAIN = {str, float, int, bool, type(None)}


def declared(settings: Settings, paths: Iterable[str]) -> Settings:
    """A copy with only the dotted `paths`; reading any other setting raises AttributeError.

    A `*` stands for every name in a mapping, as in `ie1.segments.*.threshold`; a path that ends in
    `*` keeps the names alone. One that ends in `IF_NETGROSS` is left out on the gross basis.
    """
    kept = (
        path.removesuffix(IF_NETGROSS)
        for path in paths
        if not path.endswith(IF_NETGROSS) or settings.ie1.basis == "netgross"
    )
    view: Settings = _keep(settings, [path.split(".") for path in kept])
    return view


def by_treaty_name(flat: dict[str, Any]) -> dict[str, Any]:
    """Flattened settings, with each treaty under its name in place of its position.

    >>> by_treaty_name({"inward.0.name": "QS", "inward.0.share": 0.5})
    {'inward.QS.name': 'QS', 'inward.QS.share': 0.5}
    """

    def renamed(path: str) -> str:
        side, position, *rest = [*path.split(".", 2), ""]
        name = flat.get(f"{side}.{position}.name") if side in TREATY_LISTS else None
        return path if name is None else f"{side}.{name}.{rest[0]}"

    return {renamed(path): value for path, value in flat.items()}


def flatten(value: Any, prefix: str = "") -> dict[str, Any]:
    """Settings, or a view of them, as dotted names and plain values.

    >>> flatten({"ie1": {"observation_period": (2015, 2025), "segments": {}}})
    {'ie1.observation_period.0': 2015, 'ie1.observation_period.1': 2025, 'ie1.segments': []}
    """
    flat: dict[str, Any] = {}
    _add_leaves(flat, value, prefix)
    return flat


def _add_leaves(flat: dict[str, Any], value: Any, name: str) -> None:
    if isinstance(value, tuple | list):
        value = dict(enumerate(value))
    elif type(value) not in _PLAIN and isinstance(value, BaseModel):
        value = vars(value)
    if not isinstance(value, dict):
        flat[name] = value
    elif value:
        for key, child in value.items():
            _add_leaves(flat, child, f"{name}.{key}" if name else str(key))
    elif name:
        flat[name] = []


def _keep(value: Any, paths: list[list[str]]) -> Any:
    if value is None or [] in paths:
        return value
    if isinstance(value, dict):
        rest = [path[1:] for path in paths if path[1:]]
        return {name: _keep(child, rest) for name, child in value.items()}
    view = value.model_copy()
    vars(view).clear()
    for name in dict.fromkeys(path[0] for path in paths):
        rest = [path[1:] for path in paths if path[0] == name]
        vars(view)[name] = _keep(getattr(value, name), rest)
    return view
