"""Invented keys, in the files that signers have."""

from cryptography.hazmat.primitives import serialization as forms
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey


def key_pair(folder, name="signer", ssh=True, password=None, key=None):
    """The paths of a private and a public key, as ssh-keygen or else as openssl writes them."""
    key = key or Ed25519PrivateKey.generate()
    lock = forms.BestAvailableEncryption(password.encode()) if password else forms.NoEncryption()
    private, public = folder / name, folder / f"{name}.pub"
    form = forms.PrivateFormat.OpenSSH if ssh else forms.PrivateFormat.PKCS8
    private.write_bytes(key.private_bytes(forms.Encoding.PEM, form, lock))
    if ssh:
        text = key.public_key().public_bytes(forms.Encoding.OpenSSH, forms.PublicFormat.OpenSSH)
        public.write_bytes(text + b" a comment\n")
    else:
        pem = forms.Encoding.PEM, forms.PublicFormat.SubjectPublicKeyInfo
        public.write_bytes(key.public_key().public_bytes(*pem))
    return private, public
