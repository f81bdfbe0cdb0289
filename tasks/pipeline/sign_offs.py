"""Sign-offs as they are stored: a numbered file for each, beside the manifest of its run."""

import base64
import hashlib
import json
import re
from datetime import datetime
from typing import Annotated

from pydantic import Field

from tasks.pipeline.records import Digest, Sealed
from tasks.pipeline.store import Store

FILE_NAME = re.compile(r"sign-off-([1-9][0-9]{0,2})\.json")


class SignOff(Sealed):
    """One person's word for one manifest.

    Attributes:
        run: The run's id.
        manifest_sha256: The digest of its manifest, which stands for the whole run.
        name: Who signed.
        role: As what, or "".
        time: When, by the signer's clock, in UTC.
        user: The operating system's account that was used.
        key: The signer's public Ed25519 key as OpenSSH writes it, or "".
        signature: That key's signature of the `statement`, in hexadecimal, or "".
    """

    run: str
    manifest_sha256: Digest
    name: str
    role: str
    time: datetime
    user: str
    key: Annotated[str, Field(pattern=r"^(ssh-ed25519 [A-Za-z0-9+/]{68})?$")] = ""
    signature: str = ""

    @property
    def statement(self) -> bytes:
        """The bytes that a key signs. They can never change, or old signatures would fail."""
        parts = [self.run, self.manifest_sha256, self.name, self.role, self.user]
        return json.dumps(["standre sign-off 1", *parts, self.time.isoformat()]).encode()

    def __str__(self) -> str:
        role = f", {self.role}," if self.role else ""
        return f"{self.name}{role} on {self.time:%Y-%m-%d at %H:%M} UTC"


def fingerprint(key: str) -> str:
    """Of a public key, as `ssh-keygen -l` prints it."""
    digest = hashlib.sha256(base64.b64decode(key.split()[1])).digest()
    return f"SHA256:{base64.b64encode(digest).decode().rstrip('=')}"


def sign_off_files(store: Store, run_id: str) -> list[str]:
    """The paths of a run's sign-offs in their order. A gap is listed, so that it is missed."""
    names = (FILE_NAME.fullmatch(path.name) for path in store.folder.glob(f"runs/{run_id}/*"))
    last = max((int(name[1]) for name in names if name), default=0)
    return [_path(run_id, number) for number in range(1, last + 1)]


def sign_offs(store: Store, run_id: str) -> list[SignOff]:
    """A run's sign-offs. Only `verify` says whether they hold."""
    return [SignOff.unsealed(store.read(path), path) for path in sign_off_files(store, run_id)]


def add_sign_off(store: Store, sign_off: SignOff) -> None:
    """The store must be locked."""
    number = len(sign_off_files(store, sign_off.run)) + 1
    store.write(_path(sign_off.run, number), sign_off.sealed())


def _path(run_id: str, number: int) -> str:
    return f"runs/{run_id}/sign-off-{number}.json"
