"""How a command ends: a short message and an exit status, never a traceback."""

import functools
import io
import logging
import os
import sys
import tempfile
import traceback
from collections.abc import Callable
from typing import ParamSpec

import typer

from standre_app.cli.terminal import MessageHandler, say, show_decisions

FAULT, REFUSED, NOT_VERIFIED, INTERRUPTED = 1, 3, 4, 130

P = ParamSpec("P")


def guarded(command: Callable[P, None]) -> Callable[P, None]:
    @functools.wraps(command)
    def guard(*args: P.args, **kwargs: P.kwargs) -> None:
        _prepare()
        try:
            command(*args, **kwargs)
            sys.stdout.flush()
        except (typer.Exit, typer.BadParameter, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            say("Interrupted. Finished steps and earlier runs are kept.")
            raise typer.Exit(INTERRUPTED) from None
        except Exception as error:
            _spare_a_full_disk_its_tracebacks(error)
            raise typer.Exit(_explain(error, can_go_untracked="untracked" in kwargs)) from None

    return guard


def _prepare() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows would otherwise fail at the first Greek letter.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    log = logging.getLogger("standre")
    log.handlers = [MessageHandler()]
    log.propagate = False
    show_decisions(False)


def _explain(error: Exception, can_go_untracked: bool) -> int:
    from flows.faults import machine_fault
    from flows.server import ServerError
    from standre.errors import InputError
    from tasks.pipeline.records import DamageError

    if isinstance(error, InputError):
        for finding in error.findings:
            waivable = finding.severity == "warning"
            say(f"{finding} [warning: {finding.rule}]" if waivable else str(finding))
        if any(finding.severity == "warning" for finding in error.findings):
            say("--strict stops at a warning. Resolve it, or name its rule in the table waivers.")
        return REFUSED
    if isinstance(error, DamageError):
        say(str(error))
        return NOT_VERIFIED
    if isinstance(error, ServerError):
        say(str(error))
        if can_go_untracked:
            say("--untracked runs the same steps without Prefect.")
    elif fault := machine_fault(error):
        say(fault)
    else:
        summary = traceback.format_exception_only(error)[0].strip().splitlines()[0][:300]
        say(f"This is a fault of standre, not of your input: {summary}\n{_logged(error)}")
    return FAULT


def _spare_a_full_disk_its_tracebacks(error: Exception) -> None:
    """A half-written file fails once more when Python closes it, and so does the output."""
    from flows.faults import is_full_disk

    if is_full_disk(error):
        sys.unraisablehook = lambda unraisable: None
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _logged(error: Exception) -> str:
    text = "".join(traceback.format_exception(error))
    try:
        handle, path = tempfile.mkstemp(prefix="standre-", suffix=".log")
        with os.fdopen(handle, "w", encoding="utf-8") as file:
            file.write(text)
    except OSError:
        return text
    return f"The traceback is in {path}"
