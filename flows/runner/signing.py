"""Signing off a run: who vouches for which manifest, in what role, and when."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING

from flows.runner import ed25519
from flows.runner.users import user_name
from flows.runner.verify import verify
from schemas.judgements import judgements
from standre.errors import Finding, InputError
from tasks.pipeline.run import Run, read_run
from tasks.pipeline.sign_offs import SignOff, add_sign_off, sign_offs

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

_LONGEST_NAME = 200


def sign(run: Run, name: str, role: str = "", key: "Ed25519PrivateKey | None" = None) -> SignOff:
    """Record a sign-off beside the manifest, or refuse with all that stands against it."""
    name, role = _one_line(name, "name"), _one_line(role, "role")
    if not name:
        raise InputError("The name is empty. Say who signs.")
    # Under the lock, so that `clean` cannot remove the run between its check and its sign-off.
    with run.store.locked():
        if read_run(run.store, run.id).manifest.sealed() != run.manifest.sealed():
            raise InputError(f"The manifest of run {run.id} has changed since it was opened.")
        faults = [Finding(f"It does not verify: {fault}") for fault in verify(run).faults]
        if against := faults or objections(run):
            raise InputError([Finding(f"Run {run.id} cannot be signed."), *against])
        public_key = ed25519.as_text(key.public_key()) if key else ""
        for earlier in sign_offs(run.store, run.id):
            if (earlier.name, earlier.role) == (name, role) and public_key in ("", earlier.key):
                raise InputError(f"Run {run.id} is signed already by {earlier}.")
        sign_off = SignOff(
            run=run.id,
            manifest_sha256=run.manifest_sha256,
            name=name,
            role=role,
            time=datetime.now(UTC).replace(microsecond=0),
            user=user_name(),
            key=public_key,
        )
        if key:
            signature = key.sign(sign_off.statement).hex()
            sign_off = sign_off.model_copy(update={"signature": signature})
        add_sign_off(run.store, sign_off)
    return sign_off


def objections(run: Run) -> list[Finding]:
    """What keeps a run from being signed, apart from damage. Every rule set counts."""
    if run.manifest.targets:
        only = ", ".join(run.manifest.targets)
        return [Finding(f"It is a run of single steps ({only}). Sign a whole run.")]
    findings = run.table("findings")
    still_open = findings[(findings["severity"] == "warning") & (findings["waived_by"] == "")]
    warnings = [
        Finding(
            f"{row['message']} [open warning: {row['rule']}]",
            **{place: row[place] for place in ("table", "file", "row", "column")},
        )
        for row in still_open.to_dict("records")
    ]
    # From the selections and not from their warning, which can be waived and which old runs lack.
    proposals = [
        " ".join(filter(None, (each.component, each.segment, each.parameter)))
        for each in judgements(run.case, run.table("selections"))
        if each.unconfirmed
    ]
    if warnings:
        warnings.append(Finding("Resolve or waive each warning, and run again."))
    if proposals:
        remedy = "Give each a rationale, or select a value, and run again."
        warnings.append(Finding(f"Unconfirmed proposals: {'; '.join(proposals)}. {remedy}"))
    return warnings


def _one_line(text: str, what: str) -> str:
    text = " ".join(text.split())
    if not text.isprintable() or len(text) > _LONGEST_NAME:
        raise InputError(f"The {what} must be plain text of at most {_LONGEST_NAME} characters.")
    return text
