import ast
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.reference.__main__ import main
from tests.reference.case import CASES, Case

SAMPLED = {"risk": "es", "sst_input": "value"}


def read(path):
    table = pd.read_csv(path)
    return table.set_index([name for name in table if name == "year" or table[name].dtype == "str"])


@pytest.mark.slow
@pytest.mark.parametrize("case", ["simple", "tower", "worked"])
def test_the_command_writes_the_stored_figures_again(case, tmp_path):
    main([case, "--years", "500000", "--out", str(tmp_path)])
    stored_files = sorted((CASES / "expected" / case).iterdir())
    assert {path.name for path in (tmp_path / case).iterdir()} == {p.name for p in stored_files}
    for path in stored_files:
        stored, again = read(path), read(tmp_path / case / path.name)
        if column := SAMPLED.get(path.stem):
            again = again.loc[stored.index]
            error = np.hypot(again[f"{column}_se"], stored.get(f"{column}_se", 0))
            assert (error < 0.02 * stored[column]).all()
            assert (abs(again[column] - stored[column]) < 3 * error).all(), path.stem
        else:
            pd.testing.assert_frame_equal(
                again.sort_index(), stored.sort_index(), check_dtype=False, rtol=1e-8, atol=0
            )


def test_it_imports_nothing_of_the_product():
    imported = set()
    for path in Path(__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
            elif isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
    assert "numpy" in imported
    assert not imported & {"standre", "schemas", "tasks", "flows", "standre_app"}


def test_a_term_that_it_does_not_know_is_refused(tmp_path):
    case = shutil.copytree(CASES / "tower", tmp_path / "case")
    text = (case / "case.yaml").read_text("utf-8")
    (case / "case.yaml").write_text(text + "  prior_losses: 5\n", "utf-8")
    with pytest.raises(NotImplementedError, match="retrocession: prior_losses"):
        Case(case)
