import pytest

from schemas.settings.shapes import settings_shape
from schemas.tables.catalogue import INPUT_TABLES
from schemas.writing.manual import DOCS, pages


@pytest.mark.parametrize("page", ["case-format.md", "results.md"])
def test_the_committed_page_is_current(page):
    is_current = (DOCS / page).read_text("utf-8") == pages()[page]
    assert is_current, "run `python -m schemas.writing.manual`"


def names(shape):
    for part in shape.parts:
        yield from names(part)
    for name, child in shape.fields.items():
        yield name
        yield from names(child)


def test_every_setting_and_column_is_described():
    page = pages()["case-format.md"]
    columns = {column.name for table in INPUT_TABLES.values() for column in table.columns}
    assert [name for name in (*names(settings_shape()), *columns) if f"{name}`" not in page] == []
