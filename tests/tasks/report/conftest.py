"""Real runs of the real pipeline, each made once, and a reader of their reports."""

import csv
import shutil
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import pytest
import yaml

from flows.runner.execute import Request, execute

ROOT = Path(__file__).parents[3]
AWKWARD_NAMES = (
    "<script>alert(1)</script>",
    "=cmd|' /C calc'!A0",
    "$x^2$ & {{ 7*7 }}",
    "再保険 Жизнь تأمين",
    "<r><t>rich</t></r>",
    "Motorfahrzeughaftpflichtrückversicherungsgeschäft_" * 2,
    "a very long name of many words, as a careful person would write it down in full",
    'https://example.invalid/"><img src=x>',
)


def write_table(folder, name, head, rows):
    with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([head.split(), *rows])


def write_book(folder, reserves, plans, **settings):
    """A case of so many segments, in CHF. Each plan is its own model segment."""
    kind = ("Property", "Europe", "prop")
    tables = {
        "aer_segments": (
            "segment currency cv rationale",
            [(name, "CHF", cv, f"Reserves: {name}") for name, cv in reserves.items()],
        ),
        "aer_reserves": (
            "segment lob region contract_type best_estimate",
            [(name, *kind, 10 + n) for n, name in enumerate(reserves)],
        ),
        "aep_segments": (
            "segment currency model_segment loss_ratio_sd",
            [(name, "CHF", name, 0.1) for name in plans],
        ),
        "aep_plan": (
            "segment lob region contract_type premium loss_ratio",
            [(name, *kind, 20, 0.6) for name in plans],
        ),
        "payment_patterns": (
            "component segment year share",
            [
                (component, name, year, 0.5)
                for component, names in (("AER", reserves), ("AEP", plans))
                for name in names
                for year in (1, 2)
            ],
        ),
        "yield_curves": ("currency term rate", [("CHF", 1, 0.01)]),
        "fx_rates": ("currency rate", [("CHF", 1)]),
    }
    for name, (head, rows) in tables.items():
        write_table(folder, name, head, rows)
    basics = {"format": 1, "company": "Re", "current_year": 2026, "sst_currency": "CHF"}
    text = yaml.safe_dump(basics | {"expected_result": -1.5} | settings, allow_unicode=True)
    (folder / "case.yaml").write_text(text, encoding="utf-8")


def awkward(folder):
    """40 segments and 20 treaties, whose names are markup, formulas, foreign or long."""
    names = [*AWKWARD_NAMES, *(f"{AWKWARD_NAMES[n % 8]} {n}" for n in range(32))]
    severity = {"threshold": 2.0, "alpha_initial": 1.5, "alpha_tail": 1.8}
    events = {name: {"aep_segment": name, "rationale": name, **severity} for name in names[3:6]}
    treaties = [
        {"name": name, "kind": "stop_loss", "segments": [name], "attachment": 13, "cover": 5}
        | {"rationale": f"Treaty: {name}"}
        for name in names[:20]
    ]
    write_book(
        folder,
        dict.fromkeys(names, 0.1),
        names[:20],
        company=AWKWARD_NAMES[0] + AWKWARD_NAMES[5],
        ie1={"frequency": 2.0, "segments": events},
        retrocession=treaties,
        mvm={"scenarios": {name: {"capital": 1.0} for name in AWKWARD_NAMES}},
    )
    scenarios = [
        (name, "IE1", 20, names[3 + n % 3], 5 + n, f"Scenario: {name}")
        for n, name in enumerate(AWKWARD_NAMES)
    ]
    head = "scenario component return_period segment gross rationale"
    write_table(folder, "scenarios", head, scenarios)
    waiver = ("no_benchmark", "aer_segments", AWKWARD_NAMES[1], AWKWARD_NAMES[5])
    write_table(folder, "waivers", "rule table name reason", [waiver])


BUILDERS = {
    "awkward": awkward,
    "riskless": lambda folder: write_book(folder, {"certain": 0.0}, []),
    "no_reserves": lambda folder: write_book(folder, {}, ["new"]),
}
FOLDERS = {
    "example": ROOT / "data" / "example",
    "netgross": ROOT / "data" / "netgross",
    "startup": ROOT / "data" / "startup",
    "worked": ROOT / "tests" / "cases" / "worked",
}


@pytest.fixture(scope="session")
def run_of(tmp_path_factory):
    """The finished run of a case, by the case's name."""
    out = tmp_path_factory.mktemp("out")

    @cache
    def run(name):
        folder = tmp_path_factory.mktemp(name)
        if name in BUILDERS:
            BUILDERS[name](folder)
        else:
            shutil.copytree(FOLDERS[name], folder, dirs_exist_ok=True)
        return execute(Request(folder, out, overrides=("simulation.years=10000",), workers=1))

    return run


@pytest.fixture(params=[*FOLDERS, *BUILDERS])
def any_run(request, run_of):
    return run_of(request.param)


@pytest.fixture
def awkward_names():
    return AWKWARD_NAMES


class Reading(HTMLParser):
    """A page's text, its tags, and the body of each table by its title."""

    def __init__(self, html):
        super().__init__()
        self.pieces, self.tags, self.tables = [], [], {}
        self.title, self.within = "", ""
        self.feed(html)
        self.text = "\n".join(self.pieces)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self.within = tag
        if tag == "tbody":
            self.tables[self.title] = []
        elif tag == "tr" and self.title in self.tables:
            self.tables[self.title].append([])

    def handle_endtag(self, tag):
        self.within = ""

    def handle_data(self, data):
        if self.within == "h4":
            self.title = data
        if self.within == "td":
            self.tables[self.title][-1].append(data)
        if self.within != "style":
            self.pieces.append(data)

    def table(self, start):
        """The rows of the one table whose title starts so, without their empty cells."""
        (rows,) = (rows for title, rows in self.tables.items() if title.startswith(start))
        return [row for row in rows if row]


@pytest.fixture
def read():
    """Read a run's report, or a page's HTML."""
    return lambda page: Reading(page if isinstance(page, str) else page.report.read_text("utf-8"))
