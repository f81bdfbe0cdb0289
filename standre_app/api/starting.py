"""`init`, `demo` and `roll`."""

import itertools
import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.addresses import refuse_url
from standre.errors import InputError
from standre_app.api.places import DEFAULT_OUT, PathLike
from standre_app.api.running import run

if TYPE_CHECKING:
    from flows.runner.tracker import Watcher
    from standre_app.analyses.roll.roll import Rolled
    from standre_app.api.cases import Case
    from standre_app.api.runs import Run

EXAMPLES = ("example", "netgross", "startup")

log = logging.getLogger("standre")


def init(folder: PathLike, *, example: str = "example", xlsx: bool = False) -> Path:
    """Start a case from an example, and return its path. Nothing is ever overwritten.

    Args:
        folder: A new or empty folder. A name that ends in `.xlsx` makes that workbook.
        example: `example`, `netgross` or `startup`.
        xlsx: Write one workbook, `case.xlsx`, in place of files.
    """
    refuse_url(folder)
    source, path = _source(example), Path(folder)
    named_workbook = path.suffix.lower() == ".xlsx"
    if path.exists() and (named_workbook or not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path} exists, and nothing is overwritten. Name a new folder.")
    if not (xlsx or named_workbook):
        with _whole_or_not_at_all(path):
            _copy(source, path)
        return path

    from schemas.writing.workbook import write_workbook

    workbook = path if named_workbook else path / "case.xlsx"
    with _whole_or_not_at_all(path):
        write_workbook(source, workbook)
    return workbook


def demo(
    out: PathLike = DEFAULT_OUT,
    *,
    example: str = "example",
    tracked: bool = True,
    progress: "Watcher | None" = None,
) -> "Run":
    """Write an example to a new folder `standre-demo`, and run it.

    Args:
        out: The output folder.
        example: `example`, `netgross` or `startup`.
        tracked: Run as a Prefect flow. False is quicker.
        progress: Is told how far the run has come.
    """
    refuse_url(out)
    names = itertools.chain(["standre-demo"], (f"standre-demo-{n}" for n in itertools.count(2)))
    folder = init(next(name for name in names if not Path(name).exists()), example=example)
    log.warning("The example case is in %s. Edit it, and then: standre run %s", folder, folder)
    return run(folder, out, tracked=tracked, progress=progress)


def roll(case: "Case | PathLike", new: PathLike, out: PathLike = DEFAULT_OUT) -> "Rolled":
    """Write next year's case. It invents no data, and never overwrites.

    Args:
        case: This year's folder or workbook, or an unchanged `Case` from it.
        new: A new or empty folder. A name that ends in `.xlsx` makes that workbook.
        out: The output folder with this year's runs, if there are any. The new case's gate
            compares with the last signed one, or else with the last whole one.

    Returns:
        Its `path`, the rows that were `opened`, and the inputs that were `carried_over`.
    """
    from standre_app.analyses.roll.roll import roll as write_next_year
    from standre_app.api.cases import Case
    from tasks.pipeline.store import Store

    refuse_url(case.path if isinstance(case, Case) else case, "Copy the case to one first.")
    refuse_url(new)
    if isinstance(case, Case) and case.changes:
        raise InputError("A changed case has no files to roll. Roll the case that it came from.")
    return write_next_year(
        case.path if isinstance(case, Case) else Path(case), Path(new), Store(Path(out))
    )


def _source(example: str) -> Path:
    if example not in EXAMPLES:
        raise InputError(f"There is no example {example!r}. There are: {', '.join(EXAMPLES)}.")
    root = Path(__file__).parents[2]
    installed = root / "standre_examples"
    return (installed if installed.is_dir() else root / "data") / example


@contextmanager
def _whole_or_not_at_all(path: Path) -> Iterator[None]:
    """Undo a failed write to a new path or an empty folder. Half an example might pass the gate."""
    was_there = path.exists()
    try:
        yield
    except BaseException:
        with suppress(OSError):
            for written in list(path.iterdir()) if was_there else [path]:
                if written.is_dir():
                    shutil.rmtree(written)
                else:
                    written.unlink()
        raise


def _copy(source: Path, folder: Path) -> None:
    """File by file, since an installed example may be read-only and its copy must not be."""
    for path in source.rglob("*"):
        if path.is_file():
            target = folder / path.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
