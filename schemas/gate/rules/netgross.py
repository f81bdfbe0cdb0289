"""What large losses, scenarios and programmes say for the netgross basis (§6.6.7, §6.9.1.1)."""

from schemas.gate.checks import Rows
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule
from schemas.terms import aep_segment_of, listed_treaties

_WITH_AS_IF_SEGMENT = ("scenarios", "programmes")


def _ie1_rows(case: Evidence, table: str) -> Rows:
    """The table's IE1 rows, each with its `model_segment`. A blank segment is the only one."""
    rows = case[table]
    if table == "scenarios":
        rows = rows.where(rows["component"] == "IE1")
    only = next(iter(case.settings.ie1.segments), "")
    return rows.assign(model_segment=rows["segment"].replace("", only))


def _model_segment_of(case: Evidence) -> dict[str, str]:
    return dict(zip(case["as_if"]["segment"], case["as_if"]["model_segment"], strict=True))


@rule("critical", each=_WITH_AS_IF_SEGMENT)
def as_if_segment_elsewhere(case: Evidence, table: str) -> Checks:
    """A scenario or programme names an as-if segment of another model segment than its own, or one
    programme names two."""
    rows = _ie1_rows(case, table)
    rows = rows.where(rows["as_if_segment"] != "")
    if len(rows):
        rows = rows.assign(holder=rows["as_if_segment"].map(_model_segment_of(case)))
        yield rows.where(rows["holder"].notna()).holds(
            "as_if_segment",
            rows["holder"] == rows["model_segment"],
            "{value} lies in the model segment {holder}, not in {model_segment}. Correct one.",
        )
    if table == "programmes" and len(rows):
        yield rows.once_per("programme").holds(
            "as_if_segment",
            rows["as_if_segment"].groupby(rows["programme"]).transform("nunique") == 1,
            "the contracts of {programme} name different as-if segments. Split the programme.",
        )


@rule("warning", each=_WITH_AS_IF_SEGMENT)
def no_as_if_segment(case: Evidence, table: str) -> Checks:
    """A layer names an as-if segment, and a scenario or programme of its model segment does not say
    whether it lies there."""
    named = {n for _, t in listed_treaties(case.settings) if t.per_event for n in t.segments}
    named -= aep_segment_of(case.settings).keys()
    if not named or case.settings.ie1.basis == "gross":
        return
    divided = [whole for name, whole in _model_segment_of(case).items() if name in named]
    rows = _ie1_rows(case, table)
    rows = rows.where(rows["model_segment"].isin(divided))
    if table == "scenarios":
        is_said = (rows["as_if_segment"] != "") | rows["net"].notna()
    else:
        is_said = rows["as_if_segment"].groupby(rows["programme"]).transform("max") != ""
    yield rows.once_per("model_segment").holds(
        "as_if_segment",
        is_said,
        "layers on as-if segments cover a part of {model_segment}. Without its as-if segment, this "
        "loss is not netted by them (§6.6.7). Name it.",
    )


@rule("warning")
def netgross_input_without_effect(case: Evidence) -> Checks:
    """An IE2 scenario has contract events or an as-if segment, or a loss that is given net has
    contract events."""
    scenarios = case["scenarios"].once_per()
    ie2 = scenarios.where(scenarios["component"] == "IE2")
    message = "no treaty is applied to an IE2 scenario, so this is not used. Remove it."
    yield ie2.holds("contract_events", scenarios["contract_events"].isna(), message)
    yield ie2.holds("as_if_segment", scenarios["as_if_segment"] == "", message)
    message = "the net loss is given, so the contract events do not net it. Remove one of the two."
    for rows in (scenarios.where(scenarios["component"] == "IE1"), case["large_losses"].once_per()):
        given = rows.where(rows["net"].notna())
        yield given.holds("contract_events", ~(rows["contract_events"].fillna(1) > 1), message)


@rule("warning")
def large_loss_net_above_gross(case: Evidence) -> Checks:
    """A large loss is given with a net amount above its gross one."""
    losses = case["large_losses"].once_per()
    yield losses.holds(
        "net",
        ~(losses["net"] > losses["amount"]),
        "{value:g} is above the gross amount, {amount:g}. Give both at the values of its year.",
    )


@rule("info")
def netgross_input_on_gross_basis(case: Evidence) -> Checks:
    """A net loss or contract events are given, but the basis is gross."""
    if case.settings.ie1.basis == "gross":
        message = "ie1.basis is gross, so this moves only the netgross loss that is listed."
        for table, column in (
            ("large_losses", "net"),
            ("large_losses", "contract_events"),
            ("scenarios", "contract_events"),
            ("scenario_programmes", "contract_event"),
        ):
            yield case[table].once_per().holds(column, case[table][column].isna(), message)
