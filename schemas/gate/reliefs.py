"""Inputs whose only effect is to lower the risk or to lift a duty. Each needs a rationale."""

from collections.abc import Iterator

from schemas.case import Case
from schemas.gate.checks import SETTINGS, Rows
from schemas.settings.case import Compliance
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding

_RULE = "unexplained_relief"
# Table, column, the largest value that needs no rationale, and what a larger one does.
_IN_TABLES = (
    ("aer_reserves", "inflation_free_share", 0.05, "is left out of INFL (§9.2.1)"),
    ("aep_plan", "inflation_free_share", 0.05, "is left out of INFL (§9.2.1)"),
    ("fm_exposures", "ceded_share", 0.5, "of FM is ceded (§9.1.4)"),
    ("emla_shares", "ceded_share", 0.5, "of EMLA is ceded (§9.2.2)"),
    ("boinj_exposures", "ceded_share", 0.5, "of BOINJ is ceded (§9.2.3)"),
    ("natr_reserves", "ceded_share", 0.5, "of NATR is ceded (§9.2.7)"),
)


def unexplained_reliefs(case: Case) -> Iterator[Finding]:
    """A warning for each such setting, and for each such column, that has no rationale."""
    for setting, effect in _in_settings(case):
        group = setting.rpartition(".")[0]
        within = (path for path in case.rationales if path.startswith(f"{setting}."))
        if not any(case.rationales.get(path, "").strip() for path in (setting, group, *within)):
            message = f"this {effect}, and has no rationale. Give the reason beside it."
            yield Finding(message, "warning", _RULE, table=SETTINGS, column=setting)
    for table, column, usual, effect in _IN_TABLES:
        rows = _without_rationale(case, table)
        message = f"{{value:.0%}} {effect}, without a rationale. Give the reason in its row."
        yield from rows.between(column, message, high=usual).findings("warning", _RULE)
    rows = _without_rationale(case, "correlations")
    message = "an own correlation is a judgement (§5.8.1), and this has no rationale. Give it one."
    # A negative one is not mended by a rationale, and has its own warning.
    check = rows.where(rows["correlation"].between(0, 1, "left")).never("correlation", message)
    yield from check.findings("warning", _RULE)


def _in_settings(case: Case) -> Iterator[tuple[str, str]]:
    """Each such setting that the case uses, and what it does."""
    settings, scenarios = case.settings, case.settings.scenarios
    if scenarios.not_applicable:
        yield "scenarios.not_applicable", "exempts from mandatory scenarios (§6.5.2)"
    if scenarios.covered_by_nat_cat:
        yield "scenarios.covered_by_nat_cat", "leaves scenarios out of IE1 (§6.5.2)"
    if scenarios.retror_in_credit_model:
        yield "scenarios.retror_in_credit_model", "leaves RETROR out of IE2 (§6.9.1.3)"
    for factor in ("aer_factor", "aep_factor"):
        if getattr(scenarios.inflation, factor) < 1:
            yield f"scenarios.inflation.{factor}", "makes INFL smaller (§9.2.1)"
    if settings.compliance.materiality > Compliance().materiality:
        yield "compliance.materiality", "makes fewer segments material (§5.5.1)"
    # On the gross basis a cap is an adjustment, which has its own warning.
    for name, segment in settings.ie1.segments.items():
        if segment.cap is not None and settings.ie1.basis == "netgross":
            yield f"ie1.segments.{name}.cap", "cuts off the tail (§6.2.2)"


def _without_rationale(case: Case, table: str) -> Rows:
    """The rows of a table that have none, sharing one finding."""
    rows = Rows(table, case.tables[table], INPUT_TABLES[table].key)
    return rows.where(rows["rationale"].str.strip() == "").once_per()
