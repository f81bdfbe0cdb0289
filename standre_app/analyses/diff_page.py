"""The page of `standre diff`."""

from standre_app.analyses.attribution import Attribution
from tasks.pipeline.run import Run
from tasks.report.charts.bars import Stage, waterfall
from tasks.report.formats import amount, decimals, ratio_to_show
from tasks.report.grid import Grid, amounts, codes, words
from tasks.report.page import Page, Paragraph, Tile, Tiles, section

_FIGURES = {
    "es": "Expected shortfall",
    "expected_result": "Expected result",
    "one_year_risk": "One-year risk",
    "mvm": "Market value margin",
}
_COMPONENTS = ("AER", "AEP", "IE1", "IE2", "NE")
_IN_THE_LEAD = 3
_METHOD = (
    "The groups of inputs are swapped one after another, with the same random numbers. A group's "
    "effect depends on those swapped before it. Groups joined by + cannot be swapped apart, as "
    "when a segment is renamed. Exchange rates come first, and revalue all amounts that are in "
    "their own currency; the other groups then move at the later rates."
)


def diff_page(before: Run, after: Run, found: Attribution) -> Page:
    settings = after.case.settings
    unit = f"{settings.sst_currency} million"
    years = [f"SST {run.case.settings.current_year}" for run in (before, after)]
    runs = [f"{year}, run {run.id}" for year, run in zip(years, (before, after), strict=True)]
    labels = years if years[0] != years[1] else runs
    falls = [_waterfall(found, figure, labels, unit) for figure in ("es", "one_year_risk", "mvm")]
    falls += ratio_waterfall(found, labels)
    listed = Grid(
        "What differs, apart from row order and comments",
        [
            words("Group", (change.group for change in found.changes)),
            codes("Input", (change.input for change in found.changes)),
            words("Change", (change.detail for change in found.changes)),
        ],
        "Within a group the largest changes come first, and so do the rows that each names. "
        f"Amounts are in {unit}; those in another currency are at the later exchange rates.",
    )
    return Page(
        title=settings.company,
        subtitle="Analysis of change",
        facts=(f"Amounts in {unit}", f"From {runs[0]}", f"To {runs[1]}"),
        opening=[Tiles([_tile(found, figure) for figure in _FIGURES]), _lead(found)],
        sections=[
            section("attribution", "Why the figures moved", [*falls, Paragraph(_METHOD, "note")]),
            section("components", "Where the risk moved", [_by_component(found, labels)]),
            section("inputs", "Changed inputs", [listed if found.changes else Paragraph("None.")]),
        ],
        footer=f"StandRe, change from run {before.id} to run {after.id}. Amounts in {unit}.",
    )


def _tile(found: Attribution, figure: str) -> Tile:
    start, end = getattr(found.before, figure), getattr(found.after, figure)
    places = decimals([found.before.es, found.after.es])
    detail = f"from {amount(start, places)} to {amount(end, places)}"
    return Tile(_FIGURES[figure], amount(end - start, places, signed=True), detail)


def _lead(found: Attribution) -> Paragraph:
    places = decimals([found.before.es, found.after.es])
    moves = {n: s.one_year_risk for n, s in found.steps.items() if round(s.one_year_risk, places)}
    largest = sorted(moves, key=lambda name: -abs(moves[name]))[:_IN_THE_LEAD]
    named = ", ".join(f"{name} ({amount(moves[name], places, signed=True)})" for name in largest)
    text = (
        f"The one-year risk moved most with {named}."
        if named
        else "The one-year risk is as it was."
    )
    return Paragraph(text, "lead")


def _label(group: str) -> str:
    return group[0].upper() + group[1:]


def _waterfall(found: Attribution, figure: str, labels: list[str], unit: str) -> Grid:
    stages = [
        Stage(labels[0], getattr(found.before, figure), total=True),
        *(Stage(_label(name), getattr(step, figure)) for name, step in found.steps.items()),
        Stage(labels[1], getattr(found.after, figure), total=True),
    ]
    return waterfall(_FIGURES[figure], stages, f"Change so far, {unit}", from_first=True)


def ratio_waterfall(found: Attribution, labels: list[str]) -> list[Grid]:
    """None unless both runs have an SST ratio."""
    if found.before.sst_ratio is None or found.after.sst_ratio is None:
        return []
    moves = {_label(n): s.sst_ratio for n, s in found.steps.items() if s.sst_ratio is not None}
    if len(moves) < len(found.steps):  # On the way, a mixed case had no ratio.
        rest = found.after.sst_ratio - found.before.sst_ratio - sum(moves.values())
        moves["All other groups"] = rest
    stages = [
        Stage(labels[0], 100 * ratio_to_show(found.before.sst_ratio, 1), total=True),
        *(Stage(name, 100 * move) for name, move in moves.items()),
        Stage(labels[1], 100 * ratio_to_show(found.after.sst_ratio, 1), total=True),
    ]
    title = "Indicative SST ratio, in per cent"
    return [waterfall(title, stages, "Change so far, percentage points", from_first=True)]


def _place(component: str) -> int:
    return _COMPONENTS.index(component) if component in _COMPONENTS else len(_COMPONENTS)


def _by_component(found: Attribution, labels: list[str]) -> Grid:
    lines = [found.before, *found.steps.values(), found.after]
    places = decimals([found.before.es, found.after.es])
    return Grid(
        "The expected shortfall by component (Euler allocation)",
        [
            words("", [labels[0], *map(_label, found.steps), labels[1]]),
            *(
                amounts(_label(name), (line.components.get(name, 0.0) for line in lines), places)
                for name in sorted(found.components, key=_place)
            ),
            amounts("ES", (line.es for line in lines), places),
        ],
        "A component's mean loss in the worst 1% of years, less its mean in all years. One that "
        "did not change still moves when other years become the worst. AER is reserve risk, AEP "
        "premium risk, IE1 large losses, IE2 other events, and NE nat cat.",
        totals={0, len(lines) - 1},
    )
