import signal
import socket

import httpx
import psutil
import pytest

import standre


def test_the_command_prints_an_address_on_loopback_that_a_plain_client_can_open(space):
    with space.start("serve", space.case, "--no-browser") as process:
        try:
            address = process.stdout.readline().strip()
            answer = httpx.get(address, trust_env=False, timeout=600)
            listening = psutil.Process(process.pid).net_connections()
        finally:
            process.send_signal(signal.SIGINT)
        complaints = process.communicate()[1]
    assert (answer.status_code, "IE1 severity of damage" in answer.text) == (200, True)
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
    assert (process.returncode, len(complaints.splitlines())) == (0, 1)


def test_every_route_needs_the_token_the_host_and_the_origin(bench, first_run):
    report = f"/files/runs/{first_run.id}/report.html"
    routes = [("GET", path) for path in ("/runs", "/revision", "/workbench.js", report)]
    for method, path in [*routes, ("POST", "/keep"), ("POST", "/figures")]:

        def status(method=method, path=path, **changes):
            return bench.http.request(method, path, json={"action": ""}, **changes).status_code

        assert status() == status(headers={"Origin": bench.origin}) == 200
        for token in ("", bench.token[:-1], "ü"):
            assert status(params={"token": token}) == 403
        assert status(headers={"Host": "example.invalid"}) == 403
        for origin in ("http://example.invalid", "null", "http://127.0.0.1:1"):
            assert status(headers={"Origin": origin}) == 403


def test_no_file_outside_the_output_folder_is_served(bench, space, first_run):
    secret = space.folder / "secret.html"
    secret.write_text("not for the page")
    (space.out / "link.html").symlink_to(secret)
    for name in ("..%2Fsecret.html", "%2e%2e/secret.html", secret, "link.html", "a%00.html"):
        assert bench.http.get(f"/files/{name}").status_code == 404
    report = bench.http.get(f"/files/runs/{first_run.id}/report.html")
    assert report.content == first_run.report.read_bytes()
    assert report.headers["Content-Security-Policy"].startswith("sandbox;")


def test_a_missing_case_and_a_port_that_is_taken_are_refused(tmp_path):
    with pytest.raises(standre.InputError, match="no such folder"):
        standre.serve(tmp_path / "none", tmp_path / "out")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(standre.InputError, match=f"Port {port} cannot be used"):
            standre.serve(tmp_path, tmp_path / "out", port=port)
