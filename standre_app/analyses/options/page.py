"""The page of `standre compare`."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise, product
from string import ascii_uppercase

from standre_app.analyses.options.comparison import Compared
from standre_app.analyses.options.figures import Figures
from standre_app.analyses.options.quotes import FRONTIER, Frontier
from tasks.report.charts import axes
from tasks.report.charts.plots import WHOLE, Plot
from tasks.report.charts.shapes import Figure
from tasks.report.formats import amount, counted, decimals, percent, ratio_text
from tasks.report.grid import Column, Grid, amounts, percents, words
from tasks.report.page import Block, Page, Paragraph, Tile, Tiles, section

_CHART_HEIGHT = 400
# More options than this go by a letter in the chart, where their names would hide one another.
_MOST_NAMED = 8


def comparison_page(source: str, found: Compared) -> Page:
    settings, current, places = found.settings, found.current, _places(found)
    tiles = [
        Tile("Expected shortfall", amount(current.es, places), "Current programme; 99%, centred"),
        Tile("Expected result", amount(current.expected_result, places), "Current programme"),
        Tile("One-year risk", amount(current.one_year_risk, places), "ES less expected result"),
        Tile("Market value margin", amount(current.mvm, places), "Current programme"),
    ]
    if settings.sst:
        tiles.append(Tile("SST ratio", ratio_text(current.sst_ratio), "Indicative; all risks"))
    sections = [section("options", "Side by side", blocks(found))]
    if found.frontier:
        sections.append(section("frontier", "The quotes", _frontier(found, found.frontier)))
    sections.append(section("terms", "Premiums and terms", _terms(found)))
    return Page(
        title=settings.company,
        subtitle=f"Retrocession options, SST {settings.current_year}",
        facts=(f"Amounts in {_unit(found)}", source),
        opening=[Tiles(tiles)],
        sections=sections,
        footer=f"StandRe, retrocession options. {source}. Amounts in {_unit(found)}.",
    )


def blocks(found: Compared) -> list[Block]:
    """The chart of cost against capital, the options' figures, and the notes on them."""
    listed = [found.current, *found.options]
    note = (
        f"Each change is measured on the same {found.years:,} years as the current programme; ± is "
        "one standard error. Cost is the expected result that is given up: fixed premiums at face "
        "value, recoveries and variable premiums discounted. Per unit of capital, it is divided by "
        "the fall in the ES: more cover is the better the lower that is, and less cover the higher."
    )
    if found.settings.ie1.basis == "netgross":
        note += (
            " On the netgross basis a changed layer nets the scenarios anew, and the severity is "
            "fitted again. Selected thresholds, caps and frequencies stay as they are."
        )
    all_blocks: list[Block] = [
        _chart(found),
        _figures("Each option", found, listed if found.options else [], note),
        _notes(listed),
    ]
    return [each for each in all_blocks if not isinstance(each, Grid) or each.length]


def _chart(found: Compared) -> Figure:
    options = [row for row in found.options if math.isfinite(row.cost)]
    best = found.frontier.programmes if found.frontier else ()
    rows = [found.current, *options, *best]
    plot = Plot(
        axes.linear((-row.es_change for row in rows), 10),
        axes.linear((row.cost for row in rows), 8),
        f"Capital saved: the fall in the ES, {_unit(found)}",
        f"Cost: expected result given up, {_unit(found)}",
        WHOLE,
        height=_CHART_HEIGHT,
    )
    rate = found.settings.mvm.cost_of_capital
    if rate:
        ends = max(plot.x.low, plot.y.low / rate), min(plot.x.high, plot.y.high / rate)
        label = f"Capital at {100 * rate:g}%"
        plot.line([(end, rate * end) for end in ends], label, "mid", dashed=True)
    if found.frontier:
        plot.dots([(-each.risk, each.cost) for each in found.frontier.tried], "Tried", "light")
        plot.line(map(_point, best), "Efficient frontier", "deep")
        plot.dots(map(_point, best), "Its programmes, by number", "deep")
    if options:
        plot.dots(map(_point, options), "Options", "accent")
    plot.dots([_point(found.current)], "Current", "dark")
    letters = _letters(found)
    named = [(row, letters.get(row.option, row.option)) for row in (found.current, *options)]
    named += [(row, row.option.removeprefix(f"{FRONTIER} ")) for row in best]
    plot.names((*_point(row), name) for row, name in named)
    note = (
        "Lower and further to the right is better. A point below the dashed line beats the current "
        "programme if capital costs what the MVM assumes."
    )
    if unknown := [row.option for row in found.options if math.isnan(row.cost)]:
        note += f" Not shown, since the cost is unknown: {'; '.join(unknown)}."
    return plot.figure("Cost against capital", note)


def _letters(found: Compared) -> dict[str, str]:
    """A to Z, and then AA and so on, for each of many options."""
    if len(found.options) <= _MOST_NAMED:
        return {}
    letters = ("".join(each) for size in count(1) for each in product(ascii_uppercase, repeat=size))
    return {row.option: letter for row, letter in zip(found.options, letters, strict=False)}


def _point(row: Figures) -> tuple[float, float]:
    return -row.es_change, row.cost


def _figures(title: str, found: Compared, rows: Sequence[Figures], note: str) -> Grid:
    places, letters = _places(found), _letters(found)

    def with_error(value: float, error: float) -> str:
        shown = amount(value, places + 1, signed=True)
        return f"{shown} ± {amount(error, places + 1)}" if error > 0 else shown

    names = (": ".join(filter(None, (letters.get(row.option), row.option))) for row in rows)
    columns = [
        words("Programme", names),
        amounts("ES", (row.es for row in rows), places),
        Column("Change", [with_error(row.es_change, row.es_change_se) for row in rows], "number"),
        Column("Cost", [with_error(row.cost, row.cost_se) for row in rows], "number"),
        Column("Per unit of capital", list(map(price_of_capital, rows)), "number"),
        amounts("Expected result", (row.expected_result for row in rows), places),
        amounts("One-year risk", (row.one_year_risk for row in rows), places),
        amounts("MVM", (row.mvm for row in rows), places),
    ]
    if found.settings.sst:
        ratios = [ratio_text(row.sst_ratio, 1) for row in rows]
        columns.append(Column("SST ratio", ratios, "number"))
    return Grid(title, columns, note, totals={0})


def price_of_capital(row: Figures) -> str:
    """`cost_per_capital` for a reader, or why there is no trade between cost and capital."""
    if row.cost * row.es_change > 0 and row.is_es_change_clear:
        return "both worse" if row.cost > 0 else "both better"
    return percent(row.cost_per_capital)


def _notes(rows: Sequence[Figures]) -> Grid:
    noted = [row for row in rows if row.note]
    return Grid(
        "Notes on these figures",
        [words("Programme", (r.option for r in noted)), words("Note", (r.note for r in noted))],
    )


def _frontier(found: Compared, frontier: Frontier) -> Iterator[Block]:
    best, places = frontier.programmes, _places(found)
    how = (
        "All were tried"
        if frontier.is_exhaustive
        else "A search among neighbours, which may miss a slightly better one, tried some of them"
    )
    shown = f", of which {len(best)} are shown" * (len(best) < frontier.efficient)
    rate = found.settings.mvm.cost_of_capital
    cheapest = min(best, key=lambda row: row.cost + rate * row.es_change)
    safest = min(best, key=lambda row: row.one_year_risk)
    yield Paragraph(
        f"Cost and capital at {100 * rate:g}% are together lowest for {cheapest.option}. The "
        f"one-year risk is lowest for {safest.option}.",
        "lead",
    )
    yield Paragraph(
        f"The quotes give {counted(frontier.count, 'programme')}. {how}, each on the same "
        f"{frontier.years:,} years. Of those that place no loss twice ({len(frontier.tried):,}), "
        f"the efficient ones number {frontier.efficient:,}{shown}. A programme is efficient if no "
        "other is both cheaper and safer."
    )
    yield _figures(
        "The best programmes, on fresh random numbers",
        found,
        [found.current, *best],
        f"Measured again on {found.years:,} years of another seed, so that luck in the search "
        "flatters none of them.",
    )
    # What a step along the frontier costs says where to stop.
    steps = [
        (after.cost - before.cost) / (before.es - after.es) if after.es < before.es else math.nan
        for before, after in pairwise(best)
    ]
    yield Grid(
        "What each takes",
        [
            words("Programme", (row.option for row in best)),
            words("Quotes", (row.quotes for row in best)),
            percents("Step's cost per unit", [math.nan, *steps]),
            amounts("Change of the ES in the search", (p.risk for p in frontier.searched), places),
        ],
        "A step is that from the programme above: its cost over its fall in the ES.",
    )
    yield _notes(best)


def _terms(found: Compared) -> Iterator[Block]:
    rows, places = found.rows, _places(found) + 1

    def column(head: str, figure: str) -> Column:
        return amounts(head, (getattr(row, figure) for row in rows), places)

    note = (
        "Of the whole retrocession, not discounted. Premiums and commissions leave out treaties "
        "without a price. Variable premiums are reinstatement premiums, less sliding and profit "
        "commissions."
    )
    if found.settings.ie1.basis == "netgross":
        note += (
            " A layer that acts on the scenarios recovers the fall in the mean of the large "
            "losses. Selected alphas do not follow a layer, and so hide most of that."
        )
    yield Grid(
        "What is ceded, and what comes back",
        [
            words("Programme", (row.option for row in rows)),
            column("Ceded premium", "ceded_premium"),
            column("Fixed commission", "commission"),
            column("Variable premium", "variable_premium"),
            column("Expected recovery", "expected_recovery"),
        ],
        note,
        totals={0},
    )
    lines = [
        ("" if number else name, line)
        for name, (changes, rationale) in found.changes.items()
        for number, line in enumerate(filter(None, [*(changes or ["Nothing."]), rationale]))
    ]
    yield Grid(
        "What each option changes",
        [
            words("Option", (name for name, _ in lines)),
            words("Terms at 100%", (t for _, t in lines)),
        ],
    )


def _places(found: Compared) -> int:
    return decimals([found.current.es])


def _unit(found: Compared) -> str:
    return f"{found.settings.sst_currency} million"
