"""The settings that say how the case's own files are written."""

import codecs
import re
from typing import Annotated

from pydantic import AfterValidator

from schemas.settings.base import Name, Section

UNREAD = "unread"


def codec_of(code_page: str) -> str:
    """Python's name of a code page.

    >>> codec_of("1250"), codec_of("Windows-1251"), codec_of("latin2")
    ('cp1250', 'cp1251', 'iso8859-2')
    """
    plain = "segment,\\x41+-;1.5\n"
    try:
        name = codecs.lookup(re.sub(r"(?i)^(windows[- ]?)?(?=\d+$)", "cp", code_page)).name
        if plain.encode().decode(name) == plain and name not in ("idna", "raw-unicode-escape"):
            return name
    except (LookupError, ValueError):
        pass
    raise ValueError("this is no code page. Write it like 1250, iso-8859-2 or mac-roman")


CodePage = Annotated[Name, AfterValidator(codec_of)]


class Vocabulary(Section):
    headings: dict[Name, Name] = {}
    """The column that each of your own headings stands for, as in `Res. netto: best_estimate`. It
    holds in every table with that column; `aep_plan.premium` holds in one. `unread` passes over
    the column without a finding."""
    lines: dict[Name, Name] = {}
    """The line of business that each of your codes stands for, as in `MTPL: Motor Liability`."""
    regions: dict[Name, Name] = {}
    """The same for regions, as in `DACH: Europe`."""
    contract_types: dict[Name, Name] = {}
    """The same for types of contract, as in `CatXL: non-prop`."""
