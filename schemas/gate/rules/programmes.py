"""Inward programmes (§6.8)."""

from schemas.gate.evidence import Evidence
from schemas.gate.expectations import blank, compares, filled
from schemas.gate.rule import Checks, Expectations, rule, suite_rule
from standre.prescribed.segments import high_level_lob


@rule("critical")
def inconsistent_programme(case: Evidence) -> Checks:
    """The contracts of a programme differ in high-level line of business, segment or
    `subject_share`. A quota share may leave the last blank."""
    rows = case["programmes"]
    lines = {lob: high_level_lob(case.prescribed, lob) for lob in rows.distinct("lob")}
    rows = rows.assign(lob=[lines[lob] for lob in rows["lob"].tolist()])
    sharing = rows.where((rows["kind"] != "quota_share") | rows["subject_share"].notna())
    sharing = sharing.assign(subject_share=sharing["subject_share"].fillna(1.0))
    for column, contracts in {"lob": rows, "segment": rows, "subject_share": sharing}.items():
        message = f"{{programme}} has {column} {{value}} here and {{other}} in another contract. "
        yield contracts.agree(column, ["programme"], message + "Use one, or split the programme.")


@suite_rule("critical")
def contract_attachment() -> Expectations:
    """A layer has no attachment, or a quota share has one."""
    message = "a layer needs its attachment. Give it, or set kind to quota_share."
    yield filled("programmes", "attachment", message).where(compares("kind", "!=", "quota_share"))
    message = "a quota share has no attachment. Leave it blank, or set kind to xol."
    yield blank("programmes", "attachment", message).where(compares("kind", "==", "quota_share"))


@rule("critical")
def missing_hail_share(case: Evidence) -> Checks:
    """HAIL hits a programme of a line for which §9.1.16 prescribes no share, and `loss_share` is
    blank."""
    hits, programmes = case["scenario_programmes"], case["programmes"].frame
    figures, lobs = case.prescribed, programmes.groupby("programme")["lob"].first()
    hits = hits.where(
        (hits["scenario"] == "HAIL")
        & hits["loss_share"].isna()
        & hits["programme"].isin(lobs.index)
    )
    hits = hits.assign(lob=[high_level_lob(figures, lobs[name]) for name in hits["programme"]])
    yield hits.holds(
        "loss_share",
        hits["lob"].isin(list(figures.formulas.hail_shares)),
        "§9.1.16 prescribes no share for {lob}. Give the loss_share of {programme}, or remove it.",
    )
