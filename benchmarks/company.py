"""The speed targets on the invented mid-size company, beside the release of format 1."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import mean, median, stdev
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.cases import CASES
from benchmarks.measuring import Worker, timed
from benchmarks.options import write_options
from benchmarks.releases import CHECKOUT, both_releases
from benchmarks.workbench import workbench_times

GENERATOR = CHECKOUT.parent / "shared" / "cases" / "midsize.py"
HEADING = "| Mid-size company | Format 1 | Today | Gain | Target | Met |\n|---|--:|--:|--:|---|---|"
_REPEATS = 3
_WORKBENCH = {"the curve,": 0.2, "the ES,": 1.5}
_ENGINE_TIMES = Path(__file__).with_name("engine_times.py")


class Target(NamedTuple):
    what: str
    released: str
    today: str
    gain: float | None
    target: str
    is_met: bool

    def __str__(self):
        gain = "" if self.gain is None else f"{self.gain:.1f}"
        met = "yes" if self.is_met else "**no**"
        return f"| {' | '.join((self.what, self.released, self.today, gain, self.target, met))} |"


def against_targets(seeds):
    if not GENERATOR.is_file():
        raise SystemExit(f"The part `company` needs the company's generator, {GENERATOR}.")
    if find_spec("pal") is None:
        raise SystemExit("The part `company` needs PAL: pip install proteusllp-actuarial-library")
    with TemporaryDirectory() as name:
        folder = Path(name)
        releases = both_releases(folder / "format 1")
        case, later = (_write_company(folder / str(year), year) for year in (2026, 2027))

        def run(release, source, out, *more, **variables):
            return release.standre("run", source, "--untracked", "--out", out, *more, **variables)

        def first_ever(release, number):
            uncompiled = folder / f"{release.name} installed {number}"
            return run(release, case, uncompiled / "out", NUMBA_CACHE_DIR=str(uncompiled))

        def out_of(release, number=0):
            return folder / f"{release.name} {number}"

        first = _in_turns(releases, lambda each, n: run(each, case, out_of(each, n)))
        covers = [f"--set=retrocession.0.cover={39 - n}" for n in range(_REPEATS)]
        reruns = _in_turns(releases, lambda each, n: run(each, case, out_of(each, 1), covers[n]))
        yield from _what_ifs(case, reruns[0].cpu)
        yield _faster("`run --untracked` after one treaty", *reruns, times=3)
        yield _faster("First run", *first, times=1)
        installed = _in_turns(releases, first_ever)
        yield _faster("First run after an installation, which compiles", *installed, times=1)

        today = releases[1]
        yield _sensitivity(today.standre("sensitivity", "--out", out_of(today)), first[0].cpu)
        for release in releases:
            run(release, later, out_of(release))
        diffs = (each.standre("diff", 1, 2, "--out", out_of(each)) for each in releases)
        yield _faster("`diff` between two years", *diffs, times=3)

        write_options(folder / "options.yaml")
        options = today.standre("compare", case, folder / "options.yaml", "--out", out_of(today, 2))
        wall, as_runs = options.wall, 20 * reruns[0].wall
        yield Target(
            "20 retrocession options, wall",
            *(f"20 runs, {as_runs:.0f} s", f"{wall:.1f} s", as_runs / wall, "20 s", wall <= 20),
        )
        yield _against_pal(releases, seeds)
        yield _two_cores(releases, case)
        yield from _workbench(case)


def _write_company(folder, year):
    command = [sys.executable, GENERATOR, folder, "--year", str(year)]
    subprocess.run(command, check=True, capture_output=True)
    return folder


def _in_turns(releases, measure):
    """Each release's median. They take turns, so that a busy spell of the machine slows both."""
    rounds = [[measure(each, number) for each in releases] for number in range(_REPEATS)]
    return [
        sorted(own, key=lambda row: row.cpu)[_REPEATS // 2] for own in zip(*rounds, strict=True)
    ]


def _faster(what, released, today, times):
    gain = released.cpu / today.cpu
    target = "no slower" if times == 1 else f"{times} times"
    figures = f"{released.cpu:.1f} s", f"{today.cpu:.1f} s"
    return Target(f"{what}, CPU", *figures, gain, target, gain >= times)


def _what_ifs(case, released_rerun):
    with Worker() as worker:
        found = worker.measure(_warm_what_ifs, case).result
    for what, (cpu, error) in found.items():
        gain = released_rerun / cpu
        yield Target(
            f"`case.changed(...).risk(years=100_000)` after one {what}, CPU",
            *("no such call", f"{cpu:.2f} s, error {error:.2%}", gain),
            *("25 times the released rerun, error under 0.3%", gain >= 25 and error < 0.003),
        )


def _warm_what_ifs(folder):
    """The median CPU time of five new values, and their largest relative standard error."""
    import standre

    case = standre.open_case(folder)
    case.risk(years=100_000)
    changes = {
        "treaty": [{"retrocession.0.cover": 39 - n} for n in range(5)],
        "alpha": [{"ie1.segments.Property risk.alpha_tail": 1.95 - n / 50} for n in range(5)],
    }
    found = {}
    for what, each in changes.items():
        runs = [timed(lambda s=s: case.changed(settings=s).risk(years=100_000)) for s in each]
        totals = [run.result.set_index("scope").loc["total"] for run in runs]
        found[what] = median(run.cpu for run in runs), max(t["es_se"] / t["es"] for t in totals)
    return found


def _sensitivity(today, released_first_run):
    runs = today.cpu / released_first_run
    return Target(
        "`sensitivity`, all moves and the bootstrap, CPU",
        "not run",
        f"{today.cpu:.0f} s, or {runs:.1f} released first runs; {today.peak / 2**20:,.0f} MiB",
        *(None, "4 released first runs, 2 GiB", runs <= 4 and today.peak <= 2 * 2**30),
    )


def _engines(release, case, seeds, *engines):
    """For each engine, the median wall time of a million years, and their ES for each seed."""
    found = json.loads(release.python(_ENGINE_TIMES, case, seeds, *engines).result)
    return [(median(wall for wall, _ in runs), [es for _, es in runs]) for runs in found]


def _against_pal(releases, seeds):
    ((pal, _),) = _engines(releases[1], CASES / "tower", 7, "pal")
    runs = [_engines(each, CASES / "tower", seeds, 2)[0] for each in releases]
    speeds = [pal / wall for wall, _ in runs]
    spreads = [stdev(shortfalls) / mean(shortfalls) for _, shortfalls in runs]
    return Target(
        "The engine on `tower`, years a wall second against PAL",
        *(f"{a:.1f} times, spread {b:.3%}" for a, b in zip(speeds, spreads, strict=True)),
        speeds[1] / speeds[0],
        "15 times, as precise",
        # A spread from so few seeds is itself uncertain.
        speeds[1] >= 15 and spreads[1] <= spreads[0] * (1 + 1 / seeds**0.5),
    )


def _two_cores(releases, case):
    walls = [[wall for wall, _ in _engines(each, case, 7, 1, 2)] for each in releases]
    return Target(
        "Two cores against one, a million years, wall",
        *(f"{one:.2f} / {two:.2f} s = {one / two:.2f}" for one, two in walls),
        *(None, "1.7 times", walls[1][0] / walls[1][1] >= 1.7),
    )


def _workbench(case):
    for row in workbench_times(case):
        if limit := next((s for what, s in _WORKBENCH.items() if what in row.what), None):
            figures = "no such page", f"{row.wall:.2f} s"
            yield Target(f"{row.what}, wall", *figures, None, f"{limit} s", row.wall <= limit)
