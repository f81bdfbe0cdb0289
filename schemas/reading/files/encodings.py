"""Text in the encodings that Windows and Excel write.

Unicode shows itself. A code page does not: any bytes are text in Windows-1252, if the wrong text.
So unless the case names its code page, a finding says what was assumed.
"""

import codecs
import re
import unicodedata

from schemas.reading.files.cells import printable, quoted
from schemas.reading.report import Report
from standre.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ORDINARY_BYTES = bytes(range(0x20, 0x7F)) + b"\t\r\n"
_WESTERN = "cp1252"
# What German, French and Italian text does not have, but other code pages look like in 1252: their
# other letters, three accented letters in a row, a sign or a capital within a word, and è or ê
# before a vowel.
_GARBLED = re.compile(
    r"[^\x00-\x7fäöüÄÖÜßàâçéèêëîïôûœÉáíóúšŠžŽ€£¥’‘“”„«»–—‰§°·×±…\xa0]|[^\W\x00-\x7f]{3}"
    r"|[£¥‰§±][a-zà-ÿ]{2}|[^\W\d][£¥„‰§±]|[èê][aeiouyáí]|[a-z][ÄÖÜÉŠŽ]"
)
# UTF-8 that some program has read as Windows-1252, and saved so.
_ENCODED_TWICE = re.compile("Ã[\xa0-\xbfŸœ–„‰]")


def decode(content: bytes, code_page: str = "", report: Report | None = None) -> str:
    """The text of a file in Unicode or a code page, with `\\n` ending each line.

    >>> decode("Zürich\\r\\n".encode("cp1252")), decode("Łódź".encode("cp1250"), "cp1250")
    ('Zürich\\n', 'Łódź')
    """
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook, not text. Give it its own ending, such as .xlsx.")
    if not content.translate(None, _ORDINARY_BYTES):
        text = content.decode("ascii")
    else:
        text, encoding = _in_its_encoding(content, code_page or _WESTERN)
        text = text.rstrip("\x1a").lstrip("\ufeff")
        if "\x00" in text:
            raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8.")
        text = printable(unicodedata.normalize("NFC", text))
        if report:
            _report_doubts(text, encoding == _WESTERN and not code_page, report)
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def _in_its_encoding(content: bytes, code_page: str) -> tuple[str, str]:
    encodings = [name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)][:1]
    even, odd = content[0:400:2], content[1:400:2]
    if not encodings and max(even.count(0), odd.count(0)) > len(even) / 2:
        encodings = ["utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"]
    for encoding in encodings or ("utf-8", code_page):
        try:
            return content.decode(encoding), encoding
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf8(content):
                raise InputError(
                    "a character here is not UTF-8, unlike the rest of the file. Type it again.",
                    row=content.count(b"\n", 0, error.start) + 1,
                ) from None
    raise InputError(
        f"its text is damaged, or is not in UTF-8, UTF-16 or the code page {code_page}. Save it "
        "again as UTF-8, or name its code page in the setting code_page."
    )


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    accented, broken = len(text) - len(text.encode("ascii", "ignore")), text.count("\ufffd")
    return accented > 2 * broken


def _report_doubts(text: str, is_assumed: bool, report: Report) -> None:
    remedy = "Save the file as UTF-8, or name its code page in the setting code_page, such as 1250."
    if is_assumed and (found := _GARBLED.search(text)):
        word, row = _word_at(text, found.start())
        message = f"it is read as Windows-1252, in which {word} may be garbled. {remedy}"
        report.note("warning", "code_page", message, row)
    elif is_assumed and (found := re.search(r"[^\W\x00-\x7f]", text)):
        word, row = _word_at(text, found.start())
        message = f"it is read as Windows-1252, as in {word}. Is that garbled? {remedy}"
        report.note("info", "code_page", message, row)
    elif found := _ENCODED_TWICE.search(text):
        word, row = _word_at(text, found.start())
        message = f"{word} was garbled before this file was saved. Correct it, or export it again."
        report.note("warning", "code_page", message, row)


def _word_at(text: str, at: int) -> tuple[str, int]:
    """The cell around a character, quoted, and its row."""
    before = re.split(r'[,;\t|"\r\n]', text[max(at - 25, 0) : at])[-1]
    after = re.split(r'[,;\t|"\r\n]', text[at : at + 25])[0]
    return quoted(before + after), (text.count("\n", 0, at) or text.count("\r", 0, at)) + 1
