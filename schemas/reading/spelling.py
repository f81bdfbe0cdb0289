"""Names and labels in any case or spacing, and the other spellings that stand for them."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache, lru_cache

from schemas.tables.other_labels import OTHER_LABELS
from standre.prescribed.load import prescribed

_DASHES = str.maketrans("‐‑‒–—−", "------")
# A final minus tells one rating from another, and a % changes the unit, so both stay.
_FILLING = re.compile(r"[^\w%+-]|_|-(?!$)")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\xad"))

_TRUTHS = dict.fromkeys(
    ("true", "yes", "y", "on", "1", "x", "wahr", "ja", "vrai", "oui", "vero", "si", "sì"), True
)
_TRUTHS |= dict.fromkeys(
    ("false", "no", "n", "off", "0", "falsch", "nein", "faux", "non", "falso"), False
)


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """What is left of one of our names when case, accents, spacing and punctuation do not count.

    >>> fold(" Loss-Ratio "), fold("Credit & Surety"), fold("AA–")
    ('lossratio', 'creditandsurety', 'aa-')
    """
    plain = unaccented(name).translate(_DASHES).casefold().strip()
    return _FILLING.sub("", plain.replace("&", "and"))


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return (
        letters
        if letters.isascii()
        else "".join(c for c in letters if not unicodedata.combining(c))
    )


def folded_forms(name: str) -> set[str]:
    """The folded name, also as it is written without umlauts.

    >>> sorted(folded_forms("Währung"))
    ['waehrung', 'wahrung']
    """
    return {fold(name), fold(re.sub("[äöü]", r"\g<0>e", name.lower()))}


def folded_code(code: str) -> str:
    """A user's code, of which a spreadsheet may have dropped the leading zeros.

    >>> folded_code("010"), folded_code("1.1"), folded_code("Mot TPL")
    ('10', '1.1', 'mottpl')
    """
    return re.sub(r"^0+(?=\d+$)", "", "".join(tidy(code).casefold().split()))


def tidy(name: str) -> str:
    """A user's own name, without the differences that nobody can see."""
    return " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())


def unspaced(name: str) -> str:
    """What a user's own name shares with those that differ from it in case or spacing alone.

    >>> unspaced("Risk XL 1") == unspaced("riskXL1"), unspaced("XL 1 2") == unspaced("XL 12")
    (True, False)
    """
    return re.sub(r"(?<!\d) | (?!\d)", "", name.lower())


def without_brackets(name: str) -> str:
    return _BRACKETS.sub("", name)


def match(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that differs from `name` in case and spacing at most."""
    return next((each for each in names if fold(each) == fold(name)), None)


def nearest(name: str, names: Iterable[str], likeness: float = 0.6) -> str | None:
    """The most similar of `names`, if any is similar enough."""
    folded = {fold(each): each for each in names}
    found = difflib.get_close_matches(fold(name[:100]), folded, 1, likeness)
    return folded[found[0]] if found else None


def advice(name: str, names: Collection[str]) -> str:
    """What to write in place of a name that is not one of `names`."""
    if guess := nearest(name, names):
        return f"Did you mean {guess}?"
    listed = list(names)
    more = "; ... (see docs/case-format.md)" if len(listed) > 25 else ""
    return f"Choose from: {'; '.join(listed[:25])}{more}."


@cache
def _spellings(choices: tuple[str, ...]) -> dict[str, str]:
    others = {
        form: name
        for name in choices
        for other in OTHER_LABELS.get(name, ())
        for form in folded_forms(other)
    }
    return others | {fold(name): name for name in choices}


def label(text: str, choices: tuple[str, ...], *, remarks: bool = False) -> str | None:
    """The choice that `text` spells. With `remarks`, FINMA's additions of §3.3 may follow it.

    >>> label("NP", ("prop", "non-prop"))
    'non-prop'
    >>> label("Other/Non-Specific or Combined Motor", ("Other Motor",), remarks=True)
    'Other Motor'
    """
    forms = [fold(text)]
    if remarks:
        forms.append(fold(without_brackets(text)).replace("nonspecificorcombined", ""))
    spellings = _spellings(choices)
    return next((spellings[form] for form in forms if form in spellings), None)


def scenario_name(text: str) -> str:
    """FINMA's code if `text` spells one (§9), and else the own name that it is.

    >>> scenario_name("Infl A"), scenario_name("ENRG"), scenario_name("Dam burst")
    ('INFL_A', 'ENERG', 'Dam burst')
    """
    return label(text, tuple(prescribed().scenarios)) or text


def truth(text: str) -> bool | None:
    """Yes or no, in the words of Excel's English, German, French and Italian editions."""
    return _TRUTHS.get(text.casefold())
