import shutil
from pathlib import Path

import pytest

from schemas.reading.case import read_case
from tasks.steps import STEPS

CASES = Path(__file__).parents[1] / "cases"


class Calculation:
    """A case's tables, each computed by the real steps when it is first asked for."""

    def __init__(self, case):
        self.case, self.tables, self.findings = case, dict(case.tables), []

    def __getitem__(self, table):
        if table not in self.tables:
            step = next(step for step in STEPS if table in step.writes)
            tables, findings = step({name: self[name] for name in step.reads}, self.case.settings)
            self.tables |= tables
            self.findings += findings
        return self.tables[table]

    def row(self, table, **matching):
        frame = self[table]
        for column, value in matching.items():
            frame = frame[frame[column] == value]
        assert len(frame) == 1, frame
        return frame.iloc[0]

    def found(self, rule, after):
        """The findings of a rule, once the table `after` is computed."""
        self[after]
        return [finding for finding in self.findings if finding.rule == rule]


@pytest.fixture
def calculate(tmp_path_factory):
    """A reference case with settings overridden, and tables replaced (text) or edited (call)."""

    def of(name, *overrides, **tables):
        folder = tmp_path_factory.mktemp("case") / "case"
        shutil.copytree(CASES / name, folder)
        for table, content in tables.items():
            path = folder / f"{table}.csv"
            text = content(path.read_text("utf-8")) if callable(content) else content
            path.write_text("\n".join(line.strip() for line in text.strip().splitlines()), "utf-8")
        case = read_case(folder, overrides)
        assert not [finding for finding in case.findings if finding.severity == "critical"]
        return Calculation(case)

    return of
