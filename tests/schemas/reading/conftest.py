import shutil
import tempfile
from pathlib import Path

import pytest

from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import InputError

CASES = Path(__file__).parents[2] / "cases"


class Folder:
    """A copy of the case `simple`, to put files into."""

    def __init__(self, path):
        self.path = path
        shutil.copytree(CASES / "simple", path)

    def write(self, name, content):
        if name.rpartition(".")[0] in INPUT_TABLES:
            (self.path / name).with_suffix(".csv").unlink(missing_ok=True)
        (self.path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def add_settings(self, text):
        return self.write("case.yaml", (self.path / "case.yaml").read_text("utf-8") + text)

    def read(self, *overrides):
        return read_case(self.path, overrides)

    def rows(self, table, *columns, overrides=()):
        """The table's rows, from a case that must have no critical finding."""
        case = self.read(*overrides)
        assert [str(f) for f in case.findings if f.severity == "critical"] == []
        frame = case.tables[table][list(columns)].astype(object)
        return list(frame.where(frame.notna(), None).itertuples(index=False, name=None))

    def findings(self, severity, *overrides):
        try:
            findings = self.read(*overrides).findings
        except InputError as error:
            findings = error.findings
        return [str(finding) for finding in findings if finding.severity == severity]

    def warning(self, *overrides):
        """The only warning, of a case that must have no critical finding."""
        (only,) = (f for f in self.read(*overrides).findings if f.severity != "info")
        assert only.severity == "warning", str(only)
        return f"{only.rule}: {only}"

    def quiet_rows(self, table, *columns, overrides=()):
        """As `rows`, from a case that has no warning either."""
        case = self.read(*overrides)
        assert [str(f) for f in case.findings if f.severity != "info"] == []
        frame = case.tables[table][list(columns)].astype(object)
        return list(frame.where(frame.notna(), None).itertuples(index=False, name=None))

    def refusal(self, *overrides):
        (only,) = self.findings("critical", *overrides)
        return only


@pytest.fixture(scope="session")
def new_folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("cases")
    return lambda: Folder(Path(tempfile.mkdtemp(dir=root)) / "case")


@pytest.fixture
def folder(new_folder):
    return new_folder()
