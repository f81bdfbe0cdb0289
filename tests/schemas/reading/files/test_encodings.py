import pytest


def write(folder, name, code_page):
    return folder.write("natr_reserves.csv", f"event,reserves\n{name},1".encode(code_page))


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Łódź", "1250"),
        ("Česká povodeň", "windows-1250"),
        ("Москва", "cp1251"),
        ("Αθήνα", "1253"),
        ("Eskişehir", "1254"),
        ("Zürich", "mac-roman"),
        ("Genève", "850"),
        ("東京", "932"),
    ],
)
def test_another_code_page_is_never_silent_and_can_be_named(folder, name, code_page):
    write(folder, name, code_page)
    (finding,) = folder.read().findings
    assert finding.severity != "info"
    assert "code_page" in finding.message
    assert folder.quiet_rows("natr_reserves", "event", overrides=[f"code_page={code_page}"]) == [
        (name,)
    ]


@pytest.mark.parametrize("name", ["Zürich Rück", "Genève – tempête", "Città €", "Überschwemmung"])
def test_western_text_gets_only_a_note_of_what_was_assumed(folder, name):
    assert write(folder, name, "cp1252").quiet_rows("natr_reserves", "event") == [(name,)]
    assert "Windows-1252" in folder.findings("info")[0]
    assert folder.findings("info", "code_page=1252") == []


def test_the_settings_may_be_in_the_code_page_that_they_name(folder):
    text = (folder.path / "case.yaml").read_text("utf-8").replace("Simple Re", "Łódź Re")
    folder.write("case.yaml", f"{text}code_page: 1250\n".encode("cp1250"))
    assert folder.read().settings.company == "Łódź Re"


def test_unicode_stays_unicode_and_what_was_garbled_before_is_pointed_out(folder):
    write(folder, "ZÃ¼rich", "utf-8")
    assert '"ZÃ¼rich" was garbled' in folder.warning("code_page=1251")


@pytest.mark.parametrize("name", ["1299", "utf-16", "rot13", "unicode_escape"])
def test_what_is_no_code_page_is_refused(folder, name):
    assert "this is no code page" in folder.refusal(f"code_page={name}")
