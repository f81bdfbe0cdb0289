"""Write a run's report and workbook."""

from pathlib import Path

from tasks.pipeline.run import Run
from tasks.report.contents import Contents
from tasks.report.page import Page
from tasks.report.sections.attritional import attritional
from tasks.report.sections.checks import checks
from tasks.report.sections.drivers import drivers
from tasks.report.sections.events import events
from tasks.report.sections.findings import findings
from tasks.report.sections.fit import fit
from tasks.report.sections.judgement import judgement
from tasks.report.sections.lineage import lineage, run_time
from tasks.report.sections.retrocession import retrocession
from tasks.report.sections.run_off import run_off
from tasks.report.sections.solvency import solvency
from tasks.report.sections.summary import summary
from tasks.report.workbook import write_workbook

REPORT = "report.html"
WORKBOOK = "results.xlsx"
_SECTIONS = (
    drivers,
    retrocession,
    attritional,
    events,
    fit,
    run_off,
    solvency,
    checks,
    judgement,
    findings,
)


def publish(run: Run, folder: Path) -> Path:
    """Write the report and the workbook into `folder`, and return the report's path."""
    contents = Contents(run)
    path = _report(contents).write(folder / REPORT)
    write_workbook(contents, folder / WORKBOOK)
    return path


def _report(contents: Contents) -> Page:
    settings, run = contents.settings, contents.run
    sections = (section(contents) for section in (*_SECTIONS, lineage))
    return Page(
        title=settings.company,
        subtitle=f"Non-life insurance risk under StandRe, SST {settings.current_year}",
        facts=(f"Amounts in {contents.unit}", f"Run {run.id}", run_time(run.manifest)),
        opening=summary(contents),
        sections=[section for section in sections if section.blocks],
        footer=f"StandRe, SST {settings.current_year}, run {run.id}. Amounts in {contents.unit}.",
    )
