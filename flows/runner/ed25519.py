"""Signers' keys, as `ssh-keygen -t ed25519` or `openssl genpkey -algorithm ed25519` writes them."""

from pathlib import Path

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from schemas.reading import limits
from schemas.reading.files.encodings import decode
from standre.errors import InputError
from tasks.pipeline.sign_offs import SignOff

_LARGEST_FILE = 100_000


class PasswordError(InputError):
    """The key is encrypted, and no password was given."""


def private_key(path: Path, password: str | None = None) -> Ed25519PrivateKey:
    """The key in a file of OpenSSH or PEM format."""
    data = _content(path)
    if b"PRIVATE KEY" not in data:
        raise InputError("this is no private key. Its public half cannot sign.", file=str(path))
    is_ssh = b"OPENSSH" in data
    load = serialization.load_ssh_private_key if is_ssh else serialization.load_pem_private_key
    try:
        try:
            key = load(data, None)
        except TypeError:
            if not password:
                raise PasswordError("this key needs its password.", file=str(path)) from None
            key = load(data, password.encode())
    except PasswordError:
        raise
    except (ValueError, UnsupportedAlgorithm) as error:
        cause = "the password is wrong, or " if password else ""
        raise InputError(f"{cause}the key is damaged ({error}).", file=str(path)) from None
    if not isinstance(key, Ed25519PrivateKey):
        raise _other_kind(path)
    return key


def public_key(path: Path) -> str:
    """The key in a file of OpenSSH or PEM format, as a sign-off holds it."""
    data = _content(path)
    if b"PRIVATE KEY" in data:
        raise InputError("this is a private key. Name its public half.", file=str(path))
    is_pem = b"-----BEGIN" in data
    load = serialization.load_pem_public_key if is_pem else serialization.load_ssh_public_key
    try:
        key = load(data)
    except (ValueError, UnsupportedAlgorithm):
        raise InputError(
            "this is no public key in OpenSSH or PEM format.", file=str(path)
        ) from None
    if not isinstance(key, Ed25519PublicKey):
        raise _other_kind(path)
    return as_text(key)


def as_text(key: Ed25519PublicKey) -> str:
    """As in OpenSSH's .pub file, without the comment."""
    form = serialization.Encoding.OpenSSH, serialization.PublicFormat.OpenSSH
    return key.public_bytes(*form).decode()


def is_genuine(sign_off: SignOff) -> bool:
    """Whether the key that it names has signed exactly this statement."""
    try:
        key = serialization.load_ssh_public_key(sign_off.key.encode())
        if not isinstance(key, Ed25519PublicKey):
            return False
        key.verify(bytes.fromhex(sign_off.signature), sign_off.statement)
    except (InvalidSignature, UnsupportedAlgorithm, ValueError):
        return False
    return True


def _content(path: Path) -> bytes:
    """Whatever encoding and line ends an editor or a shell gave the file."""
    try:
        text = decode(limits.read_bytes(path, _LARGEST_FILE))
    except InputError as error:
        raise error.at(file=str(path)) from None
    return "".join(f"{line.strip()}\n" for line in text.strip().splitlines()).encode()


def _other_kind(path: Path) -> InputError:
    return InputError("this is no Ed25519 key. `ssh-keygen -t ed25519` makes one.", file=str(path))
