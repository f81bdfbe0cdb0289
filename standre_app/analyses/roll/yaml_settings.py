"""Editing the settings of `case.yaml`, with its comments and layout kept."""

import copy
import io
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import YAMLError
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from schemas.reading.spelling import match, tidy, unspaced
from standre.errors import InputError
from standre_app.analyses.roll.own_lines import with_own_lines
from standre_app.analyses.roll.years import Move, Succession, a_year_on

_LINE_WIDTH = 100_000


def moved_yaml(text: str, move: Move) -> str:
    """The text of next year's `case.yaml`."""
    return edited_yaml(text, lambda root: apply(root, move))


def edited_yaml(text: str, edit: Callable[[Any], None]) -> str:
    """The text after `edit` has changed its document. Lines that it does not touch stay."""
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, _LINE_WIDTH
    indent, offset = _indents(text)
    yaml.indent(mapping=indent, sequence=offset + 2, offset=offset)
    try:
        root = yaml.load(text)
    except YAMLError as error:
        raise InputError(f"it cannot be edited as YAML: {error}") from None
    before, after = io.StringIO(), io.StringIO()
    yaml.dump(yaml.load(text), before)
    edit(root)
    yaml.dump(root, after)
    merged = with_own_lines(text, before.getvalue(), after.getvalue())
    with suppress(YAMLError):
        if yaml.load(merged) == yaml.load(after.getvalue()):
            return merged
    return after.getvalue()


def put_setting(root: Any, path: Sequence[str | int], value: str | None, rationale: str) -> None:
    """Give a setting its `value`, which is in YAML, and its rationale. None leaves that alone."""
    holder, given = _holder(root, path), CommentedMap()
    if value is not None:
        reader = YAML()
        reader.preserve_quotes = True
        given["value"] = reader.load(value)
    given["rationale"] = DoubleQuotedScalarString(rationale)
    given.fa.set_flow_style()
    if isinstance(last := path[-1], int):
        if isinstance(terms := given.get("value"), dict):
            given = CommentedMap([*terms.items(), ("rationale", given["rationale"])])
        holder[last : last + 1] = [given]
    else:
        holder[_key(holder, last)] = given


def remove_setting(root: Any, path: Sequence[str | int], comment: str) -> None:
    """What is gone has no place for a rationale, so a comment above its section tells of it."""
    holder, last = _holder(root, path), path[-1]
    if isinstance(last, int):
        del holder[last]
    else:
        holder.pop(_key(holder, last), None)
    section = _key(root, str(path[0]))
    root.yaml_set_comment_before_after_key(
        section if section in root else next(iter(root)), before=comment
    )


def _holder(root: Any, path: Sequence[str | int]) -> Any:
    """The mapping or list in which the end of `path` stands. It is made if it is not there."""
    holder = root
    for step, following in pairwise(path):
        if isinstance(step, str) and _get(holder, step) is None:
            _put(holder, step, CommentedSeq() if isinstance(following, int) else CommentedMap())
        holder = _get(holder, step) if isinstance(step, str) else holder[step]
    return holder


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


def _key(section: Any, name: str) -> Any:
    """The key that stands for `name`, as the file spells it."""
    keys = {tidy(str(each)): each for each in section}
    return keys.get(name if name in keys else match(name, keys) or "", name)


def _slot(section: Any, name: str) -> tuple[Any, str]:
    """Where a setting's value stands: under any spelling, and perhaps beside its rationale."""
    key = _key(section, name)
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
