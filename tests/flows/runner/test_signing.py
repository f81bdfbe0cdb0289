"""Sign-offs: what is refused, what is recorded, and what a key proves."""

import json
import shutil
import subprocess
import zipfile
from datetime import UTC, datetime

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

import standre
from flows.runner import ed25519, signing
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.run import MANIFEST, open_run
from tasks.pipeline.sign_offs import SignOff, fingerprint
from tests.flows.runner.keys import key_pair

NAME = "Zoë O'Beispiel <&>"


def signers(space):
    return [run["signed_by"] for run in json.loads(space.standre("runs", "--json").stdout)["runs"]]


def assert_refused(space, cause, *options):
    result = space.standre("sign", "--name", NAME, *options)
    assert (result.exit_code, cause in result.stderr) == (3, True), result.stderr
    assert list(space.out.rglob("sign-off*")) == []


def rewrite(path, **changes):
    """As a forger would, who knows how a record is sealed."""
    record = SignOff.unsealed(path.read_bytes(), "")
    path.write_bytes(record.model_copy(update=changes).sealed())


def test_several_people_sign_a_manifest_that_stays_as_it_is(signable):
    manifest = open_run(signable.out).folder / MANIFEST
    digest, before = digests.of_file(manifest), datetime.now(UTC).replace(microsecond=0)
    assert signers(signable) == [[]]
    assert signable.standre("sign", "--name", NAME, "--role", "Actuary").exit_code == 0
    standre.open_run(signable.out).sign("Second Signer")
    first, _ = standre.open_run(signable.out).sign_offs
    assert (first.name, first.role, first.manifest_sha256) == (NAME, "Actuary", digest)
    assert before <= first.time <= datetime.now(UTC)
    assert (signers(signable), digests.of_file(manifest)) == ([[NAME, "Second Signer"]], digest)
    assert f"Signed by {NAME}, Actuary, on" in signable.standre("verify").stdout
    again = signable.standre("sign", "--name", f" {NAME} ", "--role", "Actuary")
    assert (again.exit_code, "signed already" in again.stderr) == (3, True)
    assert [signable.standre("sign", "--name", bad).exit_code for bad in (" ", "a\x1b[2J")] == [
        3,
        3,
    ]


def test_a_signed_run_outlasts_every_cleaning_and_single_steps_are_not_signed(signable):
    signable.run(steps=("discounting",))
    assert_refused(signable, "single steps", "--run", 2)
    signed = standre.sign(signable.out, name=NAME).run
    latest = signable.run(overrides=("simulation.seed=2",))
    standre.clean(signable.out, keep=1)
    assert list(standre.runs(signable.out)["run"]) == [signed, latest.id]
    assert standre.verify(signable.out, signed)
    exported = signable.standre("export", signable.folder / "what-if.zip").stderr
    assert f"For the signed one, give --run {signed}" in exported
    assert "; set simulation.seed=2" in exported
    assert "; set simulation.seed=2" in signable.standre("sign", "--name", NAME).stdout
    assert "Nobody" not in signable.standre("export", signable.folder / "signed.zip").stderr
    assert signing.sign(latest, "Second Signer").run == latest.id


def test_an_open_warning_is_refused_whatever_the_rule_set(signable):
    shutil.copy(signable.case / "aep_plan.csv", signable.case / "aep_plan old.csv")
    signable.run(overrides=("gate.rule_set=1",))
    assert_refused(signable, "[open warning: ignored_file]")


def test_a_proposal_is_not_confirmed_by_waiving_its_warning(space):
    findings = open_run(space.out).table("findings")
    rules = set(findings.loc[findings["severity"] == "warning", "rule"])
    lines = ["rule,name,reason", *(f"{rule},someone,no time" for rule in rules)]
    (space.case / "waivers.csv").write_text("\n".join(lines))
    space.run(strict=True, overrides=("gate.rule_set=2",))
    assert_refused(space, "Unconfirmed proposals: ")


@pytest.mark.parametrize("file", ["report.html", MANIFEST])
def test_a_run_that_does_not_verify_is_refused(signable, file):
    path = open_run(signable.out).folder / file
    path.write_bytes(path.read_bytes().replace(b"Example Re", b"Other Re"))
    assert_refused(signable, "does not verify")


def test_a_signature_is_checked_against_a_public_key_in_a_bundle_too(signable, monkeypatch):
    private, public = key_pair(signable.folder, ssh=False, password="open sesame")
    _, strangers = key_pair(signable.folder, "stranger")
    assert signable.standre("verify", "--public-key", public).exit_code == 4
    assert_refused(signable, "STANDRE_KEY_PASSWORD", "--key", private)
    monkeypatch.setenv("STANDRE_KEY_PASSWORD", "open sesame")
    assert signable.standre("sign", "--name", NAME, "--key", private).exit_code == 0

    bundle = standre.export(signable.out, signable.folder / "run.zip")
    for source in (signable.out, bundle):
        assert [each.name for each in standre.verify(source, public_keys=[public]).trusted] == [
            NAME
        ]
        assert not standre.verify(source, public_keys=[public, strangers])
        assert (bool(found := standre.verify(source)), found.trusted) == (True, [])
    with pytest.raises(InputError, match="A bundle never changes"):
        standre.sign(bundle, name="Too Late")

    stripped = signable.folder / "stripped.zip"
    with zipfile.ZipFile(bundle) as whole, zipfile.ZipFile(stripped, "w") as less:
        for name in (name for name in whole.namelist() if "sign-off" not in name):
            less.writestr(name, whole.read(name))
    assert not standre.verify(stripped, public_keys=[public])


def test_no_part_of_a_signed_statement_can_be_changed(signable):
    private, public = key_pair(signable.folder)
    run = standre.open_run(signable.out)
    run.sign(NAME, "Actuary", key=private)
    run.sign("Second Signer")
    path = open_run(signable.out).folder / "sign-off-1.json"
    genuine = path.read_bytes()
    for change in (
        {"name": "Another"},
        {"role": "CEO"},
        {"time": datetime(2020, 1, 1, tzinfo=UTC)},
        {"key": "", "signature": ""},
    ):
        rewrite(path, **change)
        assert not run.verify(public_keys=[public]), change
        path.write_bytes(genuine)
    path.unlink()
    assert run.verify().faults == [f"runs/{run.id}/sign-off-1.json is missing."]
    path.write_bytes(genuine)

    forged = run.manifest.model_copy(update={"user": "forger"})
    path.with_name(MANIFEST).write_bytes(forged.sealed())
    faults = standre.verify(signable.out).faults
    assert ["signed another manifest" in fault for fault in faults] == [True, True]
    with pytest.raises(InputError, match="has changed since it was opened"):
        run.sign("Third Signer")


@pytest.mark.parametrize("ssh", [True, False])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_keys_are_read_as_editors_and_shells_save_them(tmp_path, ssh, encoding):
    private, public = key_pair(tmp_path, ssh=ssh)
    expected = ed25519.public_key(public)
    for path in (private, public):
        path.write_bytes(f"\n{path.read_text()}\n".replace("\n", " \r\n").encode(encoding))
    assert ed25519.as_text(ed25519.private_key(private).public_key()) == expected
    assert ed25519.public_key(public) == expected


def test_a_wrong_key_file_is_named_with_its_cause(tmp_path):
    private, public = key_pair(tmp_path, ssh=False, password="right")
    other_kind = key_pair(tmp_path, "ec", key=ec.generate_private_key(ec.SECP256R1()))
    (tmp_path / "notes").write_text("no key")
    for read, arguments, cause in [
        (ed25519.private_key, [private, "wrong"], "password is wrong"),
        (ed25519.private_key, [public], "no private key"),
        (ed25519.private_key, [other_kind[0]], "no Ed25519 key"),
        (ed25519.private_key, [tmp_path / "absent"], "cannot be opened"),
        (ed25519.public_key, [private], "this is a private key"),
        (ed25519.public_key, [other_kind[1]], "no Ed25519 key"),
        (ed25519.public_key, [tmp_path / "notes"], "no public key"),
    ]:
        with pytest.raises(InputError, match=f"{arguments[0].name}: .*{cause}"):
            read(*arguments)


@pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="OpenSSH is not installed")
def test_a_key_of_ssh_keygen_has_the_fingerprint_that_it_prints(tmp_path):
    command = ["ssh-keygen", "-t", "ed25519", "-N", "open sesame", "-f", tmp_path / "key"]
    printed = subprocess.check_output(command, text=True)
    key = ed25519.private_key(tmp_path / "key", "open sesame")
    assert fingerprint(ed25519.as_text(key.public_key())) in printed.split()


def test_the_signed_statement_keeps_its_form_so_that_old_signatures_hold():
    when, digest = datetime(2026, 4, 30, 9, tzinfo=UTC), "0" * 64
    fields = {"run": "R", "manifest_sha256": digest, "name": "Zoë", "role": "", "user": "u"}
    stored = SignOff.unsealed(SignOff(time=when, **fields).sealed(), "")
    parts = f'"R", "{digest}", "Zo\\u00eb", "", "u", "2026-04-30T09:00:00+00:00"'
    assert stored.statement == f'["standre sign-off 1", {parts}]'.encode()
