"""Where the figures come from: the run, its steps, its files and its libraries."""

from datetime import UTC

from schemas.tables.results.aggregation import SimulationRow
from tasks.pipeline.records import Manifest
from tasks.report.charts.graph import graph
from tasks.report.charts.shapes import Figure
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, codes, words
from tasks.report.page import Section, section

_DIGITS = 12


def lineage(contents: Contents) -> Section:
    manifest = contents.run.manifest
    facts = run_facts(contents)
    files = manifest.case.files
    return section(
        "lineage",
        "Lineage",
        [
            Grid("The run", [words("Item", facts), words("Value", facts.values())]),
            _graph(manifest),
            _steps(manifest),
            Grid("The case's files", [words("File", files), codes("SHA-256", files.values())]),
        ],
    )


def run_time(manifest: Manifest) -> str:
    return f"{manifest.time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def run_facts(contents: Contents) -> dict[str, str]:
    manifest, simulation = contents.run.manifest, contents.rows(SimulationRow)[0]
    earlier = manifest.compared_with
    tracking = f"yes, as Prefect's flow run {manifest.prefect_run_id}"
    return {
        "Run": f"{manifest.id}, by {manifest.user}, {run_time(manifest)}",
        "Case": manifest.case.source,
        "Tracked": tracking if manifest.tracked else "no: an untracked run",
        "Strict": "yes" if manifest.strict else "no",
        "Overrides": "\n".join(manifest.overrides) or "none",
        "History": f"checked against {earlier}"
        if earlier
        else "not checked against an earlier run",
        "Simulation": f"{simulation.years:,} years, {simulation.sampling}, seed {manifest.seed}",
        "Versions": ", ".join(f"{name} {number}" for name, number in manifest.versions.items()),
    }


def _graph(manifest: Manifest) -> Figure:
    steps = manifest.steps
    writer = {table: name for name, step in steps.items() for table in step.writes}
    return graph(
        "The steps",
        {
            name: {writer[t] for t in step.basis.reads if t in writer}
            for name, step in steps.items()
        },
        [name for name, step in steps.items() if step.state == "computed"],
        "Computed in this run; the others were cached",
        "Results flow downwards. All steps come after the case is read and has passed the gate. A "
        "link that also runs through other steps is left out.",
    )


def _steps(manifest: Manifest) -> Grid:
    steps = manifest.steps.values()
    return Grid(
        "Each step's key and results",
        [
            codes("Step", manifest.steps),
            words("State", (step.state for step in steps)),
            codes("Key", (step.key[:_DIGITS] for step in steps)),
            Column(
                "SHA-256 and name of each table",
                [
                    "\n".join(f"{a.sha256[:_DIGITS]} {name}" for name, a in step.writes.items())
                    for step in steps
                ],
                "code",
            ),
        ],
        "A key is the hash of a step's inputs, settings, code and libraries. The manifest beside "
        "this report has all hashes in full, and “standre verify” checks the run against it.",
    )
