"""Labels of periods, in four languages: ages such as "12 mths", and dates such as "Dec 2016"."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from schemas.reading.layout.units import MONTHS_IN
from schemas.reading.spelling import unaccented

FIRST_YEAR, LAST_YEAR = 1800, 2300


class Age(NamedTuple):
    """A number of periods. `months` is the length of one, or 0 if the label does not say."""

    periods: float
    months: int = 0


class Dated(NamedTuple):
    """A day, or the stretch of `months` that ends with `month`."""

    year: int
    month: int = 12
    months: int = 12
    day: int = 0
    form: str = ""
    """Which way the label was read, if labels of its look can be read in two."""

    @property
    def is_split(self) -> bool:
        """Whether it is a year like 2016/17, which is no calendar year."""
        return self.form == "split year"


Period = Age | Dated

_MONTH_NAMES = (
    "jan|gen", "feb|fev", "mar|maer|mrz", "apr|avr", "may|mai|mag", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott", "nov", "dec|dez|dic",
)  # fmt: skip
_MONTH = rf"(?P<name>(?:{'|'.join(_MONTH_NAMES)})[a-z]{{0,6}})"
_YEAR = r"(?P<year>(?:1[89]|2[0-2])\d\d)"
_ANY_YEAR = r"'?(?P<year>(?:1[89]|2[0-2])?\d\d)"
_GAP = r"[ ._/,-]{0,2}"
_PART = r"(?:(?P<part>[qths])(?P<number>[1-4])|(?P<number2>[1-4])\.? ?(?P<part2>[qths])[a-z]*)"
_KINDS_OF_YEAR = r"[aucfpd]y|uwy?|u/w|ye|yoa|eoy|[abszgk]j"
_BEFORE_A_DATE = re.compile(
    rf"(?:(?:{_KINDS_OF_YEAR}|[xy]|year(?:[ -]?end)?|ende|end(?: of)?|fine?|as (?:at|of)"
    r"|at|per|stand|a[ul]|accident|underwriting|origin|calendar|[a-z]*jahr|annee|anno|exercice)"
    r"[ ._:-]*)+"
)
_BEFORE_AN_AGE = re.compile(
    r"(?:development|developpement|sviluppo|abwicklungs?|entwicklungs?|dev|lag|age|term|maturity"
    r"|periode|period|after|nach|apres|dopo|[tn] ?\+|[+@xk]|dp?(?= ?\d))[ ._]*"
)
_UNITS = MONTHS_IN | {
    12: rf"{MONTHS_IN[12]}|dy|cy|[ae]j",
    3: rf"{MONTHS_IN[3]}|dq",
    1: rf"{MONTHS_IN[1]}|dm|mt|mon",
}
_AGE = re.compile(
    r"([a-z-]*)[ ._]*(\d{1,4}(?:[.,]\d+)?)(?:st|nd|rd|th|(?:e?re|er|e(?:me)?|°)(?= )|\.)?"
    r"[ _-]?([a-z -]*)\.?"
)
_FOOTNOTE_MARKS = "*†¹²³"
# The developments of a triangle in an annual report.
_END_OF_ORIGIN = re.compile(
    r"(at (the )?)?end of (the )?(accident|underwriting|loss) year"
    r"|(am |per )?ende (des )?(schaden|anfall|ereignis|zeichnungs)jahr(e?s)?"
    r"|a la fin de l'(annee|exercice) de (survenance|souscription)"
    r"|alla fine dell'anno di (accadimento|avvenimento|sottoscrizione)"
)
_YEARS_LATER = re.compile(
    rf"(?:- ?)?([a-z]+|\d\d?) (?:{MONTHS_IN[12]}) (?:later|spae?ter|plus tard|apres|dopo)"
)
_NUMBER_WORDS = (
    ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"),
    ("ein", "zwei", "drei", "vier", "funf", "sechs", "sieben", "acht", "neun", "zehn"),
    ("un", "deux", "trois", "quatre", "cinq", "six", "sept", "huit", "neuf", "dix"),
    ("un", "due", "tre", "quattro", "cinque", "sei", "sette", "otto", "nove", "dieci"),
)


def _year(found: re.Match[str]) -> int:
    year = int(found["year"])
    return year if year > 99 else year + (2000 if year < 60 else 1900)


def _day(year: int, month: int, day: int, form: str = "") -> list[Period]:
    return [Dated(year, month, 1, day, form)] if 1 <= month <= 12 and 0 <= day <= 31 else []


def _whole_year(found: re.Match[str]) -> list[Period]:
    return [Dated(_year(found))]


def _half_year(found: re.Match[str]) -> list[Period]:
    return [Dated(_year(found), 6, 6)]


def _numbered(found: re.Match[str]) -> list[Period]:
    return _day(_year(found), int(found["month"]), int(found.groupdict().get("day", 0)))


def _named(found: re.Match[str]) -> list[Period]:
    month = next(n for n, name in enumerate(_MONTH_NAMES, 1) if re.match(name, found["name"]))
    return _day(_year(found), month, int(found.groupdict().get("day") or 0))


def _either_order(found: re.Match[str]) -> list[Period]:
    year, first, second = _year(found), int(found[1]), int(found[2])
    if first == second:
        return _day(year, first, first)
    return _day(year, second, first, "day first") + _day(year, first, second, "month first")


def _part_of_year(found: re.Match[str]) -> list[Period]:
    months = 3 if (found["part"] or found["part2"]) in "qt" else 6
    last = months * int(found["number"] or found["number2"])
    return [Dated(_year(found), last, months)] if last <= 12 else []


def _split_or_month(found: re.Match[str]) -> list[Period]:
    year, second = _year(found), int(found["second"])
    is_next = second in (year + 1, (year + 1) % 100)
    months = _day(year, second, 0, "month") if len(found["year"]) == 4 else []
    return [Dated(year, form="split year")] * is_next + months


_DATES: list[tuple[re.Pattern[str], Callable[[re.Match[str]], list[Period]]]] = [
    (re.compile(pattern), read)
    for pattern, read in (
        (_YEAR, _whole_year),
        (rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)", _numbered),
        (rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)", _numbered),
        (rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_ANY_YEAR}", _numbered),
        (rf"(\d\d?)[-/](\d\d?)[-/]{_YEAR}", _either_order),
        (rf"{_ANY_YEAR} ?[-/] ?(?P<second>\d\d?|\d{{4}})", _split_or_month),
        (rf"{_YEAR}(?: ?m|[._])?(?P<month>\d\d)", _numbered),
        (rf"{_YEAR} ?m(?P<month>\d)", _numbered),
        (rf"(?P<month>0?\d\d?)[-/.]{_YEAR}", _numbered),
        (rf"(?P<month>[369]|12)m ?{_YEAR}", _numbered),
        (rf"hy ?{_YEAR}", _half_year),
        (rf"(?:(?P<day>\d\d?){_GAP})?{_MONTH}{_GAP}{_ANY_YEAR}", _named),
        (rf"{_MONTH}{_GAP}(?P<day>\d\d?),? {_YEAR}", _named),
        (rf"{_YEAR}{_GAP}{_MONTH}", _named),
        (rf"{_YEAR}{_GAP}{_PART}", _part_of_year),
        (rf"{_PART}{_GAP}{_ANY_YEAR}", _part_of_year),
    )
]


@lru_cache(maxsize=65_536)
def periods_in(label: str) -> tuple[Period, ...]:
    """What a label can mean: nothing, one period, or either of two.

    >>> periods_in("24 mths"), periods_in("Dev 3")
    ((Age(periods=24.0, months=1),), (Age(periods=3.0, months=0),))
    >>> [periods_in(label)[0][:3] for label in ("UY2016", "Dez. 16", "2016 Q3")]
    [(2016, 12, 12), (2016, 12, 1), (2016, 9, 3)]
    >>> [period.form for period in periods_in("2011/12")]
    ['split year', 'month']
    """
    label = label[:60].rstrip(_FOOTNOTE_MARKS)
    text = " ".join(unaccented(label).lower().replace("–", "-").replace("’", "'").split())
    text = re.sub(r"(?<=\d)[ t]\d\d?:[\d:.+z apm-]+$", "", text)
    lead = _BEFORE_A_DATE.match(text)
    forms = [text, text[lead.end() :]] if lead else [text]
    forms.append(re.sub(rf"(?<=\d) ?(?:{_KINDS_OF_YEAR})$", "", text))
    for form in dict.fromkeys(forms):
        for pattern, read in _DATES:
            if (found := pattern.fullmatch(form)) and (periods := read(found)):
                return tuple(periods)
    # Only these prefixes show that two digits are a year, and no age.
    if found := re.fullmatch(rf"(?:[auf]y|uwy|ye) ?{_ANY_YEAR}", text):
        return (Dated(_year(found)),)
    return _ages(text)


def _ages(text: str) -> tuple[Period, ...]:
    if _END_OF_ORIGIN.fullmatch(text):
        return (Age(0),)
    if later := _YEARS_LATER.fullmatch(text):
        counts = (words.index(later[1]) + 1 for words in _NUMBER_WORDS if later[1] in words)
        count = int(later[1]) if later[1].isdecimal() else next(counts, 0)
        return (Age(count),) if count else ()
    while lead := _BEFORE_AN_AGE.match(text):
        text = text[lead.end() :]
    if not (found := _AGE.fullmatch(text)) or (found[1] and found[3]):
        return ()
    age, unit = float(found[2].replace(",", ".")), found[1] or found[3]
    months = [months for months, words in _UNITS.items() if re.fullmatch(words, unit)]
    if unit and not months:
        return ()
    is_year = FIRST_YEAR <= age <= LAST_YEAR and age.is_integer()
    return (Dated(int(age)) if is_year else Age(age, *months),)


def settled(readings: Sequence[Sequence[Period]]) -> tuple[list[Period], bool]:
    """One period for each label of a column, and whether the order of day and month is in doubt.

    Where a label can be read in two ways, those that can be read in only one decide.
    """
    votes = Counter(getattr(each[0], "form", "") for each in readings if len(each) == 1)

    def support(period: Period) -> int:
        return votes[getattr(period, "form", "")]

    periods = [max(each, key=support) for each in readings]
    is_doubtful = any(
        isinstance(period, Dated) and period.form == "day first" and not support(period)
        for period in periods
    )
    return periods, is_doubtful


def whole_years(label: str, months: int = 0) -> int | None:
    """The years of an age, if they are whole. `months` is the unit of a label that has none.

    >>> whole_years("5Y"), whole_years("24", months=1), whole_years("6M")
    (5, 2, None)
    """
    age = next((each for each in periods_in(label) if isinstance(each, Age)), None)
    years = age.periods * (age.months or months or 12) / 12 if age else 0.5
    return int(years) if years.is_integer() else None
