"""The manual's pages on the tables and settings. `python -m schemas.writing.manual` writes them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from schemas.reading.layout.wide import has_wide_form
from schemas.references import Reference
from schemas.settings.shapes import Shape, entry_lists, settings_shape
from schemas.tables.catalogue import INPUT_TABLES, RESULT_TABLES
from schemas.tables.spec import Column, Table
from schemas.writing.descriptions import column_type, default_of, placeholder, setting_type

DOCS = Path(__file__).parents[2] / "docs"
_ORIGIN = "<!-- Written by `python -m schemas.writing.manual`. Edit the declarations, not this. -->"
_MOST_CHOICES_IN_A_CELL = 8

_CASE_INTRODUCTION = """\
A case is a folder with `case.yaml` and a file for each table, or one workbook with the same parts
as sheets. This page lists every setting and table; [Files](files.md) has the forms that they may
take. A § is a section of FINMA's *Technical description of the SST standard model reinsurance
(StandRe)*, 31 October 2022.

- An **amount** is in the SST currency, in millions unless `amounts_in` says otherwise. Losses are
  positive.
- A **fraction**, rate or share is written 0.65 or 65%.
- Any row may have a `rationale` column, and any group of settings a `rationale` key. A single
  setting takes one as `{value: 4.0, rationale: TEXT}`. It reaches the report and no calculation.
"""
_RESULTS_INTRODUCTION = """\
A run keeps each of these tables. `standre show TABLE --out DIR` prints one, and `--format csv`
gives it at full precision. An amount is in millions of the SST currency unless its column says
otherwise, and losses are positive. A § is a section of FINMA's *Technical description of the SST
standard model reinsurance (StandRe)*, 31 October 2022.
"""


def pages() -> dict[str, str]:
    """The text of each page, by its file's name."""
    case_format = [
        "# Case format",
        _ORIGIN,
        _CASE_INTRODUCTION.strip(),
        *_settings(),
        "## Tables",
        "A required table may hold its header alone.",
        _overview(INPUT_TABLES.values(), is_input=True),
        *(part for table in INPUT_TABLES.values() for part in _table(table, is_input=True)),
        *_headings(),
    ]
    results = [
        "# Result tables",
        _ORIGIN,
        _RESULTS_INTRODUCTION.strip(),
        _overview(RESULT_TABLES.values(), is_input=False),
        *(part for table in RESULT_TABLES.values() for part in _table(table, is_input=False)),
    ]
    return {
        "case-format.md": "\n\n".join(case_format) + "\n",
        "results.md": "\n\n".join(results) + "\n",
    }


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(
        "| " + " | ".join(c.replace("|", r"\|") for c in line) + " |" for line in lines
    )


def _settings() -> Iterator[str]:
    fields, treaties = settings_shape().fields, entry_lists()
    groups = {name: shape for name, shape in fields.items() if shape.fields}
    general = {name: shape for name, shape in fields.items() if name not in groups}
    yield "## Settings"
    yield (
        "A dotted name stands for nested keys of `case.yaml`. It is also the name in a workbook's "
        "sheet `settings`, and in `--set`. `NAME` is a name of your own, and `INDEX` counts a "
        "list's entries from 0. A required setting is needed wherever its group is given."
    )
    yield _settings_table(general, "", skip=treaties)
    for name, group in groups.items():
        yield f"### Settings of `{name}`"
        yield from [group.doc] if group.doc else []
        yield _settings_table(group.fields, f"{name}.")
    kinds = {
        part.fields["kind"].choices[0]: part for shape in treaties.values() for part in shape.parts
    }
    for kind, part in kinds.items():
        yield f"### A treaty of kind `{kind}`"
        yield f"An entry of {' or '.join(f'`{name}`' for name in treaties)}."
        yield _settings_table(part.fields, "")


def _settings_table(fields: Mapping[str, Shape], prefix: str, skip: Iterable[str] = ()) -> str:
    rows = [
        (
            f"`{name}`",
            setting_type(shape),
            "required" if shape.is_required else default_of(shape) and f"`{default_of(shape)}`",
            shape.doc,
        )
        for key, top in fields.items()
        for name, shape in ([(key, top)] if key in skip else _nested(prefix + key, top))
    ]
    return _markdown(("Setting", "Takes", "Default", "Meaning"), rows)


def _nested(name: str, shape: Shape) -> Iterator[tuple[str, Shape]]:
    yield name, shape
    if shape.kind in ("list", "mapping"):
        name, shape = f"{name}.{placeholder(shape)}", shape.item
    for key, child in shape.fields.items():
        yield from _nested(f"{name}.{key}", child)


def _overview(tables: Iterable[Table], is_input: bool) -> str:
    rows = [
        (
            f"[`{table.name}`](#{table.name})",
            *(["" if table.optional else "required"] if is_input else []),
            table.doc.partition(". ")[0].rstrip(".") + ".",
        )
        for table in tables
    ]
    return _markdown(("Table", *["Needed"] * is_input, "Holds"), rows)


def _table(table: Table, is_input: bool) -> Iterator[str]:
    yield f"{'###' if is_input else '##'} {table.name}"
    key = ", ".join(f"`{name}`" for name in table.key)
    wide = " It may be [wide](files.md#wide-tables)." * (is_input and has_wide_form(table))
    yield table.doc + (f" Rows are told apart by {key}." if key else "") + wide
    yield _markdown(
        ("Column", "Takes" if is_input else "Holds", "May be blank", "Meaning"),
        [(f"`{c.name}`", _takes(c), "yes" * c.optional, c.doc) for c in table.columns],
    )
    for column in table.columns:
        if len(column.choices) > _MOST_CHOICES_IN_A_CELL:
            yield f"`{column.name}` is one of: {'; '.join(column.choices)}."


def _headings() -> Iterator[str]:
    """Each list of other headings once, with the tables in which it holds."""
    tables: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for table in INPUT_TABLES.values():
        for column in (column for column in table.columns if column.headings):
            tables.setdefault((column.name, column.headings), []).append(f"`{table.name}`")
    yield "## Other headings"
    yield "These stand for a column too, in any case, spacing or punctuation."
    yield _markdown(
        ("Column", "Of", "Other headings"),
        [
            (f"`{name}`", ", ".join(names), "; ".join(headings))
            for (name, headings), names in sorted(tables.items())
        ],
    )


def _takes(column: Column) -> str:
    if len(column.choices) > _MOST_CHOICES_IN_A_CELL:
        return "see below"
    if column.refers_to:
        return "a name from " + " or ".join(map(_definition, column.refers_to))
    return ", ".join(f"`{choice}`" for choice in column.choices) or column_type(column)


def _definition(reference: Reference) -> str:
    name = reference.defined_in
    return f"[`{name}`](#{name})" if reference.column else f"`{name}`"


if __name__ == "__main__":
    for file, text in pages().items():
        (DOCS / file).write_text(text, encoding="utf-8", newline="\n")
