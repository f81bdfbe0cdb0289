import pytest

from standre.errors import InputError

TREATY = """retrocession:
- name: XL 1.5
  kind: XoL
  segments: property
  attachment: {value: 10, rationale: As signed.}
  cover: 1'000
  premium: 2
  reinstatements: [0, 50%]
  rationale: Renewed.
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_each_value_is_read_by_its_settings_type(folder, encoding):
    text = """Format: 1
company: Zürich’s Rück
Current Year: 2026.0
sst_currency:\xa0chf
expected_result: (12,5)
simulation: {years: 1e6, seed: 010}
scenarios: {retror_in_credit_model: no}
retro_years:
  shares: {2025/26: [100%], no: [1], 001: [1], 1e6: [1], null: [1]}
"""
    settings = (
        folder.write("case.yaml", text.replace("\n", "\r\n").encode(encoding)).read().settings
    )
    assert (settings.company, settings.current_year) == ("Zürich’s Rück", 2026)
    assert (settings.sst_currency, settings.expected_result) == ("CHF", -12.5)
    assert (settings.simulation.years, settings.simulation.seed) == (1_000_000, 10)
    assert settings.scenarios.retror_in_credit_model is False
    assert list(settings.retro_years.shares) == ["2025/26", "no", "001", "1e6", "null"]


def test_rationales_and_places_go_by_dotted_name(folder):
    case = folder.add_settings(TREATY).read()
    (treaty,) = case.settings.retrocession
    assert (treaty.attachment, treaty.cover, treaty.reinstatements) == (10, 1000, (0, 0.5))
    assert case.rationales == {
        "retrocession.0": "Renewed.",
        "retrocession.0.attachment": "As signed.",
    }
    assert case.setting_places["retrocession.0.cover"] == ("case.yaml", 19)
    assert case.setting_places["ie1.segments.property.alpha_tail"] == ("case.yaml", 12)


def test_anchors_and_merges_share_terms(folder):
    text = "retrocession:\n- &a {name: A, kind: QS, segments: [p], share: 0.1}\n- {<<: *a, name: B}"
    treaties = folder.add_settings(text).read("retrocession.A.share=0.2").settings.retrocession
    assert [(treaty.name, treaty.share) for treaty in treaties] == [("A", 0.2), ("B", 0.1)]


def test_overrides_set_add_and_remove(folder):
    case = folder.add_settings(TREATY).read(
        "simulation.seed=2",
        "retrocession.xl 1.5.attachment=12",
        "retrocession.0.reinstatements.1=1",
        "retrocession.1={name: SL, kind: SL, segments: [p], attachment: 1, cover: Unlimited}",
        "ie1.segments.U.S. motor.aep_segment=p",
        "ie2.threshold=null",
        "mvm.urr.best_estimate=null",
        "company=a=b: c",
    )
    layer, stop_loss = case.settings.retrocession
    assert (layer.attachment, layer.reinstatements, stop_loss.cover) == (12, (0, 1), "unlimited")
    assert list(case.settings.ie1.segments) == ["U.S. motor", "property"]
    assert (case.settings.simulation.seed, case.settings.company) == (2, "a=b: c")
    assert (case.settings.ie2.threshold, case.settings.mvm.urr) == (None, None)
    assert case.setting_places["simulation.seed"] == ("--set", None)
    assert "retrocession.0.attachment" not in case.rationales
    assert folder.read("retrocession.XL 1.5=null").settings.retrocession == ()


@pytest.mark.parametrize(
    ("override", "refusal"),
    [
        ("seed", "is not KEY=VALUE"),
        ("simulation.sed=2", 'simulation.sed: there is no setting "sed". Did you mean seed?'),
        ("ie2.rationale=why", "Give it with its setting, as {value: 4, rationale: TEXT}"),
        ("simulation.seed=x", '--set, simulation.seed: "x" is not a number'),
        ("simulation.seed.a=1", "has no parts"),
        ("simulation.years=10", "it must be at least 1000"),
        ("retrocession.XL 2.cover=1", "Choose from: XL 1.5."),
        ("retrocession.0.cover=0", "it must be above 0. At 100%, or the word `unlimited`"),
        ("retrocession.0.cover=inf", "Write one, or unlimited"),
        ("retrocession.0.cover=null", "retrocession.0.cover: this is missing"),
        ("retrocession.0.attachment=-1", "The treaty is XL 1.5."),
        ("retrocession.0.kind=cat", "The treaty is XL 1.5."),
        ("retrocession.0.share=90", "Write a share as 0.65 or 65%"),
        ("retrocession.0.kind=surplus", "is not one of the choices"),
        ("retrocession.0.kind=null", "its kind is missing"),
        ("retrocession.0.segments=[]", "must not be empty"),
        ("retrocession.0.reinstatements=2", "a list belongs here"),
        ("retrocession.0.reinstatements=[0,5]", "may be a decimal comma"),
        ("retrocession.0.premium=null", "row 15, retrocession.0: paid reinstatements need"),
        ("ie1.segments.proprety=null", "cannot be removed"),
        ("ie1.segments.property.contract_events.0=1", '"0" cannot be used: it must be at least 1'),
        ("ie1.observation_period=[2015]", "observation_period.1: this is missing"),
        ("ie2.alpha_tail=1,875", "may be 1.875 or 1875"),
        ("ie2.alpha_tail={a: 1}", "one value belongs here"),
        ("ie2=5", "named settings belong here"),
    ],
)
def test_a_faulty_setting_is_refused_in_plain_words(folder, override, refusal):
    assert refusal in folder.add_settings(TREATY).refusal(override)


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("company: B", "case.yaml, row 14, company: this is already given in row 2"),
        ("Company: B", "row 14, company: this is already given"),
        ("retrocesion: []", 'row 14, retrocesion: there is no setting "retrocesion". Did you mean'),
        ("retro_years: {shares: {a b: [1], A B: [1]}}", "is already given"),
        ("mvm: {chi_trigger: 0,5}", "write the number before it with a decimal point"),
        ("mvm:\n\tchi_trigger: 1", "row 15: .* Use spaces"),
        ("mvm: [1\n\n\n", "row 14: .* cannot be read as YAML"),
        ("mvm: !!python/object:os.system x", "has no meaning here"),
        ("mvm: &a [*a]", "refers to no finished"),
        ("---\ncompany: B", "a second YAML document"),
    ],
)
def test_faulty_yaml_is_refused_at_its_line(folder, text, refusal):
    with pytest.raises(InputError, match=refusal) as error:
        folder.add_settings(text).read()
    assert len(error.value.findings) == 1


def test_all_reasons_come_at_once_with_those_of_the_tables(folder):
    folder.write("fx_rates.csv", "currency,rate\nCHF,x")
    with pytest.raises(InputError) as error:
        folder.read("simulation.seed=x", "company=null", "ie2.alpha_tail=-1", "mvn=1")
    columns = {finding.column for finding in error.value.findings}
    assert columns == {"simulation.seed", "company", "ie2.alpha_tail", "mvn", "rate"}


def test_a_newer_format_is_the_only_reason_given(folder):
    assert "Install a newer version" in folder.add_settings("novelty: 1").refusal("format=2")


def test_a_rationale_alone_leaves_its_setting_out_and_is_kept(folder):
    case = folder.read("ie1.segments.property.threshold={rationale: As proposed.}")
    assert case.settings.ie1.segments["property"].threshold is None
    assert case.rationales["ie1.segments.property.threshold"] == "As proposed."
