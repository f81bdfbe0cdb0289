from pathlib import Path

import pytest

from schemas.reading import limits

LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        pytest.param(LAUGHS, "100,000 values", id="aliases of aliases"),
        pytest.param("a: " + "[" * 50_000, "20 levels", id="nesting"),
        pytest.param("a: &a 1\nb: [" + "*a, " * 2000 + "]", "1,000 aliases", id="aliases"),
        pytest.param("#" * 1_000_001, "1,000,000 bytes", id="size"),
    ],
)
def test_settings_past_a_limit_are_refused(folder, text, limit):
    assert f"more than the limit of {limit}" in folder.add_settings(text).refusal()


def test_a_file_that_is_too_large_is_refused_unread(folder):
    with (folder.path / "fx_rates.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "limit of 500,000,000 bytes" in folder.refusal()


def test_too_many_rows_or_columns_are_refused(folder):
    folder.write("fx_rates.csv", "currency,rate" + "\n" * (limits.ROWS + 1))
    assert "limit of 5,000,000 rows" in folder.refusal()
    folder.write("fx_rates.csv", "currency,rate" + "," * limits.COLUMNS)
    assert "limit of 1,000 columns" in folder.refusal()


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[3] / "docs" / "files.md").read_text("utf-8")
    table = page.partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper() and name != "MEGABYTE":
            stated = f"{limit // limits.MEGABYTE} MB" if name.endswith("BYTES") else f"{limit:,}"
            assert f"| {stated} |" in table, name
