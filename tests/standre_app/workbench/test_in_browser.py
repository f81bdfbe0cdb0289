import http.server
import io
import re
import threading

import pandas as pd
import pytest

import standre
from tests.machine import PATIENCE_SECONDS

MARKUP = "<img src=x onerror=alert(1)>'\"&"


@pytest.fixture
def expect():
    from playwright.sync_api import expect

    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    return expect


@pytest.fixture
def page(tab, bench):
    """The workbench's first page. It may ask no other host, and must run without an error."""
    complaints = []
    tab.on("request", lambda r: r.url.startswith(bench.origin) or complaints.append(r.url))
    tab.on("console", lambda message: complaints.append(message.text))
    for event in ("pageerror", "dialog"):
        tab.on(event, lambda complaint: complaints.append(complaint))
    tab.goto(bench.address)
    yield tab
    assert complaints == []


def enter(page, label, text):
    field = page.get_by_role("textbox", name=label)
    field.fill(text)
    field.press("Enter")
    return field


def go(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.click()


def test_a_segment_is_calibrated_and_kept_and_the_command_line_finds_its_es(page, space, expect):
    before, curve = (space.case / "case.yaml").read_bytes(), page.locator("polyline.dark").first
    points = curve.get_attribute("points")
    page.get_by_role("slider", name="Threshold").press("PageUp")
    enter(page, "Tail alpha", "1.35")
    expect(curve).not_to_have_attribute("points", points)
    expect(page.locator(".slider", has_text="Tail alpha")).to_contain_text("Saved:")
    expect(page.locator("#es-change")).to_contain_text("from the saved")
    es = page.locator("#es").inner_text()

    field = enter(page, "Initial alpha", "steep")
    expect(field).to_have_accessible_description(re.compile("steep.* is not a number"))
    expect(page.locator("#es")).to_have_text(es)

    go(page, "Keep …")
    page.get_by_role("button", name="Show the change").click()
    expect(page.get_by_label("Rationale")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Rationale").fill(MARKUP)
    page.get_by_role("button", name="Show the change").click()
    expect(page.locator(".diff")).to_contain_text('{value: 1.35, rationale: "<img src=x')
    assert (space.case / "case.yaml").read_bytes() == before
    page.get_by_role("button", name="Write to the case").click()
    expect(page.locator("#notice")).to_have_text("Kept in case.yaml.")

    assert space.standre("run", space.case, "--untracked", "--step", "sampling").exit_code == 0
    risk = pd.read_csv(io.StringIO(space.standre("show", "risk", "--format", "csv").stdout))
    assert f"{risk.set_index('scope')['es']['total']:,.2f}" == es


def test_a_slow_answer_does_not_replace_a_newer_one(page, space, expect, eventually):
    expect(page.locator("#es-change")).to_have_text("as saved")
    held = []
    page.route("**/figures?*", lambda route: held.append((route, route.fetch(timeout=0))), times=1)
    enter(page, "Tail alpha", "1.2")
    eventually(lambda: page.wait_for_timeout(50) or held)
    field = enter(page, "Tail alpha", "3")
    expect(page.get_by_role("slider", name="Tail alpha")).to_have_attribute("aria-valuetext", "3")
    held[0][0].fulfill(response=held[0][1])
    newer = standre.open_case(space.case).changed({"ie1.segments.damage.alpha_tail": 3})
    expect(page.locator("#es-change")).to_contain_text("from the saved")
    assert page.locator("#es").inner_text() == f"{newer.risk().set_index('scope').es.total:,.2f}"
    assert field.input_value() == "3"


def test_two_options_are_pinned_and_compared(page, space, expect):
    first, *_, last = (
        t.name for t in standre.open_run(space.out)._stored.case.settings.retrocession
    )
    go(page, "Retrocession")
    go(page, first)
    field = enter(page, "Share", "150%")
    expect(field).to_have_attribute("aria-invalid", "true")
    with page.expect_navigation():
        enter(page, "Share", "50%")
    enter(page, "Name of the option", MARKUP)
    expect(page.locator(".pins")).to_contain_text(MARKUP)
    go(page, last)
    with page.expect_navigation():
        page.get_by_role("button", name="Remove the treaty").click()
    enter(page, "Name of the option", "without")
    expect(page.locator(".pins tr")).to_have_count(2)
    page.get_by_role("button", name="Compare").click()

    options = {MARKUP: {"change": {first: {"share": 0.5}}}, "without": {"remove": [last]}}
    figures = page.locator("#options figure", has_text="Each option")
    expect(figures).to_be_visible()
    for row in standre.compare(space.case, options, space.out).table.itertuples():
        expect(figures.locator("tbody tr").nth(row.Index)).to_contain_text(row.option)
        assert f"{row.es:,.1f}" in figures.locator("tbody tr").nth(row.Index).inner_text()


def test_a_finding_appears_when_a_file_is_saved_and_is_waived(page, space, expect):
    go(page, "Findings")
    finding = page.locator("#open .finding", has_text="selection_far_from_benchmark")
    expect(finding).to_have_count(0)
    space.edit("aer_segments.csv", "US liability,USD,3,", "US liability,USD,3,0.9")
    expect(finding).to_contain_text("aer_segments.csv, row 2, cv")
    finding.get_by_text("Waive", exact=True).click()
    finding.get_by_label("Who accepts it").fill("Responsible actuary")
    finding.get_by_label("Why it is acceptable").fill(MARKUP)
    finding.get_by_role("button", name="Show the change").click()
    page.get_by_role("button", name="Write to the case").click()
    expect(page.locator("#waived")).to_contain_text(f"Responsible actuary: {MARKUP}")
    found = standre.check(space.case).set_index("rule")
    assert found.loc["selection_far_from_benchmark", "waiver_reason"] == MARKUP


def test_a_cell_is_excluded_by_keyboard_and_no_page_is_wider_than_a_laptop(page, expect):
    for name in ("Retrocession", "Findings", "Runs", "Keep", "Calibrate", "Reserves", "US auto"):
        go(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    page.locator(".triangle [tabindex='0']").focus()
    for key in ("ArrowDown", "ArrowRight", "Space"):
        page.keyboard.press(key)
    expect(page.locator("td.excluded input")).to_be_focused()
    go(page, "Keep …")
    expect(page.locator("main li")).to_have_text("Exclude origin 2017, development 2")


def test_the_browser_is_refused_without_the_token_under_another_name_and_from_another_page(
    tab, bench
):
    assert tab.goto(bench.origin).status == 403
    # Chromium itself takes every name under .localhost for loopback.
    assert tab.goto(bench.address.replace("127.0.0.1", "other.localhost")).status == 403
    assert tab.goto(f"{bench.origin}/files/..%2Fcase%2Fcase.yaml?token={bench.token}").status == 404
    handler = http.server.BaseHTTPRequestHandler  # Its error page is a page of another origin.
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        tab.goto(f"http://127.0.0.1:{other.server_port}/")
        other.shutdown()
    tab.set_content(f'<form method="post" action="{bench.origin}/figures?token={bench.token}">')
    with tab.expect_navigation() as sent:
        tab.evaluate("document.forms[0].submit()")
    assert sent.value.status == 403
    assert "another page" in tab.content()


def test_the_field_with_the_focus_takes_the_value_of_a_saved_file(page, space, expect):
    field = enter(page, "Tail alpha", "1.35")
    expect(page.locator("#es-change")).to_contain_text("from the saved")
    space.edit("case.yaml", "alpha_tail: 1.8", "alpha_tail: 2.2")
    expect(field).to_have_value("2.2")
    expect(field).to_be_focused()
