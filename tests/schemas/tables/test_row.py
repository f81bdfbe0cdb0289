import math
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from schemas.tables import columns
from schemas.tables.results.aggregation import DistributionRow
from schemas.tables.row import Row


class LossRow(Row, table="losses", key=("event",)):
    """Losses
    by event."""

    event = columns.text("Its name.")
    amount = columns.amount("Its size.", optional=True)


def test_the_table_derives_from_the_class_and_a_subclass_adds_to_it():
    class DatedLossRow(LossRow, table="dated_losses"):
        """With a year."""

        year = columns.year("When.")

    assert (LossRow.TABLE.name, LossRow.TABLE.doc) == ("losses", "Losses by event.")
    assert LossRow.TABLE.columns == (LossRow.event, LossRow.amount)
    assert [column.name for column in DatedLossRow.TABLE.columns] == ["event", "amount", "year"]
    assert DatedLossRow.TABLE.key == ("event",)


def test_a_key_must_name_columns():
    with pytest.raises(ValueError, match="evnt"):

        class Misspelt(LossRow, table="misspelt", key=("evnt",)):
            pass


def test_a_column_may_have_a_name_that_is_no_identifier():
    (row,) = DistributionRow.all_in(pd.DataFrame({"x": [-3.0], "F(x)": [0.5]}))
    assert (row.cdf, row.as_dict()) == (0.5, {"x": -3.0, "F(x)": 0.5})


def test_a_column_that_an_older_run_lacks_is_blank():
    (row,) = LossRow.all_in(pd.DataFrame({"event": ["hail"]}))
    assert (row.event, math.isnan(row.amount)) == ("hail", True)


def test_mypy_refuses_a_misspelt_column_and_a_wrong_type(tmp_path):
    pytest.importorskip("mypy")
    source = (
        "from schemas.tables.results.aggregation import RiskRow\n"
        "from tasks.pipeline.step import Inputs\n"
        "def f(inputs: Inputs) -> float: return inputs.rows(RiskRow)[0].es\n"
        "def g(inputs: Inputs) -> float: return inputs.rows(RiskRow)[0].shortfall\n"
        "def h(inputs: Inputs) -> float: return inputs.rows(RiskRow)[0].scope\n"
    )
    # Without the libraries' types, which take most of a minute to read.
    quick = ["--config-file=", "--no-site-packages", "--follow-imports=silent"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *quick, "--cache-dir", tmp_path, "-c", source],
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
        check=False,
    )
    misspelt, mistyped = (line for line in done.stdout.splitlines() if "error:" in line)
    assert '4: error: "RiskRow" has no attribute "shortfall"' in misspelt
    assert '5: error: Incompatible return value type (got "str"' in mistyped
