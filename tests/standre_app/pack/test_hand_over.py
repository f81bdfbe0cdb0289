import numpy as np
import openpyxl
import pandas as pd
import pytest

from standre_app.pack.hand_over import noise_of_each_form, write_simulations
from tasks.report.contents import Contents

pytestmark = pytest.mark.xdist_group("pack")


def block(book, name):
    return pd.DataFrame(book[name].iter_rows(6, values_only=True)).dropna(how="all", axis=1)


def test_a_million_simulations_have_a_mean_of_0_and_the_es(packed, tmp_path):
    contents = Contents(packed("example")[0])
    write_simulations(contents.distribution, 1_000_000, tmp_path / "file.csv")
    table = pd.read_csv(tmp_path / "file.csv")
    results = np.sort(table["simulation"].to_numpy())
    assert table.shape == (1_000_000, 1)
    assert results.mean() == pytest.approx(0, abs=1e-8)
    assert -results[:10_000].mean() == pytest.approx(contents.risk["total"].es, rel=1e-9)


def test_each_keyword_of_the_tool_has_its_block(packed):
    run, folder = packed("example")
    book, contents = openpyxl.load_workbook(folder / "sst-input.xlsx"), Contents(run)
    assert dict(block(book, "Single figures")[[0, 1]].to_numpy()) == pytest.approx(
        {
            "expectedInsuranceResult": contents.sst_input["expected_result"],
            "MVM_NonLife": contents.sst_input["mvm"],
            "CYrisk": contents.risk["CY"].es,
            "PYrisk": contents.risk["PY"].es,
        }
    )
    simulations = pd.read_csv(folder / "nonlife-simulations.csv")["simulation"]
    assert list(block(book, "nonlifeSimulation")[0]) == pytest.approx(list(simulations))
    flows = block(book, "instrumentLiability")
    assert list(flows[2]) == pytest.approx(list(contents["cash_flows"]["amount"]))

    x, cumulative = block(book, "nonlifeCDF").to_numpy().T
    assert (np.diff(x) > 0).all()
    assert (cumulative[0], cumulative[-1]) == (1e-4, 1)
    assert x @ np.diff(cumulative, prepend=0) == pytest.approx(0, abs=1e-8)
    in_tail = np.diff(np.minimum(cumulative, 0.01), prepend=0)
    assert -x @ in_tail / 0.01 == pytest.approx(contents.risk["total"].es, rel=1e-9)

    sections = [[int(n) for n in name.split()[0].split(".")] for name in book.sheetnames[5:]]
    assert sections == sorted(sections)
    assert {section[0] for section in sections} == {3, 5, 6, 7, 8}
    whole = book["8.1 distribution"]
    assert whole["B6"].value < 1e-6
    assert "E+" in whole["B6"].number_format


def test_pooling_the_far_tail_lowers_the_noise_and_simulations_have_none(packed):
    distribution = Contents(packed("example")[0]).distribution
    simulations, pooled, whole = noise_of_each_form(distribution, 1_000_000)
    assert simulations.standard_error == 0 < pooled.standard_error < whole.standard_error
    assert pooled.high - pooled.low == pytest.approx(2 * 2.326 * pooled.standard_error, rel=0.15)
