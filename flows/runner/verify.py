"""Checking a run against its manifest, and computing it again from its stored inputs."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from flows.runner import ed25519
from flows.runner.strictness import PLAIN_SIMULATION, as_computed
from flows.runner.tracker import Watcher
from schemas.settings.view import by_treaty_name, flatten
from tasks.pipeline import digests
from tasks.pipeline.records import Artefact, Basis, DamageError
from tasks.pipeline.run import Run
from tasks.pipeline.sign_offs import SignOff, fingerprint, sign_off_files
from tasks.pipeline.store import Store, content

# Another processor or library build may round differently; nothing else comes this close.
TOLERANCE = 1e-8


@dataclass
class Verification:
    """It has failed if there are `faults`. `notes` explain, and fail nothing.

    `sign_offs` are those that hold for this manifest.
    """

    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sign_offs: list[SignOff] = field(default_factory=list)


def verify(
    run: Run, recompute: bool = False, watcher: Watcher | None = None, keys: Sequence[str] = ()
) -> Verification:
    """Each of the public `keys`, as `ed25519.public_key` gives them, must have signed the run."""
    found = Verification([*_file_faults(run), *_chain_faults(run)])
    _check_sign_offs(run, keys, found)
    if recompute and not found.faults:
        _recompute(run, found, watcher or Watcher())
    return found


def _check_sign_offs(run: Run, keys: Sequence[str], found: Verification) -> None:
    for path in sign_off_files(run.store, run.id):
        try:
            each = SignOff.unsealed(run.store.read(path), path)
        except DamageError as error:
            found.faults.append(str(error))
            continue
        if (each.run, each.manifest_sha256) != (run.id, run.manifest_sha256):
            found.faults.append(f"{path}: {each.name} signed another manifest than this one.")
        elif (each.key or each.signature) and not ed25519.is_genuine(each):
            found.faults.append(f"{path}: the signature of {each.name} is not genuine.")
        else:
            found.sign_offs.append(each)
    signed = {each.key for each in found.sign_offs}
    found.faults += [
        f"The key {fingerprint(key)} has not signed this run." for key in keys if key not in signed
    ]


def _file_faults(run: Run) -> Iterator[str]:
    for artefact in run.manifest.artefacts.values():
        try:
            frame = run.store.get(artefact)
        except DamageError as error:
            yield str(error)
        else:
            if (content(frame, artefact.step), len(frame)) != (artefact.content, artefact.rows):
                yield f"{artefact.path} does not hold the values that the manifest records."
    for name, digest in run.manifest.files.items():
        if not (run.folder / name).is_file():
            yield f"runs/{run.id}/{name} is missing."
        elif digests.of_file(run.folder / name) != digest:
            yield f"runs/{run.id}/{name} was changed after it was written."


def _chain_faults(run: Run) -> Iterator[str]:
    """Each step must have read this run's tables and settings, and its key must say so."""
    contents = {name: artefact.content for name, artefact in run.manifest.artefacts.items()}
    settings = by_treaty_name(flatten(run.manifest.case.settings))
    settings |= {PLAIN_SIMULATION: True} if run.manifest.strict else {}
    for name, step in run.manifest.steps.items():
        if step.key != step.basis.key:
            yield f"The key of {name} does not follow from what it read."
        for table, digest in step.basis.reads.items():
            if contents.get(table) != digest:
                yield f"{name} read another {table} than this run's."
        for setting, value in step.basis.settings.items():
            # An empty list also stands for a section of which only the name was read.
            if value != [] and settings.get(setting) != value:
                yield f"{name} read another {setting} than this run's."


def _recompute(run: Run, found: Verification, watcher: Watcher) -> None:
    """In an empty store, so that nothing is taken from a cache, and behind the gate as ever."""
    from flows.runner.code import Code
    from flows.runner.compute import Computation
    from flows.runner.gate import GATE, examine
    from flows.runner.keys import changes
    from standre.errors import InputError
    from tasks.pipeline.graph import model_graph
    from tasks.pipeline.step import Resources

    graph = model_graph()
    recorded = run.manifest.steps
    # The earlier run that the gate compared with need not be at hand, and moves no figure.
    settings = run.case.settings
    alone = settings.model_copy(update={"gate": type(settings.gate)()})
    repeated: dict[str, Basis] = {}
    with tempfile.TemporaryDirectory(prefix="standre-") as folder, Store(folder).locked():
        store = Store(folder)
        code = Code(store)
        # A strict run of a release that had no plain simulation is repeated without one.
        plain = any(each.basis.settings.get(PLAIN_SIMULATION) for each in recorded.values())
        case = as_computed(run.case, plain)
        computation = Computation(case, store, code, Resources(progress=watcher.batches))
        try:
            watcher.task(GATE)
            examine(replace(run.case, settings=alone), store, code).ledger.stop_if_barred()
            for step in graph.needed_for(run.manifest.targets and recorded):
                watcher.task(step.name)
                repeated[step.name] = computation.advance(step).basis
        except InputError as error:
            found.faults.append(f"This release refuses the stored inputs:\n{error}")
        else:
            for step_run in recorded.values():
                for artefact in step_run.writes.values():
                    _compare(artefact, run.store, computation.artefacts, store, found)
    in_both = [name for name in recorded if name in repeated]
    differences = changes(
        _program(recorded[name].basis for name in in_both),
        _program(repeated[name] for name in in_both),
    )
    found.notes += [f"Not as in the run: {difference}." for difference in differences]
    if differences and found.faults:
        release = run.manifest.versions.get("standre")
        found.notes.append(
            "Its files are intact, and these changes may explain the other figures. To reproduce "
            f"it, install standre {release} with that release's constraints.txt."
        )


def _program(bases: Iterable[Basis]) -> Basis:
    """The code and libraries of all these steps together. Their inputs are the run's own."""
    code: dict[str, str] = {}
    versions: dict[str, str] = {}
    for basis in bases:
        code |= basis.code
        versions |= basis.versions
    return Basis(reads={}, settings={}, code=code, versions=versions)


def _compare(
    stored: Artefact, source: Store, made: dict[str, Artefact], scratch: Store, found: Verification
) -> None:
    if stored.table not in made:
        found.faults.append(f"This release does not compute {stored.table}.")
    elif made[stored.table].content != stored.content:
        # This release may have added columns.
        before, again = source.get(stored), scratch.get(made[stored.table])
        deviation = relative_deviation(before, again.filter(before.columns))
        if len(again) != len(before):
            rows = f"{len(again)} rows, and the stored one {len(before)}"
            found.faults.append(f"The recomputed {stored.table} has {rows}.")
        elif deviation > TOLERANCE:
            size = f"by {deviation:.2g} of a value" if np.isfinite(deviation) else "in its form"
            found.faults.append(f"The recomputed {stored.table} differs {size}.")
        elif deviation:
            found.notes.append(f"{stored.table} agrees but for rounding ({deviation:.0e}).")


def relative_deviation(stored: pd.DataFrame, again: pd.DataFrame) -> float:
    """The largest difference of a number, relative to it or to 1; infinite if all else differs.

    >>> relative_deviation(pd.DataFrame({"es": [200.0]}), pd.DataFrame({"es": [201.0]}))
    0.005
    """
    if list(stored.columns) != list(again.columns) or len(stored) != len(again):
        return np.inf
    largest = 0.0
    for name, values in stored.items():
        if values.equals(again[name]):
            continue
        if values.dtype.kind != "f" or again[name].dtype.kind != "f":
            return np.inf
        old, new = values.to_numpy(), again[name].to_numpy()
        finite = np.isfinite(old) & np.isfinite(new)
        if not np.array_equal(old[~finite], new[~finite], equal_nan=True):
            return np.inf
        old, new = old[finite], new[finite]
        largest = max(largest, float(np.max(np.abs(new - old) / np.maximum(np.abs(old), 1))))
    return largest
