"""Where the standard wants words that only the company has. Each is asked only if it applies."""

from collections.abc import Iterator

from standre_app.pack.word.document import Question
from tasks.report.contents import Contents


def on_the_data(contents: Contents) -> Iterator[Question]:
    yield Question(
        "§2.2.6",
        "From which systems do the data come, how were they reconciled with the accounts, and what "
        "is known to be missing or approximated?",
    )
    yield Question(
        "§2.5.1",
        "Which inward premiums, commissions and expenses vary with the losses, and how do the "
        "components and the expected result allow for that?",
    )


def on_the_segmentation(contents: Contents) -> Iterator[Question]:
    yield Question(
        "§3.5.1.2",
        "How was the business allocated to the reporting segments, with which simplifications, and "
        "how were the net figures derived?",
    )
    yield Question(
        "§5.5.1",
        "Why does any material parameter segment span several StandRe segments? How is business "
        "that is not material allocated, and how is its CV derived?",
    )
    if len(contents["ie_models"]) > 2 or contents["aep_segments"]["model_segment"].nunique() > 1:
        yield Question("§4.3", "Which retrocession makes each of the model segments necessary?")


def on_reserve_risk(contents: Contents) -> Iterator[Question]:
    if len(contents["triangles"]):
        yield Question(
            "§5.5.3",
            "Why are the triangles of paid, or of reported, losses, and how does that choice "
            "relate to the one made in reserving?",
        )
    if len(segments := contents["aer_segments"]):
        yield Question("§5.5.3", "How were the reserves' payment patterns derived?")
        yield from _unexplained(contents, "aer_segments", "§5.6.1.1", "CV against the benchmark")
        if segments["outside_volume"].notna().any():
            yield Question("§5.6.3", "Which outside data stand in for the reserves, and why?")


def on_premium_risk(contents: Contents) -> Iterator[Question]:
    if (segments := contents["aep_segments"]).empty:
        return
    yield Question("§5.5.4", "How were the current year's payment patterns derived?")
    yield Question(
        "§5.5.5",
        "By what method, and on which assumptions, were the losses of IE1 and NE taken out of the "
        "historical and the planned loss ratios?",
    )
    yield from _unexplained(contents, "aep_segments", "§5.6.2", "deviation of the loss ratio")
    if segments["outside_volume"].notna().any():
        yield Question("§5.6.3", "Which outside data stand in for the loss ratios, and why?")


def _unexplained(contents: Contents, table: str, section: str, what: str) -> Iterator[Question]:
    segments = contents[table]
    if names := list(segments["segment"][segments["rationale"].str.strip() == ""]):
        yield Question(section, f"What justifies the {what} in: {'; '.join(names)}?")


def on_experience(contents: Contents) -> Iterator[Question]:
    if not contents.settings.ie1.segments:
        return
    if len(as_if := contents["as_if"]):
        yield Question(
            "§6.6.5", "How were the as-if segments, severity factors and exposures chosen?"
        )
        if years := sorted(set(as_if["year"][as_if["exposure"] == 0])):
            yield Question(
                "§6.6.3",
                f"The exposure is 0 in {', '.join(map(str, years))}. If there was business then: "
                "why is it left out, and what were its exposure and its losses?",
            )
        yield Question(
            "§6.6.4.3",
            "Are any of the losses from outside the company? If so, why are they needed and "
            "relevant, and how were they used?",
        )
    yield Question("§6.6.8.1", "How does each modeling threshold meet that section's criteria?")
    if contents.settings.ie1.frequency is not None:
        yield Question("§6.7.1", "Why does the standard's formula for the frequency not apply?")
    if len(contents["portfolio_scenarios"]):
        yield Question(
            "§6.8.2",
            "How do the portfolio scenarios allow for the contracts' per-event conditions?",
        )


def on_the_fit(contents: Contents) -> Iterator[Question]:
    if len(contents["exceedance"]):
        yield Question(
            "§6.11.2, §6.13.3",
            "Where a model's curve lies below that of its scenarios, why is it adequate?",
        )


def on_nat_cat(contents: Contents) -> Iterator[Question]:
    if contents.settings.nat_cat.segments:
        yield Question(
            "§2.11",
            "Which models, versions and exposure data give these losses, and which perils and "
            "regions do they leave out?",
        )
    else:
        yield Question("§2.11", "Does the company have no exposure to natural catastrophes?")


def on_retrocession(contents: Contents) -> Iterator[Question]:
    yield Question(
        "§2.10",
        "Is this the whole programme of the current year? Which treaties or terms are left out or "
        "simplified, and to what effect?",
    )


def on_cash_flows(contents: Contents) -> Iterator[Question]:
    if (contents["reconciliation"]["difference"].abs().round(contents.places) > 0).any():
        yield Question("§8.2.4", "Why do the discounted cash flows differ from the balance sheet?")
    if len(contents["currency_shares"]) or len(contents["cash_flow_patterns"]):
        yield Question("§8.2.5", "Why do own currency shares or patterns replace the defaults?")
    if contents.settings.mvm.urr_spec:
        yield Question("§8.3.1.5", "How does the unexpired risk that is split off differ?")
