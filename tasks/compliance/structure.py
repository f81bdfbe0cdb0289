"""What the standard requires of the model's structure and data (§3.5, §4.3, §5.5.1, §8.2)."""

import math
from collections import defaultdict

from schemas.tables.inputs.reporting import BalanceSheetRow
from schemas.tables.results.consistency import ConsistencyRow
from schemas.terms import TREATY_RATES, aep_segment_of, listed_treaties, treaty_of
from standre.retrocession.treaties import Treaty
from tasks.events.by_segment import modeling_thresholds
from tasks.payments import SEGMENT_TABLES
from tasks.pipeline.step import Inputs


def check_structure(inputs: Inputs) -> None:
    settings = inputs.settings
    for setting, terms in listed_treaties(settings):
        if terms.sees_events:
            _check_layer(inputs, setting, treaty_of(setting, terms, settings, inputs[TREATY_RATES]))
    for component in SEGMENT_TABLES:
        _check_parameter_segments(inputs, component)
    _check_model_segments(inputs)
    _check_completeness(inputs)


def _check_layer(inputs: Inputs, setting: str, treaty: Treaty) -> None:
    """Per-event terms must meet every event that is large enough for them."""
    settings, thresholds = inputs.settings, modeling_thresholds(inputs)
    covered = [s.name for s in treaty.covered(aep_segment_of(settings)) if not s.attritional]
    place = {"table": "settings", "key": {"treaty": treaty.name}}
    if treaty.per_event and settings.ie1.basis == "netgross":
        annual = treaty.annual_limit < math.inf or treaty != treaty.without_annual_conditions()
        if annual and set(covered).difference(settings.nat_cat.segments):
            inputs.warn(
                "annual_conditions_disregarded",
                f"on the netgross basis IE1 disregards the aggregate deductible, prior losses "
                f"and annual limit of {treaty.name}. If they are material, §4.3.3 requires "
                "ie1.basis: gross.",
                **place,
                column=setting,
            )
        thresholds = {}
    curves = {n: s.threshold for n, s in settings.nat_cat.segments.items() if s.threshold}
    complete_from = {name: curves[name] for name in covered if name in curves}
    # IE1 holds every event only from the sum of the thresholds (§4.5.1).
    if joint := [name for name in covered if name in thresholds]:
        complete_from[" + ".join(joint)] = sum(thresholds[name] for name in joint)
    for name, threshold in complete_from.items():
        if treaty.per_event and threshold >= treaty.least_event:
            inputs.warn(
                "threshold_above_attachment",
                f"the threshold of {name}, {threshold:.4g}, is not below the attachment of "
                f"{treaty.name}, {treaty.least_event:.4g}, so smaller losses to the layer are "
                "missed. §4.3.3 and §6.6.8.1 (5) require a lower threshold.",
                **place,
                column=f"{setting}.attachment",
            )
        elif threshold > treaty.least_event:
            inputs.warn(
                "threshold_above_event_limit",
                f"the threshold of {name}, {threshold:.4g}, is above the event limit of "
                f"{treaty.name}, {treaty.least_event:.4g}, so losses in between are attritional "
                "and escape the limit (§4.3.3). Lower the threshold.",
                **place,
                column=setting,
            )


def _check_parameter_segments(inputs: Inputs, component: str) -> None:
    parts = inputs[f"{component.lower()}_parts"]
    by_segment = parts[parts["mean"] > 0].groupby("segment")["mean"]
    table, usual = SEGMENT_TABLES[component], inputs.prescribed.rules.usual_parameter_segments
    if len(by_segment) > usual:
        inputs.warn(
            "many_parameter_segments",
            f"there are {len(by_segment)} parameter segments; §5.5.1 (1) expects at most {usual}.",
            table=table,
        )
    materiality, mixed_remainder = inputs.settings.compliance.materiality, {}
    for name, means in by_segment:
        share = means.sum() / parts["mean"].sum()
        if len(means) > 1 and share < materiality:
            mixed_remainder[str(name)] = share
        elif len(means) > 1:
            inputs.warn(
                "mixed_material_segment",
                f"{name} has {share:.0%} of {component} and spans {len(means)} StandRe segments. "
                "Under §5.5.1 a material segment lies within one, unless that is justified.",
                table=table,
                key={"segment": str(name)},
                column="segment",
            )
    # A small segment within one StandRe segment meets the rules for a material one anyway.
    if mixed_remainder and sum(mixed_remainder.values()) >= materiality:
        inputs.warn(
            "material_remainder",
            f"the segments {', '.join(mixed_remainder)} span several StandRe segments, as only "
            f"immaterial ones may, but together have {sum(mixed_remainder.values()):.0%} of "
            f"{component}. §5.5.1 (5) wants that remainder immaterial: split the largest by "
            "StandRe segment.",
            table=table,
            column="segment",
        )


def _check_model_segments(inputs: Inputs) -> None:
    """Model segments that no treaty tells apart are finer than allowed (§4.3.4.4)."""
    settings = inputs.settings
    treaties = [*settings.inward, *settings.retrocession]

    alike = defaultdict(list)
    for name in sorted(set(inputs["aep_parts"]["model_segment"])):
        covering = (t.name for t in treaties if not t.per_event and name in t.segments)
        alike["AEP", frozenset(covering)].append(name)
    in_aggregation = [t for t in treaties if not t.per_event or settings.ie1.basis == "gross"]
    for name, segment in settings.ie1.segments.items():
        covering = (t.name for t in in_aggregation if t.covers(name, segment.aep_segment))
        alike["IE1", frozenset(covering)].append(name)
    for name, source in sorted(settings.nat_cat.segments.items()):
        covering = (t.name for t in treaties if t.covers(name, source.aep_segment))
        alike["NE", frozenset(covering)].append(name)
    for (component, _), names in alike.items():
        if len(names) > 1 and component == "NE":
            inputs.warn(
                "needless_nat_cat_segments",
                f"the same treaties apply to the NE model segments {', '.join(names)}. Join them, "
                "or record in a waiver that FINMA accepts the finer segmentation (§4.3.4.4).",
                table="settings",
                column=f"nat_cat.segments.{names[0]}",
            )
        elif len(names) > 1:
            inputs.warn(
                "needless_model_segments",
                f"the same treaties apply to the {component} model segments {', '.join(names)}. "
                "§4.3.4.4 allows a finer segmentation than they need only after talking to FINMA.",
                table="aep_segments" if component == "AEP" else "settings",
                key={"model_segment": names[0]},
                column="model_segment" if component == "AEP" else "ie1.segments",
            )


def _check_completeness(inputs: Inputs) -> None:
    settings = inputs.settings
    if not len(inputs["portfolio"]):
        message = "§3.5 asks for the portfolio by reporting segment. Add the table portfolio."
        inputs.warn("no_portfolio", message, table="portfolio")
    if not len(inputs["balance_sheet"]):
        message = "without it there are no cash flows, BE tilde and chi, which §8.2 asks for."
        inputs.warn("no_balance_sheet", message, table="balance_sheet")
    if not settings.ie1.segments and inputs["aep_plan"]["premium"].any():
        message = "there is no IE1 model segment, so large losses add no risk (§6.2.2)."
        inputs.warn("no_ie1", message, table="settings", column="ie1.segments")
    if not settings.nat_cat.segments and (inputs["as_if_losses"]["use"] == "nat_cat").any():
        inputs.warn(
            "nat_cat_not_modelled",
            "losses are marked nat_cat, but there is no NE model. Under §2.11 the other "
            "components must then cover them.",
            table="large_losses",
            key={"use": "nat_cat"},
            column="use",
        )
    is_a_warning = inputs.rows(ConsistencyRow, rule="missing_unexpired_risk", agrees=False)
    if not (settings.mvm.urr or settings.mvm.urr_spec or is_a_warning):
        message = "no unexpired risk is given, so the MVM has no future premium risk (§8.3.1.4)."
        inputs.note("no_unexpired_risk", message, table="settings", column="mvm.urr")
    retroceded = inputs.rows(BalanceSheetRow, position="retro_recoverables")
    if any(row.amount for row in retroceded) and not settings.mvm.credit_risk:
        message = "reserves are retroceded, but the MVM has no credit risk for them (§8.3.1.1)."
        inputs.warn("no_credit_risk", message, table="settings", column="mvm.credit_risk")
