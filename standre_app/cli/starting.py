"""`demo` and `init`."""

import itertools
import shutil
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from standre_app.cli.options import DEFAULT_OUT, AsJson, Out, Untracked
from standre_app.cli.running import run
from standre_app.cli.terminal import say


class Example(StrEnum):
    EXAMPLE = "example"
    NETGROSS = "netgross"
    STARTUP = "startup"


ExampleOption = Annotated[Example, typer.Option("--example", help="Which example case.")]


def demo(
    out: Out = DEFAULT_OUT,
    example: ExampleOption = Example.EXAMPLE,
    untracked: Untracked = False,
    as_json: AsJson = False,
) -> None:
    """Write the example case to a new folder, and run it."""
    names = itertools.chain(["standre-demo"], (f"standre-demo-{n}" for n in itertools.count(2)))
    folder = next(Path(name) for name in names if not Path(name).exists())
    _copy(example, folder)
    say(f"The example case is in {folder}. Edit it, and then: standre run {folder}")
    run(folder, out, untracked=untracked, as_json=as_json)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="One workbook, DIR/case.xlsx, in place of files.")
    ] = False,
    example: ExampleOption = Example.EXAMPLE,
) -> None:
    """Start a case from the example. A name that ends in .xlsx makes that workbook."""
    from standre.errors import InputError

    named_workbook = folder.suffix.lower() == ".xlsx"
    if folder.exists() and (named_workbook or not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists, and nothing is overwritten. Name a new folder.")
    case = folder
    if xlsx or named_workbook:
        from schemas.writing.workbook import write_workbook

        case = folder if named_workbook else folder / "case.xlsx"
        case.parent.mkdir(parents=True, exist_ok=True)
        write_workbook(_source(example), case)
    else:
        _copy(example, folder)
    say(f"The case is in {case}. Put in your own data, and then: standre run {case}")


def _source(example: Example) -> Path:
    root = Path(__file__).parents[2]
    installed = root / "standre_examples"
    return (installed if installed.is_dir() else root / "data") / example


def _copy(example: Example, folder: Path) -> None:
    """File by file, since an installed example may be read-only and its copy must not be."""
    source = _source(example)
    for path in source.rglob("*"):
        if path.is_file():
            target = folder / path.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
