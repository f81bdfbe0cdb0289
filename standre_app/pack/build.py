"""Writing the pack: whole or not at all, and never over anything."""

import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from flows.runner.tracker import Watcher
from flows.runner.verify import verify
from schemas.tables.inputs.attritional import AerSegmentRow
from standre.errors import InputError
from standre_app.pack.analysis import analyse
from standre_app.pack.board import BOARD, board_page
from standre_app.pack.documentation import DOCUMENTATION, documentation
from standre_app.pack.filing import Filing
from standre_app.pack.hand_over import SIMULATIONS, write_simulations
from standre_app.pack.reserves import triangle_files, write_triangle
from standre_app.pack.sst_input import SST_INPUT, write_sst_input
from tasks.pipeline import digests
from tasks.pipeline.moving import move
from tasks.pipeline.records import DamageError
from tasks.pipeline.run import Run
from tasks.pipeline.sign_offs import sign_offs
from tasks.pipeline.step import Inputs, Resources
from tasks.report.contents import Contents

CONTENTS, HASHES = "contents.txt", "SHA256SUMS"
_PURPOSES = {
    SST_INPUT: "The values for the SST-Template, and the standard's tables (§2.2.3, §8.1)",
    SIMULATIONS: "The centred non-life result as equally likely simulations; losses are negative",
    DOCUMENTATION: "The calculation's documentation, with questions still to answer (§2.2.5)",
    BOARD: "Two pages for the board",
}


def filing_of(run: Run) -> Filing:
    """A whole run that verifies, with its sign-offs."""
    if run.manifest.targets:
        raise InputError(f"Run {run.id} is of single steps. A pack needs a whole run.")
    if faults := verify(run).faults:
        raise DamageError("\n".join([f"Run {run.id} does not verify, so it has no pack.", *faults]))
    return Filing(Contents(run), [str(each) for each in sign_offs(run.store, run.id)])


def refuse_taken(folder: Path) -> None:
    """Only a new or an empty folder will do."""
    if folder.is_symlink() or (folder.exists() and (not folder.is_dir() or any(folder.iterdir()))):
        raise InputError(f"{folder} exists already, and a pack overwrites nothing. Name a new one.")
    if blocking := next((each for each in folder.parents if each.is_file()), None):
        raise InputError(f"{blocking} is a file, so it cannot hold the pack.")


def write_pack(
    filing: Filing,
    folder: Path,
    prior: Run | None,
    simulations: int,
    resources: Resources,
    watcher: Watcher,
) -> tuple[dict[str, str], list[str]]:
    """Returns the SHA-256 of each file by its path in the pack, and the analysis's caveats."""
    contents = filing.contents
    inputs = Inputs(contents.run.case.tables, contents.settings)
    workbooks = triangle_files(inputs)
    with _staged(folder) as stage:
        analysis = analyse(contents, prior, resources, watcher)
        watcher.task("the hand-over")
        write_simulations(contents.distribution, simulations, stage / SIMULATIONS)
        write_sst_input(filing, simulations, stage / SST_INPUT)
        watcher.task("the triangles")
        for done, (name, path) in enumerate(workbooks.items(), start=1):
            write_triangle(
                filing, inputs, inputs.rows(AerSegmentRow, segment=name)[0], stage / path
            )
            watcher.batches(done, len(workbooks))
        watcher.task("the documents")
        documentation(filing, analysis, simulations, workbooks).write(stage / DOCUMENTATION)
        board_page(filing, analysis).write(stage / BOARD)
        purposes = _PURPOSES | {
            path: f"The reserve risk benchmark of {name} (§2.2.4)"
            for name, path in workbooks.items()
        }
        hashes = {path: digests.of_file(stage / path) for path in purposes}
        _write_lines(stage / CONTENTS, _listing(filing, list(analysis.caveats), purposes, hashes))
        hashes[CONTENTS] = digests.of_file(stage / CONTENTS)
        _write_lines(stage / HASHES, (f"{digest}  {path}" for path, digest in hashes.items()))
    return hashes, list(analysis.caveats)


@contextmanager
def _staged(folder: Path) -> Iterator[Path]:
    """A hidden folder beside the pack's, which takes its name only when all is written."""
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    stage = folder.with_name(f".unfinished-pack-{uuid.uuid4().hex[:8]}")
    stage.mkdir()
    try:
        yield stage
        refuse_taken(folder)
        if folder.exists():
            folder.rmdir()
        move(stage, folder)
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _listing(
    filing: Filing, caveats: list[str], purposes: Mapping[str, str], hashes: Mapping[str, str]
) -> Iterator[str]:
    yield f"Filing pack: {filing.subject}"
    yield filing.status
    yield f"SHA-256 of the run's manifest: {filing.contents.run.manifest_sha256}"
    yield from (f"Reservation: {caveat}" for caveat in caveats)
    yield ""
    yield "None of these files is one of FINMA's templates. The hashes are of the files as they"
    yield f"were written; `sha256sum -c {HASHES}` checks them."
    for path, purpose in purposes.items():
        yield from ("", path, f"  {purpose}", f"  SHA-256 {hashes[path]}")


def _write_lines(path: Path, lines: Iterator[str]) -> None:
    """A line break in a user's text would pass for a line of ours."""
    text = "".join(" ".join(line.splitlines()) + "\n" for line in lines)
    path.write_bytes(text.encode(errors="replace"))
