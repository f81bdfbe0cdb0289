"""The case as its files have it, and whether they have changed since."""

from contextlib import suppress
from pathlib import Path

from standre.errors import Finding, InputError
from standre_app.api.cases import open_case
from standre_app.workbench.trial import Trial

Stamps = dict[Path, tuple[int, int]]


class Saved:
    """A case that cannot be read has `faults`, and no trial."""

    def __init__(self, path: Path) -> None:
        self.path, self._named = path, list[Path]()
        self._trial: Trial | None = None
        self.faults: tuple[Finding, ...] = ()
        # Taken before the reading, so that a file which is saved meanwhile is read again.
        self._stamps = self._stamps_now()
        try:
            case = open_case(path)
            self._trial = Trial(case, {})
            self._named = [self._folder / name for name in case._ingested.files]
            self._stamps = self._stamps_now() | self._stamps
        except InputError as error:
            self.faults = error.findings

    @property
    def trial(self) -> Trial:
        if self._trial is None:
            raise InputError(self.faults)
        return self._trial

    @property
    def is_current(self) -> bool:
        return self._stamps == self._stamps_now()

    @property
    def _folder(self) -> Path:
        return self.path if self.path.is_dir() else self.path.parent

    def _stamps_now(self) -> Stamps:
        """Without hidden files and Excel's locks. A share may send no events, so we look."""
        stamps, paths = {}, list(self._named)
        with suppress(OSError):
            paths += (p for p in self._folder.iterdir() if not p.name.startswith((".", "~$")))
        for path in paths:
            with suppress(OSError):
                if path.is_file():
                    stamps[path] = (path.stat().st_mtime_ns, path.stat().st_size)
        return stamps
