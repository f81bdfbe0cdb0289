"""What a release offered stays. interface.txt has a line for each promise, and only grows."""

import dataclasses
import inspect
from pathlib import Path

import typer.main

import standre
from schemas.settings.shapes import settings_shape
from schemas.tables.catalogue import TABLES
from standre_app.cli import app
from tasks.steps import STEPS

PROMISED = Path(__file__).with_name("interface.txt")
RESULTS = {"Chart", "Comparison", "Diff", "Pack", "Results", "Risk", "Sensitivity", "Verification"}
# A user gets these, and does not make them, so their arguments are no promise.
MADE_BY_US = {*RESULTS, "Case", "Decision", "Run", "Workbench", "DamageError", "ServerError"}
WITH_MEMBERS = {*RESULTS, "Case", "Decision", "Run", "Workbench", "GenPareto", "Watcher"}


def parameters(name, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        place = "by keyword" if each.kind is each.KEYWORD_ONLY else f"at {position}"
        value = "a function" if inspect.isfunction(each.default) else repr(each.default)
        default = "" if each.default is each.empty else f" = {value}"
        yield f"{name}: {each.name} {place}{default}"


def members(name, owner):
    for field in dataclasses.fields(owner) if owner.__name__ in RESULTS else ():
        yield f"{name}.{field.name}"
    for attribute, member in vars(owner).items():
        if not attribute.startswith("_"):
            yield f"{name}.{attribute}"
            yield from parameters(f"{name}.{attribute}", member) if callable(member) else ()


def library():
    for name in standre.__all__:
        exported = getattr(standre, name)
        yield f"standre.{name}"
        if name not in MADE_BY_US:
            yield from parameters(f"standre.{name}", exported)
        if name in WITH_MEMBERS:
            yield from members(f"standre.{name}", exported)
    fit = standre.cl_bf([[1, 2], [1, 3], [1, float("nan")]])
    yield from (f"standre.cl_bf().{name}" for name in dir(fit) if not name.startswith("_"))


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            for spelling in parameter.opts:
                yield f"command {name} {spelling}{' (required)' * parameter.required}"


def flows():
    from flows.sst import quality_gate, sst_run

    for flow in (quality_gate, sst_run):
        yield from parameters(f"flow {flow.name}", flow.fn)
    yield from (f"step {step.name}" for step in STEPS)


def settings(shape, prefix=""):
    for name, field in shape.fields.items():
        yield f"setting {prefix}{name}"
        yield from settings(field, f"{prefix}{name}.")
    for part in shape.parts if not shape.fields else ():
        yield from settings(part, prefix)


def offered():
    tables = (f"table {t.name}: {', '.join(t.key)}" for t in TABLES.values())
    columns = (f"column {t.name}.{c.name}" for t in TABLES.values() for c in t.columns)
    return {*library(), *commands(), *flows(), *settings(settings_shape()), *tables, *columns}


def test_all_that_was_promised_is_offered_and_all_that_is_offered_is_pinned():
    promised, now = set(PROMISED.read_text(encoding="utf-8").splitlines()), offered()
    assert sorted(promised - now) == [], "this breaks a promise; see docs/compatibility.md"
    assert sorted(now - promised) == [], "pin these: python -m tests.promises.test_interface"


if __name__ == "__main__":
    pinned = set(PROMISED.read_text(encoding="utf-8").splitlines()) | offered()
    lines = "".join(f"{line}\n" for line in sorted(pinned))
    PROMISED.write_text(lines, encoding="utf-8", newline="\n")
