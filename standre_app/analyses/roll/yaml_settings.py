"""Moving the settings of `case.yaml`, with its comments and layout kept."""

import copy
import io
import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap
from ruamel.yaml.error import YAMLError

from schemas.reading.spelling import match, tidy, unspaced
from standre.errors import InputError
from standre_app.analyses.roll.years import Move, Succession, a_year_on

_LINE_WIDTH = 100_000


def moved_yaml(text: str, move: Move) -> str:
    """The text of next year's `case.yaml`."""
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, _LINE_WIDTH
    indent, offset = _indents(text)
    yaml.indent(mapping=indent, sequence=offset + 2, offset=offset)
    try:
        root = yaml.load(text)
    except YAMLError as error:
        raise InputError(f"it cannot be edited as YAML: {error}") from None
    apply(root, move)
    written = io.StringIO()
    yaml.dump(root, written)
    return written.getvalue()


def apply(root: Any, move: Move) -> None:
    """Edit settings in place: a YAML document, or the plain dictionary of a model."""
    _put(root, "current_year", move.year)
    if move.period_end is not None:
        ie1 = _get(root, "ie1")
        period = _get(ie1, "observation_period")
        if isinstance(period, list):
            period[1] = move.period_end + 1
        else:
            first, separator, last = str(period).rpartition(";")
            _put(ie1, "observation_period", first + separator + a_year_on(last))
    if move.retro_years:
        _rename(_get(root, "retro_years"), move.retro_years)
    for side, successions in move.treaties.items():
        if successions:
            _renew(_get(root, side), successions)
    if move.commissions:
        _hand_on(_get(_get(root, "result"), "commissions"), move.commissions)
    if not isinstance(_get(root, "gate"), dict):
        _put(root, "gate", CommentedMap())
    for name, value in move.gate.items():
        _put(_get(root, "gate"), name, value)


def _indents(text: str) -> tuple[int, int]:
    """How far the file indents a mapping, and the dash of a list."""
    nested = re.findall(r"(?m)^\w[^\n:]*: *(?:#.*)?\n(?: *(?:#.*)?\n)*( *)(-?)", text)
    indent = next((len(spaces) for spaces, dash in nested if spaces and not dash), 2)
    return indent, next((len(spaces) for spaces, dash in nested if dash), 0)


def _slot(section: Any, name: str) -> tuple[Any, str]:
    """Where a setting's value stands: under any spelling, and perhaps beside its rationale."""
    key = match(name, [str(each) for each in section]) or name
    inner = section.get(key)
    if isinstance(inner, dict) and (own := match("value", [str(each) for each in inner])):
        return inner, own
    return section, key


def _get(section: Any, name: str) -> Any:
    holder, key = _slot(section, name)
    return holder.get(key)


def _put(section: Any, name: str, value: Any) -> None:
    holder, key = _slot(section, name)
    if value is None:
        holder.pop(key, None)
    else:
        holder[key] = value


def _rename(node: Any, renamed: Mapping[str, str]) -> Any:
    """Give each retro year its new name, wherever it is a key or a value under `node`."""
    if isinstance(node, list):
        for at, item in enumerate(node):
            if (new := _rename(item, renamed)) is not item:
                node[at] = new
    elif isinstance(node, dict):
        entries = [(key, _rename(key, renamed), _rename(node[key], renamed)) for key in list(node)]
        comments = node.ca.items if isinstance(node, CommentedMap) else {}
        moved = {new: comments[key] for key, new, _ in entries if key in comments}
        for key, _, _ in entries:
            del node[key]
        for _, new, value in entries:
            node[new] = value
        comments.clear()
        comments.update(moved)
    elif isinstance(node, str | int) and tidy(str(node)) in renamed:
        return _like(node, renamed[tidy(str(node))])
    return node


def _hand_on(by_treaty: Any, heirs: Mapping[str, list[str]]) -> None:
    """Give each treaty's entry, with its comment, to the treaties that take its terms."""
    entries = list(by_treaty.items())
    comments = by_treaty.ca.items if isinstance(by_treaty, CommentedMap) else {}
    old_comments = dict(comments)
    for key, _ in entries:
        del by_treaty[key]
    comments.clear()
    names = {unspaced(name): new for name, new in heirs.items()}
    for key, value in entries:
        successors = names.get(unspaced(tidy(str(key))), [key])
        for name in successors:
            by_treaty[name] = copy.deepcopy(value)
        if successors and key in old_comments:
            comments[successors[-1]] = old_comments[key]


def _like(old: Any, name: str) -> Any:
    """A name that was written as a number stays one, and so gets no quotation marks."""
    return int(name) if isinstance(old, int) and name.isdecimal() else name


def _renew(treaties: Any, successions: list[Succession]) -> None:
    before = [copy.deepcopy(dict(treaty.items())) for treaty in treaties]
    for each in successions:
        if each.source is None:
            continue
        if each.position is None:
            treaties.append(CommentedMap())
        treaty, terms = (
            treaties[-1 if each.position is None else each.position],
            before[each.source],
        )
        if each.position != each.source:
            for key in [key for key in treaty if key not in terms and key != "rationale"]:
                del treaty[key]
            for key, value in terms.items():
                if treaty.get(key) != value:
                    treaty[key] = copy.deepcopy(value)
        _put(treaty, "name", each.name)
        _put(treaty, "retro_year", _like(_get(treaty, "retro_year"), each.retro_year))
    expired = [each.position for each in successions if each.source is None]
    for position in sorted((at for at in expired if at is not None), reverse=True):
        del treaties[position]
