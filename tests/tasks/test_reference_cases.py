from pathlib import Path

import pandas as pd
import pytest

from schemas.tables.catalogue import TABLES

EXPECTED = Path(__file__).parents[1] / "cases" / "expected"
SAMPLED = {"risk": "es", "sst_input": "value"}


@pytest.mark.parametrize("name", ["simple", "tower", "worked"])
def test_a_reference_case_gives_the_tables_of_the_separate_calculation(calculate, name):
    calculation = calculate(name)
    for path in sorted((EXPECTED / name).iterdir()):
        key = list(TABLES[path.stem].key)
        expected, actual = pd.read_csv(path).set_index(key), calculation[path.stem].set_index(key)
        if path.stem == "ie_scenarios":
            actual = actual[actual["in_scope"]]
        if path.stem in SAMPLED:
            expected = expected[[SAMPLED[path.stem]]]
        else:
            assert sorted(actual.index) == sorted(expected.index), path.stem
        assert actual.loc[expected.index, expected.columns].to_numpy() == pytest.approx(
            expected.to_numpy(), rel=5e-3 if path.stem in SAMPLED else 1e-6
        ), path.stem
