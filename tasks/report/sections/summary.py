"""The first screen: the figures, what is still open, and what they rest on."""

import math
from collections.abc import Iterator

from schemas.tables.results.cross_check import CrossCheckRow
from tasks.report.contents import Contents
from tasks.report.formats import as_given, counted
from tasks.report.judgements import judgements
from tasks.report.page import Beside, Block, Paragraph, Point, Points, Tile, Tiles
from tasks.report.sections.checks import disagreements
from tasks.report.sections.drivers import contributions
from tasks.report.sections.findings import open_findings, waived_findings
from tasks.report.sections.solvency import ratio_tile
from tasks.report.wording import COMPONENTS, UNCHECKED


def summary(contents: Contents, checks_title: str = "Before you sign") -> list[Block]:
    lists = [
        Points(checks_title, list(_open_points(contents))),
        Points("What the figures rest on", _limits(contents)),
    ]
    return [_tiles(contents), Paragraph(_lead(contents), "lead"), Beside(lists)]


def _tiles(contents: Contents) -> Tiles:
    total, items, amount = contents.risk["total"], contents.sst_input, contents.amount
    still_open, waived = len(open_findings(contents)), len(waived_findings(contents))
    notes = len(contents["findings"]) - still_open - waived
    error = f"± {contents.error(total.es_se)} sampling error"

    def detail(text: str, figure: str, scope: str = "") -> str:
        before = contents.prior_year.get((figure, scope))
        year = contents.settings.current_year - 1
        if before is None:
            return text
        return f"{text}. " + f"SST {year}: {amount(before)}".replace(" ", "\N{NO-BREAK SPACE}")

    return Tiles(
        [
            Tile("Expected shortfall", amount(total.es), detail(error, "es", "total")),
            Tile(
                "Expected result",
                amount(items["expected_result"]),
                detail("A profit is positive", "expected_result"),
            ),
            Tile(
                "One-year risk",
                amount(items["one_year_risk"]),
                detail("ES less expected result", "one_year_risk"),
            ),
            Tile(
                "Market value margin",
                amount(items["mvm"]),
                detail("Capital cost of the run-off", "mvm"),
            ),
            *([ratio_tile(contents)] if contents.sst_ratio else []),
            Tile(
                "Open findings",
                f"{still_open:,}",
                f"{waived:,} waived, {counted(notes, 'note')}",
                alert=bool(still_open),
            ),
        ]
    )


def _lead(contents: Contents) -> str:
    total, gross = contents.risk["total"].es, contents.risk["gross"].es
    if not total:
        return "The model gives the same result in every year, so it shows no risk."
    shares = {name: es for name, es in contributions(contents).items() if name in COMPONENTS}
    largest = max(shares, key=shares.__getitem__)
    name = COMPONENTS[largest]
    treaties = bool(len(contents["treaties"]))
    text = (
        f"In the worst 1% of years, net losses exceed their expected value by "
        f"{contents.settings.sst_currency} {contents.amount(total)} million on average: that is "
        "the centred expected shortfall (ES) at 99%. "
        f"The largest contribution{' before retrocession' if treaties else ''}, "
        f"{contents.amount(shares[largest])}, comes from {name[0].lower()}{name[1:]}."
    )
    return f"{text} The gross ES is {contents.amount(gross)}." if treaties else text


def _open_points(contents: Contents) -> Iterator[Point]:
    chosen, manifest = judgements(contents), contents.run.manifest
    for count, noun, state, link in (
        (len(open_findings(contents)), "warning", "without a waiver", "findings"),
        (sum(j.unconfirmed for j in chosen), "proposal", "waiting to be confirmed", "judgement"),
        (sum(j.unexplained for j in chosen), "selection", "without a rationale", "judgement"),
    ):
        number = counted(count, noun) if count else f"No {noun}"
        yield Point(f"{number} {state}.", link, alert=bool(count))
    if count := len(contents["adjustments"]):
        text = f"{counted(count, 'company-specific adjustment')}, for FINMA to approve."
        yield Point(text, "judgement", alert=True)
    else:
        yield Point("No company-specific adjustment.", "judgement")
    if count := len(manifest.overrides):
        text = f"{counted(count, 'setting')} overridden: the run differs from the case's files."
        yield Point(text, "lineage", alert=True)
    else:
        yield Point("No setting was overridden.", "lineage")
    yield _cross_check(contents)
    if manifest.strict:
        yield Point("Strict run: a warning without a waiver would have stopped it.", "lineage")
    else:
        yield Point("Not a strict run: warnings did not stop it.", "lineage", alert=True)
    if manifest.tracked:
        yield Point("Tracked: Prefect has a record of this run.", "lineage")
    else:
        yield Point("Untracked: Prefect has no record of this run.", "lineage", alert=True)


def _cross_check(contents: Contents) -> Point:
    rows = {row.scope: row for row in contents.rows(CrossCheckRow)}
    if apart := disagreements(contents):
        are_exact = all(math.isnan(rows[scope].plain) for scope in apart)
        second = "exact" if are_exact else "second calculation's"
        text = f"The simulation disagrees with the {second} ES of {', '.join(apart)}."
        return Point(text, "checks", alert=True)
    if not math.isnan(plain := rows["total"].plain):
        figure = f"{contents.amount(plain)} ± {contents.amount(rows['total'].plain_se)}"
        return Point(f"By a second, plain simulation the ES is {figure}, which agrees.", "checks")
    exact = {scope: row.exact for scope, row in rows.items()}
    for scope, name in (("total", "ES"), ("gross", "gross ES")):
        if not math.isnan(exact[scope]):
            text = f"Without sampling the {name} is {contents.amount(exact[scope])}, which agrees."
            return Point(text, "checks")
    return Point("The total ES has no exact value to check it against.", "checks")


def _limits(contents: Contents) -> list[Point]:
    mvm = contents.settings.mvm
    return [
        Point(
            "The sampling error is one standard error of the simulation. It is not the "
            "uncertainty of the parameters, which is usually far larger: "
            "“standre sensitivity” gives that."
        ),
        Point("The reserves' CL-BF benchmark is a reconstruction, not FINMA's own tool."),
        Point(
            f"The cost of capital ({as_given(100 * mvm.cost_of_capital)}%) and the trigger of chi "
            f"({as_given(100 * mvm.chi_trigger)}%, §8.3.2) are settings {UNCHECKED}."
        ),
        Point(
            f"The model follows the {contents.settings.edition} edition of StandRe, which each § "
            "refers to. FINMA has not endorsed this product."
        ),
    ]
