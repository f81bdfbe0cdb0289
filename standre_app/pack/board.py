"""`board.html`: two A4 pages in plain words. Every list and name is bounded, so that they fit."""

import math
from collections.abc import Iterator

from schemas.tables.results.aggregation import AllocationRow, ReliefRow, TreatyRow
from schemas.tables.results.events import IeScenarioRow
from schemas.tables.results.years import ResultBridgeRow
from standre_app.analyses.attribution import Attribution
from standre_app.pack.analysis import Analysis, LastYear
from standre_app.pack.filing import Filing
from standre_app.pack.judgement_effects import CHANGE, JudgementEffect
from standre_app.pack.last_year import side_by_side, year_label
from tasks.report.charts.bars import Bar, Stage, strip, waterfall
from tasks.report.contents import Contents
from tasks.report.formats import amount, counted, ratio, ratio_text
from tasks.report.grid import Grid, amounts, percents, words
from tasks.report.page import Block, Heading, Page, Paragraph, Point, Points, Section, Tile, Tiles
from tasks.report.sections.drivers import contributions
from tasks.report.sections.findings import open_findings
from tasks.report.sections.retrocession import relief_name
from tasks.report.wording import SCENARIOS

BOARD = "board.html"
_MOST_LISTED, _REASONS_FOR_THE_RATIO, _LONGEST_NAME = 5, 2, 48
_RISKS = {
    "AER": "Reserves turning out too low",
    "IE2": "Shocks to reserves, such as inflation",
    "AEP": "Ordinary claims of the coming year",
    "IE1": "Large single losses",
    "NE": "Natural catastrophes",
    "retrocession": "Less what retrocession pays",
}
_FIGURES = {
    "es": "Very bad year",
    "expected_result": "Expected result",
    "one_year_risk": "One-year risk",
    "mvm": "Market value margin",
    "ratio": "SST ratio, indicative",
}
# What it means that a parameter is worse.
_WORSE = {
    "frequency": "{} are more frequent",
    "alpha_initial": "{} of moderate size are heavier",
    "alpha_tail": "The very largest {} are heavier",
}
_ALL_WORSE = {
    "AER": "All reserves are more uncertain",
    "AEP": "All ordinary claims vary more",
    "NE": "All natural catastrophes cost more",
}
_EVENTS = {"IE1": "large losses", "IE2": "shocks to reserves", "NE": "natural catastrophes"}
_GROUPS = {
    "parameters": "Assumptions",
    "plan": "Business plan",
    "nat cat": "Natural catastrophes",
    "balance sheet and MVM": "Balance sheet",
    "other risks and capital": "The capital and the other risks",
    "code version": "Version of the software",
}


def board_page(filing: Filing, analysis: Analysis) -> Page:
    contents = filing.contents
    settings = contents.settings
    second: list[Block] = [
        *_largest_events(contents),
        *_retrocession(contents),
        *_sensitivities(contents, analysis),
        Points("What to bear in mind", list(_reservations(contents, analysis))),
    ]
    return Page(
        title=_short(settings.company, 2 * _LONGEST_NAME),
        subtitle=f"Non-life risk in the Swiss Solvency Test (SST) {settings.current_year}",
        facts=(_short(filing.status, 4 * _LONGEST_NAME), f"Amounts in {contents.unit}"),
        opening=[
            _tiles(contents),
            Paragraph(_lead(contents), "lead"),
            *_change(contents, analysis.last_year),
            *_largest_risks(contents),
        ],
        sections=[Section("second", "", second)],
        footer=f"{filing.mark}. SST {settings.current_year}, run {contents.run.id}.",
        style="board draft" if filing.is_draft else "board",
    )


def _short(text: str, longest: int = _LONGEST_NAME) -> str:
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def _sentence(text: str) -> str:
    """For our own words. A user's name stays as it is."""
    return text[:1].upper() + text[1:]


def _tiles(contents: Contents) -> Tiles:
    items, shown = contents.sst_input, contents.amount
    tiles = [
        Tile(_FIGURES["es"], shown(contents.risk["total"].es), "Loss beyond the expected"),
        Tile("Expected result", shown(items["expected_result"]), "A profit is positive"),
        Tile("One-year risk", shown(items["one_year_risk"]), "That loss less the result"),
        Tile("Market value margin", shown(items["mvm"]), "Cost of capital for the run-off"),
    ]
    if contents.sst_ratio:
        value = contents.sst_ratio["ratio"]
        tiles.append(Tile("SST ratio", ratio_text(value), "Indicative; all risks", alert=value < 1))
    return Tiles(tiles)


def _lead(contents: Contents) -> str:
    total, currency = contents.risk["total"], contents.settings.sst_currency
    text = (
        f"In the worst year in a hundred, claims after retrocession exceed what is expected by "
        f"{currency} {contents.amount(total.es)} million on average. Supervisors call that the "
        "expected shortfall; here it is the loss in a very bad year."
    )
    if (items := contents.sst_ratio) and not math.isnan(items["ratio"]):
        text += (
            f" With all other risks, the company needs capital of "
            f"{contents.amount(items['one_year_risk_capital'])} million, and has "
            f"{contents.amount(items['risk_bearing_capital'] - items['mvm'])} million after the "
            "margin."
        )
    return text


def _change(contents: Contents, last_year: LastYear | None) -> Iterator[Block]:
    yield Heading("Since last year")
    if last_year is None:
        yield Paragraph("No calculation of last year was at hand, so there is no comparison.")
        return
    yield side_by_side(contents, last_year.contents, _FIGURES)
    if last_year.change:
        yield _reasons(contents, last_year.contents, last_year.change)
        yield from _why_the_ratio_moved(last_year.change)


def _why_the_ratio_moved(change: Attribution) -> Iterator[Paragraph]:
    """It can move against the one-year risk, as with the capital."""
    points = {name: 100 * step.sst_ratio for name, step in change.steps.items() if step.sst_ratio}
    largest = sorted(points, key=lambda name: -abs(points[name]))[:_REASONS_FOR_THE_RATIO]
    if named := [
        f"{_group(name).lower()} ({amount(points[name], 0, signed=True)} points)"
        for name in largest
        if round(points[name])
    ]:
        yield Paragraph(f"The SST ratio moved most with {', then '.join(named)}.")


def _reasons(now: Contents, before: Contents, change: Attribution) -> Grid:
    moves = {name: step.one_year_risk for name, step in change.steps.items()}
    ranked = sorted(moves, key=lambda name: -abs(moves[name]))
    named = [name for name in ranked[:_MOST_LISTED] if round(moves[name], now.places)]
    stages = [Stage(_group(name), moves[name]) for name in named]
    if round(rest := sum(v for name, v in moves.items() if name not in named), now.places):
        stages.append(Stage("All else", rest))
    return waterfall(
        "Why the one-year risk moved",
        [
            Stage(year_label(before), change.before.one_year_risk, total=True),
            *stages,
            Stage(year_label(now), change.after.one_year_risk, total=True),
        ],
        f"Change so far, {now.unit}",
        from_first=True,
    )


def _group(joined: str) -> str:
    names = (_GROUPS.get(name, name) for name in joined.split(" + "))
    return _short(" and ".join(names).capitalize())


def _largest_risks(contents: Contents) -> Iterator[Block]:
    parts, total = contributions(contents), contents.risk["total"].es
    order = sorted(parts, key=lambda name: (name == "retrocession", -parts[name]))
    if not order:
        return
    yield Heading("The largest risks")
    yield Grid(
        "Where the loss of a very bad year comes from",
        [
            words("", (_risk(contents, name) for name in order)),
            amounts("Amount", (parts[name] for name in order), contents.places),
            percents("Share", (ratio(parts[name], total) for name in order), 0),
        ],
        strip=strip(
            contents.unit,
            ([Bar(parts[name], tone="mid" if parts[name] > 0 else "light")] for name in order),
        ),
    )


def _risk(contents: Contents, component: str) -> str:
    rows = contents.rows(AllocationRow, component=component)
    if len(rows) < 2 or component == "retrocession":
        return _RISKS[component]
    return f"{_RISKS[component]}, led by {_short(max(rows, key=lambda r: r.es).name, 20)}"


def _largest_events(contents: Contents) -> Iterator[Block]:
    rows = [
        row for row in contents.rows(IeScenarioRow) if row.kind not in ("experience", "portfolio")
    ]
    rows = sorted((r for r in rows if r.in_scope), key=lambda r: -r.severity)[:_MOST_LISTED]
    names = (_sentence(SCENARIOS.get(row.scenario, "")) or row.scenario for row in rows)
    if rows:
        yield Grid(
            "The largest single events among the scenarios",
            [
                words("", map(_short, names)),
                amounts("Once in so many years", (ratio(1, row.frequency) for row in rows), 0),
                amounts("Loss", (row.severity for row in rows), contents.places),
            ],
            "Natural catastrophes are modelled apart. Shocks to reserves are after retrocession"
            + (", and other losses before it." if contents.settings.ie1.basis == "gross" else "."),
        )


def _retrocession(contents: Contents) -> Iterator[Block]:
    yield Heading("What retrocession buys")
    netgross = contents.settings.ie1.basis == "netgross"
    if not contents.rows(TreatyRow, inward=False):
        yield Paragraph(
            "The retrocession is already within the large losses, so its effect is not shown."
            if contents.settings.retrocession
            else "The calculation has no retrocession for the coming year."
        )
        return
    gross, net, shown = contents.risk["gross"].es, contents.risk["total"].es, contents.amount
    yield Paragraph(
        f"Without the coming year's retrocession, the loss in a very bad year would be "
        f"{shown(gross)} in place of {shown(net)} million. {_price(contents)}"
        + (" What it pays on single large losses is counted in both figures." if netgross else "")
    )
    yield from _covers(contents)


def _covers(contents: Contents) -> Iterator[Grid]:
    """A tower's layers count as one cover. A run of release 0.1 has no relief by removal."""
    covers = [row for row in contents.rows(ReliefRow) if row.kind == "tower" or not row.tower]
    known = (row for row in covers if not math.isnan(row.relief))
    if listed := sorted(known, key=lambda row: -row.relief)[:_MOST_LISTED]:
        yield Grid(
            f"The {len(listed)} of {len(covers)} covers that help most"
            if len(listed) < len(covers)
            else "What each cover does",
            [
                words("", (_short(relief_name(row)) for row in listed)),
                amounts("Without it", (r.relief for r in listed), contents.places, signed=True),
            ],
            "What the loss in a very bad year would rise by without this cover alone. These do not "
            "add up, as one cover takes over from another.",
            strip=strip(contents.unit, ([Bar(row.relief)] for row in listed)),
        )


def _price(contents: Contents) -> str:
    """A run of release 0.1 has no bridge to the expected result."""
    bridge = {row.item: row.nominal for row in contents.rows(ResultBridgeRow)}
    if not bridge or any(terms.premium is None for terms in contents.settings.retrocession):
        paid = sum(row.expected_recovery for row in contents.rows(TreatyRow, inward=False))
        return (
            f"In an average year it pays {contents.amount(paid)} million; its price is part of the "
            "expected result."
        )
    return (
        f"In an average year it pays {contents.amount(bridge['recoveries'])} million, and costs "
        f"{contents.amount(-bridge['retrocession_premiums'])} million after the commissions given."
    )


def _sensitivities(contents: Contents, analysis: Analysis) -> Iterator[Block]:
    moves = [
        *((_ALL_WORSE[component], change) for component, change in analysis.joint.items()),
        *((_assumption(e), e.if_worse) for e in analysis.judgements if e.parameter in _WORSE),
    ]
    known = (move for move in moves if abs(move[1]) > 0)
    if not (largest := sorted(known, key=lambda move: -abs(move[1]))[:_MOST_LISTED]):
        return
    assumptions, changes = zip(*largest, strict=True)
    yield Heading("What the result is most sensitive to")
    yield Grid(
        f"If one assumption is worse by {CHANGE:.0%}",
        [words("", assumptions), amounts("Change", changes, contents.places, signed=True)],
        "The change of the loss in a very bad year. Each assumption is moved alone.",
        strip=strip(
            contents.unit, ([Bar(each, tone="accent" if each > 0 else "light")] for each in changes)
        ),
    )


def _assumption(effect: JudgementEffect) -> str:
    text = _WORSE[effect.parameter].format(_EVENTS[effect.component])
    text = _sentence(text.replace("largest large ", "largest "))
    return text if effect.segment == "all" else f"{text}: {_short(effect.segment, 24)}"


def _reservations(contents: Contents, analysis: Analysis) -> Iterator[Point]:
    if analysis.caveats:
        yield Point(
            "The documentation's first page has a reservation on these figures.", alert=True
        )
    if count := len(open_findings(contents)):
        yield Point(f"The checks left {counted(count, 'warning')} open.", alert=True)
    if effects := list(analysis.adjustments.values()):
        count, together = len(contents["adjustments"]), effects[-1].es
        change = f"{contents.amount(abs(together))} million {'lower' if together > 0 else 'higher'}"
        yield Point(
            f"The company departs from the standard model in {counted(count, 'place')}, which "
            "needs the supervisor's approval."
            + ("" if math.isnan(together) else f" Without that, the loss would be {change}.")
        )
    yield Point(
        "The figures rest on few large losses and on expert judgement. They are far less certain "
        "than their digits suggest."
    )
    if contents.sst_ratio:
        yield Point(
            "The SST ratio is an indication: the other risks, and how they move together, were "
            "given and not calculated here."
        )
    else:
        yield Point("Market and credit risk are not included, so there is no SST ratio here.")
