"""What the store keeps as JSON. A field that a later release adds needs a default."""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from standre.errors import Finding, InputError
from tasks.pipeline import digests

FORMAT = 1
INGEST = "ingest"

# These become parts of paths, and a bundle's manifest may come from anyone.
# They are compiled here, since pydantic's own engine takes a tenth of a second over their `\w`.
Identifier = Annotated[str, Field(pattern=re.compile(r"^\w{1,80}\Z"))]
FileName = Annotated[str, Field(pattern=re.compile(r"^\w[\w .()-]{0,200}\Z"))]
RunFile = Annotated[
    str, Field(pattern=re.compile(r"^((expectations|validations)/)?\w[\w .()-]{0,200}\Z"))
]
Digest = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
RUN_ID = r"^\d{8}-\d{6}-\d{4,}$"

State = Literal["computed", "cached"]


class DamageError(Exception):
    """Something in the store is missing, or is not what was written."""


def refuse_newer(found: object, what: str) -> None:
    if not isinstance(found, int):
        raise DamageError(f"{what} names no format.")
    if found > FORMAT:
        raise InputError(
            f"{what} has format {found}, from a newer release of standre; this one reads up to "
            f"format {FORMAT}. Upgrade standre, or choose another folder with --out."
        )


def storable(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The findings without NumPy's integers, which JSON does not know."""
    return tuple(
        replace(
            finding,
            key={k: v.item() if isinstance(v, np.generic) else v for k, v in finding.key.items()},
            row=None if finding.row is None else int(finding.row),
        )
        for finding in findings
    )


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Sealed(Record):
    """A record that is a file of its own, with a digest of itself that shows any edit."""

    format: int = FORMAT

    def sealed(self) -> bytes:
        fields = self.model_dump(mode="json")
        return json.dumps(fields | {"seal": digests.of_value(fields)}, indent=1).encode()

    @classmethod
    def unsealed(cls, data: bytes, what: str) -> Self:
        try:
            fields = dict(json.loads(data))
            refuse_newer(fields.get("format"), what)
            if fields.pop("seal", None) != digests.of_value(fields):
                raise DamageError(f"{what} was changed after it was written.")
            return cls.model_validate(fields)
        except InputError:
            raise
        except (ValueError, TypeError, RecursionError) as error:
            raise DamageError(f"{what} cannot be read.") from error


class Artefact(Record):
    """One Parquet file. `sha256` is of its bytes, `content` of the values that a step sees."""

    step: Identifier
    table: Identifier
    rows: int
    content: Digest
    sha256: Digest

    @property
    def path(self) -> str:
        return f"artefacts/{self.step}/{self.sha256[:16]}/{self.table}.parquet"


class Basis(Record):
    """All that a result depends on: tables' contents, dotted settings, modules and libraries."""

    reads: dict[str, str]
    settings: dict[str, Any]
    code: dict[str, str]
    versions: dict[str, str]

    @property
    def key(self) -> str:
        return digests.of_value([self.reads, self.settings, self.code, self.versions])


class StepResult(Sealed):
    """What a step made of one basis. Its findings name rows by key, not by file and row."""

    key: Digest
    basis: Basis
    writes: dict[str, Artefact]
    findings: tuple[Finding, ...] = ()


class StepRun(StepResult):
    """The same, as one run came by it."""

    state: State
    seconds: float


class StoredCase(Sealed):
    """A case that passed the gate. `files` has the digest of each file that it was read from."""

    source: str
    files: dict[str, str]
    overrides: tuple[str, ...]
    settings: dict[str, Any]
    setting_places: dict[str, tuple[str, int | None]]
    rationales: dict[str, str]
    findings: tuple[Finding, ...]
    tables: dict[str, Artefact]


class Reading(Sealed):
    """What the reader made of the files of a case's tables. It is kept with its `tables`."""

    key: Digest
    names: dict[str, dict[str, str]]
    findings: tuple[Finding, ...]
    tables: dict[str, Artefact] = {}


class UsedWaiver(Record):
    rule: str
    name: str
    reason: str
    findings: tuple[str, ...]


class Manifest(Sealed):
    """The record of one finished run.

    `targets` is empty for a whole run. `files` has the digests of the files in the run's
    folder: the gate's suites and results, and once they are written, the report and the workbook.
    """

    id: Annotated[str, Field(pattern=RUN_ID)]
    time: datetime
    user: str
    tracked: bool
    prefect_run_id: str | None
    strict: bool
    targets: tuple[str, ...]
    seed: int
    versions: dict[str, str]
    waivers: tuple[UsedWaiver, ...]
    gate_key: Digest
    suite_keys: tuple[Digest, ...] = ()
    compared_with: str | None
    prior_year: str | None = None
    """The id of last year's run, from which the tables `comparisons` were made."""
    comparisons: dict[str, Artefact] = {}
    case: StoredCase
    steps: dict[str, StepRun]
    findings: Artefact
    report: FileName | None = None
    files: dict[RunFile, Digest] = {}

    @property
    def overrides(self) -> tuple[str, ...]:
        return self.case.overrides

    @property
    def artefacts(self) -> dict[str, Artefact]:
        """Every table of the run: inputs, results and findings."""
        results = {name: a for step in self.steps.values() for name, a in step.writes.items()}
        return self.case.tables | results | self.comparisons | {"findings": self.findings}
