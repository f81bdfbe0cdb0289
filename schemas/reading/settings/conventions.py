"""The settings that say how the tables are written, taken before the settings are validated."""

import re
from collections.abc import Iterator
from contextlib import suppress

from schemas.reading.conventions import Conventions
from schemas.reading.files.cells import quoted
from schemas.reading.layout.headings import RATIONALE
from schemas.reading.settings.model import peek, unit_of
from schemas.reading.settings.nodes import Node, fault
from schemas.reading.spelling import advice, fold, folded_code, label, match
from schemas.reading.values.triangles.form import TO_LOCATE
from schemas.settings.files import UNREAD, codec_of
from schemas.settings.shapes import entry_lists
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.labels import ANY_LOB, ANY_REGION, CONTRACT_TYPE
from standre.errors import Finding

_CODES = {
    "lines": ("lob", ANY_LOB.choices),
    "regions": ("region", ANY_REGION.choices),
    "contract_types": ("contract_type", CONTRACT_TYPE.choices),
}


def conventions_of(root: Node, current_year: int | None, findings: list[Finding]) -> Conventions:
    """An entry of `vocabulary` that stands for nothing of ours is refused in `findings`."""
    codes = {
        column: {
            folded_code(own): meant for own, meant in _vocabulary(root, name, choices, findings)
        }
        for name, (column, choices) in _CODES.items()
    }
    return Conventions(
        unit_of(root),
        peek(root, "decimal_mark") or None,
        current_year,
        peek(root, "sst_currency").strip().upper(),
        _known_code_page(peek(root, "code_page")),
        peek(root, "rate_compounding") or "annual",
        {fold(own): meant for own, meant in _vocabulary(root, "headings", _columns(), findings)},
        codes,
    )


def code_page_in(case_yaml: bytes) -> str:
    """The code page that `case.yaml` names, in which it may itself be written."""
    named = re.search(rb"(?im)^code[_ -]?page *:\s*(?:{?\s*value: *)?[\"']?([\w-]+)", case_yaml)
    return _known_code_page(named[1].decode()) if named else ""


def _known_code_page(name: str) -> str:
    with suppress(ValueError):
        return codec_of(name)
    return ""


def _columns() -> tuple[str, ...]:
    """All that a heading can stand for."""
    tables = {t.name: [c.name for c in t.columns] for t in (*INPUT_TABLES.values(), TO_LOCATE)}
    tables |= {name: list(shape.fields) for name, shape in entry_lists().items()}
    tables["triangles"] += ["incremental"]
    names = [
        (table, name) for table, columns in tables.items() for name in (*columns, RATIONALE, UNREAD)
    ]
    return (*dict.fromkeys(name for _, name in names), *map(".".join, names))


def _vocabulary(
    root: Node, name: str, choices: tuple[str, ...], findings: list[Finding]
) -> Iterator[tuple[str, str]]:
    node = root
    for key in ("vocabulary", name):
        if not isinstance(node.value, dict) or not (found := match(key, node.value)):
            return
        node = node.value[found]
    for own, entry in node.value.items() if isinstance(node.value, dict) else ():
        if not isinstance(entry.value, str):
            continue  # The settings' own reader refuses it.
        if meant := label(entry.value, choices, remarks=name == "lines"):
            yield own, meant
        else:
            message = f"{quoted(entry.value)} is none of ours. {advice(entry.value, choices)}"
            findings.append(fault(message, entry.file, entry.row, f"vocabulary.{name}.{own}"))
