import re
from itertools import product

import numpy as np
import pytest

from standre.prescribed.load import editions, prescribed
from standre.prescribed.segments import StandReSegment, lines, prescribed_correlations

FIGURES = prescribed()


@pytest.fixture(scope="module")
def standard(shared):
    return (shared / "spec" / "finma-standre-2022.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(("edition", "component"), list(product(editions(), ["AER", "AEP"])))
def test_the_kronecker_product_is_positive_definite(edition, component):
    figures = prescribed(edition)
    every = product(figures.lobs, figures.regions, figures.contract_types)
    matrix = prescribed_correlations(figures, component, [StandReSegment(*s) for s in every])
    assert np.linalg.eigvalsh(matrix).min() > 0


def test_a_correlation_is_the_product_of_three():
    pair = [
        StandReSegment("Motor", "Europe", "prop"),
        StandReSegment("Accident and Health", "Not regional", "non-prop"),
    ]
    assert prescribed_correlations(FIGURES, "AER", pair)[0, 1] == 0.5 * 0.75 * 0.75
    assert prescribed_correlations(FIGURES, "AEP", pair)[0, 1] == 0.25 * 0.5 * 0.65


def test_a_name_belongs_to_one_standre_line():
    parents = {(name, line.standre) for line in lines(FIGURES) for name in line}
    assert len(parents) == len({name for name, _ in parents})


def test_the_correlations_are_those_printed_in_the_standard(standard):
    start = standard.index("LOB correlations for AER")
    printed = re.findall(
        r"\b\d\.\d\d\b(?!\.\d)", standard[start : standard.index("for AEP.", start)]
    )
    ours = [
        value
        for dimension in ("lob", "region")
        for component in ("AER", "AEP")
        for row in FIGURES.correlations[component][dimension]
        for value in row
    ]
    ours += [FIGURES.correlations[c]["contract_type"][1][0] for c in ("AER", "AEP")]
    assert [float(value) for value in printed] == ours


def test_the_scenarios_are_those_printed_in_the_standard(standard):
    appendix = standard[standard.rindex("Appendix A: Scenario specifications") :]
    for code, entry in FIGURES.scenarios.items():
        text = re.split(rf"#+ {re.escape(entry.section)} ", appendix)[1].split("\n##")[0]
        assert re.search(rf"Assignment</b>\s+{entry.component} {entry.kind}", text), code
        if entry.return_period:
            assert re.search(rf"riod(</b>)?\s+1/{entry.return_period} years", text), code
        duty = re.search(
            r"mandatory\?</b>\s+(?:<p>)?(Not mandatory|Mandatory\.|Mandatory \w+)", text
        )
        kinds = {"Not mandatory": {"never"}, "Mandatory.": {"always"}, "Mandatory to": {"either"}}
        assert entry.mandatory in kinds.get(duty[1], {"premium", "retroceded", "without_nat_cat"})
