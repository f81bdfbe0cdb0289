"""What a user may write for a place: a path, a path with `{year}`, or a URL."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import cast

from standre.errors import InputError

YEAR = "{year}"
# Two letters or more, which leaves out a drive of Windows. A `Path` keeps one slash of the two.
_URL = re.compile(r"([a-z][a-z0-9+]+):(?:/+|$)(.*)", re.IGNORECASE | re.DOTALL)
_NETWORK_LIBRARIES = {"aiobotocore", "aiohttp", "botocore", "fsspec", "s3fs"}


def for_year(path: Path, year: int | None) -> Path:
    """The path with the year in place of `{year}`.

    >>> for_year(Path("sst/{year}/case"), 2026).as_posix()
    'sst/2026/case'
    """
    return path if year is None else Path(str(path).replace(YEAR, str(year)))


def refuse_unfilled(path: Path) -> None:
    """Unless a folder is really called so."""
    if YEAR in str(path) and not path.exists():
        remedy = "Give --year to `check` or `run`, or write the year out."
        raise InputError(f"{shown_address(path)} holds {YEAR}. {remedy}")


def url_of(place: str | os.PathLike[str]) -> str:
    """The URL that a place stands for, or "" for a path on this machine.

    >>> url_of(Path("s3://sst/2026")), url_of("C:/sst"), url_of("sst/2026")
    ('s3://sst/2026', '', '')
    """
    if not (match := _URL.fullmatch(Path(str(place)).as_posix())):
        return ""
    scheme = match[1].lower()
    return f"file:///{match[2]}" if scheme == "file" else f"{scheme}://{match[2]}"


def shown_address(place: str | os.PathLike[str]) -> str:
    """For a message or a record: a URL loses its password and its query, which may hold a token.

    >>> shown_address("sftp://anna:secret@files/case?token=1")
    'sftp://files/case'
    """
    return re.sub(r"(?<=://)[^/]*@|\?.*", "", url_of(place)) or str(place)


def full_address(path: Path) -> str:
    """The same, whichever the current folder is."""
    return shown_address(path) if url_of(path) else str(path.resolve())


def refuse_url(place: str | os.PathLike[str], remedy: str = "") -> None:
    """Where only a folder will do. A URL would otherwise make a folder called `s3:`."""
    if url_of(place):
        what = "is a URL, and this needs a folder on a disk or a network share."
        raise InputError(f"{shown_address(place)} {what} {remedy}".strip())


def reachable(path: Path) -> Path:
    """For a URL, an object that reads and writes like a `Path`, through fsspec."""
    if not (url := url_of(path)) or not isinstance(path, Path):
        return path
    # Without keys, S3's client would go and ask a cloud machine's metadata service for some.
    os.environ.setdefault("AWS_EC2_METADATA_DISABLED", "true")
    try:
        # An instance of its own, since a shared one remembers what a folder held earlier.
        remote = import_module("upath").UPath(url, skip_instance_cache=True)
        remote.fs  # noqa: B018 (it imports the library for this kind of URL)
    except ImportError as error:
        remedy = 'In the project\'s folder: pip install ".[storage]"'
        raise InputError(f"{shown_address(url)} needs a library ({error}). {remedy}") from None
    except ValueError as error:
        raise InputError(f"{shown_address(url)} is no URL that fsspec knows: {error}") from None
    return cast(Path, remote)


@contextmanager
def reaching(place: Path) -> Iterator[None]:
    """Say what keeps us from a URL. Each storage library has errors of its own."""
    try:
        yield
    except Exception as error:
        library = type(error).__module__.partition(".")[0]
        if url_of(place) and (isinstance(error, OSError) or library in _NETWORK_LIBRARIES):
            raise InputError(
                f"{shown_address(place)} cannot be reached ({type(error).__name__}: {error}). "
                "Check the address, the endpoint and the keys."
            ) from None
        raise
