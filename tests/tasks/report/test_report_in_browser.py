import pytest

# 210 mm less the margins, at 96 pixels an inch.
A4_TEXT_WIDTH = 680
STICKING_OUT = """() => [...document.querySelectorAll("h1, p, li, table, figure, svg text")]
    .filter(e => {
        const box = e.getBoundingClientRect();
        return box.left < -1 || box.right > document.documentElement.clientWidth + 1;
    }).map(e => e.textContent.slice(0, 80))"""


@pytest.mark.parametrize("case", ["example", "awkward"])
def test_the_report_opens_without_a_request_an_error_or_a_script(tab, run_of, case):
    address, requests, complaints = run_of(case).report.as_uri(), [], []
    tab.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda complaint: complaints.append(complaint))
    tab.goto(address, wait_until="networkidle")
    assert requests == [address]
    assert complaints == []
    assert tab.evaluate("document.scripts.length") == 0


def test_the_charts_are_drawn(tab, run_of):
    tab.goto(run_of("example").report.as_uri())
    drawn = tab.evaluate(
        """() => [...document.querySelectorAll("figure.chart")]
            .filter(chart => [...chart.querySelectorAll(".bar, .area, .dots, polyline, .node")]
                .map(mark => mark.getBoundingClientRect())
                .some(box => box.width > 5 && box.height > 5))
            .map(chart => chart.querySelector("h4").textContent)"""
    )
    assert len(drawn) == tab.locator("figure.chart").count()
    for subject in (
        "From the standalone risks",
        "Distribution of the net loss",
        "Contributions to the ES",
        "Reserve and premium risk by line",
        "Relief: what the ES would rise by",
        "Reserve risk: CVs",
        "Premium risk: CVs",
        "As-if losses by year",
        "Whole events: exceedance, linear",
        "Whole events: exceedance, log-log",
        "IE2: exceedance, log-log",
        "Co-occurrence",
        "Cash flows by currency",
        "Run-off",
        "The steps",
    ):
        assert any(title.startswith(subject) for title in drawn), subject
    opening = tab.locator("header .beside").bounding_box()
    assert opening["y"] + opening["height"] < 720


@pytest.mark.parametrize("case", ["example", "awkward"])
def test_nothing_sticks_out_of_a_laptop_screen_or_an_a4_sheet(tab, run_of, case):
    tab.goto(run_of(case).report.as_uri())
    for media, width in (("screen", 1024), ("print", A4_TEXT_WIDTH)):
        tab.emulate_media(media=media)
        tab.set_viewport_size({"width": width, "height": 720})
        assert tab.evaluate(STICKING_OUT) == []
        assert tab.evaluate("document.documentElement.scrollWidth") <= width
