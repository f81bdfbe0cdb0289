"""The page of `standre sensitivity`."""

import math
from collections.abc import Iterator

from schemas.settings.case import Settings
from standre_app.analyses.sensitivity import LEVEL, Effect, Sensitivity
from tasks.report.charts.bars import Bar, strip
from tasks.report.charts.shapes import Key, Tone
from tasks.report.formats import BLANK, amount, decimals, ratio_text, significant
from tasks.report.grid import Column, Grid, amounts, words
from tasks.report.page import Block, Page, Paragraph, Tile, Tiles, section


def sensitivity_page(settings: Settings, source: str, found: Sensitivity) -> Page:
    unit, places = _unit(settings), decimals([found.es])
    tiles = [
        Tile("Expected shortfall", amount(found.es, places), "99%, centred"),
        Tile("Sampling error", f"± {significant(found.es_se)}", "one standard error"),
    ]
    if found.sst_ratio is not None:
        tiles.append(Tile("SST ratio", ratio_text(found.sst_ratio), "Indicative; all risks"))
    if found.interval:
        low, high = (amount(bound, places) for bound in found.interval)
        tiles.append(
            Tile(
                "Uncertainty of the severities",
                f"{low} to {high}",
                f"{LEVEL:.0%} bootstrap interval",
            )
        )
    return Page(
        title=settings.company,
        subtitle=f"Sensitivity of the expected shortfall, SST {settings.current_year}",
        facts=(f"Amounts in {unit}", source),
        opening=[Tiles(tiles)],
        sections=[
            section("tornado", "Judgements and treaties", _tornado(found, unit, places)),
            section("bootstrap", "Uncertainty of the severities", _bootstrap(found)),
        ],
        footer=f"StandRe, sensitivity. {source}. Amounts in {unit}.",
    )


def _tornado(found: Sensitivity, unit: str, places: int) -> Iterator[Block]:
    change, effects = f"{found.options.change * 100:g}%", found.effects
    only = found.options.only

    def changes(position: int, of: str = "es_change") -> list[float]:
        return [
            getattr(e.moves[position], of) if position or e.value else math.nan for e in effects
        ]

    yield Grid(
        "Change in the ES, largest first",
        [
            words("Judgement or treaty", map(_name, effects)),
            Column(
                "Value", [significant(e.value) if e.value else BLANK for e in effects], "number"
            ),
            amounts("Lower", changes(0), places, signed=True),
            amounts("Higher, or removed", changes(-1), places, signed=True),
        ],
        f"Each judgement is moved by {change} of its value, and a threshold no lower than its "
        f"as-if reporting threshold. Each move simulates {found.options.years:,} years with the "
        f"same seed; take changes below about {significant(2 * found.move_se)} as noise."
        + (f" Only these were asked for: {'; '.join(only)}." if only else ""),
        strip=strip(
            f"Change in ES, {unit}",
            map(_bars, effects),
            (
                Key(f"{change} lower", "light"),
                Key(f"{change} higher", "accent"),
                Key("Removed", "dark"),
            ),
        ),
    )
    if found.sst_ratio is not None:
        lower, higher = ([100 * c for c in changes(side, "ratio_change")] for side in (0, -1))
        yield Grid(
            "Change in the indicative SST ratio, in percentage points",
            [
                words("Judgement or treaty", map(_name, effects)),
                amounts("Lower", lower, 1, signed=True),
                amounts("Higher, or removed", higher, 1, signed=True),
            ],
            "The distribution and the MVM follow each move. The expected result stays as it is, "
            "also where removing a treaty would save its premium.",
        )
    refused = [(e.name, move.note) for e in effects for move in e.moves if move.note]
    yield Grid(
        "Moves that the model refuses",
        [
            words("Judgement or treaty", (r[0] for r in refused)),
            words("Why", (r[1] for r in refused)),
        ],
    )


def _name(effect: Effect) -> str:
    return effect.name.replace("_", " ") if effect.value else effect.name


def _bars(effect: Effect) -> list[Bar]:
    tones: tuple[Tone, ...] = ("light", "accent") if effect.value else ("dark",)
    bars = [Bar(move.es_change, tone=tone) for move, tone in zip(effect.moves, tones, strict=True)]
    # The shorter bar is drawn last, so that it shows when both point the same way.
    return sorted(bars, key=lambda bar: -abs(bar.end))


def _bootstrap(found: Sensitivity) -> Iterator[Block]:
    if not found.interval:
        reason = (
            "No severity rests on two or more scenarios"
            if not found.fitted
            else "None was asked for"
        )
        yield Paragraph(f"There is no interval. {reason}.")
        return
    yield Paragraph(
        f"For each severity, as many scenarios as it rests on were drawn from the distribution in "
        f"use, and both alphas fitted anew, {found.options.resamples} times. {LEVEL:.0%} of the "
        "resulting expected shortfalls lie in the interval. A refitted tail alpha has the lower "
        "bound of a proposal, which limits the upper end. Frequencies, thresholds, attritional "
        "losses and nat cat are held fixed, so the whole uncertainty is larger still."
    )
    counts = Column("Scenarios", [str(count) for count in found.fitted.values()], "number")
    yield Grid("What the severities rest on", [words("Severity", found.fitted), counts])


def _unit(settings: Settings) -> str:
    return f"{settings.sst_currency} million"
