"""Years, quarters, months and days: the one place that knows how people write them.

A month is counted from January of year 0. Each function reads one text, or one list of labels.
Whether 01/02/2020 has the day first depends on the dates beside it, so that is left to the caller.
"""

import re
from collections.abc import Hashable, Sequence

from course_lib.core.errors import DataError

MONTHS = {"year": 12, "half-year": 6, "quarter": 3, "month": 1}
"""The length of each period."""
PERIOD_OF = {months: period for period, months in MONTHS.items()}

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
MONTH_WORD = f"(?:{'|'.join(name[:3] for name in MONTH_NAMES)})[a-z]*"
"""A word that starts as a month's name does."""
ORIGIN_PREFIX = (
    r"(?:(?:[acfpru]|uw|uw ?)[yqm]|(?:(?:accident|acc|underwriting|uw|policy|loss|report|calendar)"
    r"[ ._]*)?(?:year|yr|quarter|month)|origin)[ ._:-]*"
)
"""Words that may stand before an origin's date or number, as in "AY 2020" and "Year 3"."""

Day = tuple[int, int, int]
"""A year, a month and a day as they are written, which may be the 31st of a shorter month."""

# A month's name may be cut short, as Sept is, or end as another does, as Febuary does.
_ENDINGS = {"t", *(name[3:] for name in MONTH_NAMES)}
_NUMBER_OF = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES, 1)
    for spelling in (
        *(str(number), f"{number:02}"),
        *(name[:length] for length in range(3, len(name))),
        *(name[:3] + ending for ending in _ENDINGS),
    )
}

_YYYY, _YEAR = r"(?P<year>[12]\d{3})", r"(?P<year>(?:[12]\d)?\d\d)"
_MONTH, _NAME = r"(?P<part>0?[1-9]|1[0-2])", f"(?P<part>{MONTH_WORD})"
_HALF, _QUARTER, _DAY = "(?P<part>[12])", "(?P<part>[1-4])", r"(?P<day>\d\d?)"
_GAP = "[ ./_'-]*"
_THEN_YEAR = rf"(?:,?[ -]|[ ,.-]*(?=\d{{4}})){_YEAR}"

_PERIOD_FORMS = [
    (period, re.compile(f"(?:{ORIGIN_PREFIX})?{form}"))
    for period, form in [
        ("year", f"{_YYYY}(?P<part>)(?: ?ay|年)?"),  # 2020
        ("half-year", f"{_YEAR}{_GAP}[hs]{_HALF}"),  # 2020H2
        ("half-year", f"[hs]{_HALF}{_GAP}{_YEAR}"),  # H2 2020
        ("half-year", f"{_HALF}[hs]{_GAP}{_YEAR}"),  # 2H20
        ("quarter", f"{_YEAR}{_GAP}[qt]{_QUARTER}"),  # 2020Q3
        ("quarter", f"[qt]{_QUARTER}{_GAP}{_YEAR}"),  # Q3-2020
        ("quarter", f"{_QUARTER}[qt]{_GAP}{_YEAR}"),  # 3Q20
        ("month", f"{_YYYY}(?:[-/]| ?m){_MONTH}"),  # 2020-07
        ("month", rf"(?=(?:19|20)\d{{4}}){_YYYY}{_MONTH}"),  # 202007
        ("month", f"{_MONTH}[-/]{_YYYY}"),  # 7/2020
        ("month", f"{_NAME}{_GAP}{_YEAR}"),  # Jul-20
        ("month", f"{_YYYY}{_GAP}{_NAME}"),  # 2020 July
    ]
]
_DAY_FORMS = [
    re.compile(rf"{form}(?:(?:t|,? )\d\d?:\d\d.*)?", re.ASCII)  # A time of day may follow.
    for form in [
        f"{_YYYY}[-/.年]{_MONTH}[-/.月]{_DAY}日?",  # 2020-07-31
        rf"{_YYYY}(?P<part>\d\d)(?P<day>[0-3]\d)(?:\.0)?",  # 20200731
        rf"{_DAY}(?P<mark>[-/.]) ?(?P<part>\d\d?)[-/.](?: (?=\d{{4}}))?{_YEAR}",  # 31/07/2020
        rf"{_DAY}\.?[ -]?{_NAME}{_THEN_YEAR}",  # 31 July 2020
        rf"{_NAME}\.? {_DAY}{_THEN_YEAR}",  # July 31, 2020
    ]
]
_SPLIT_YEAR = re.compile(rf"(?:{ORIGIN_PREFIX})?{_YEAR}[-/–](?P<next>(?:[12]\d)?\d\d)")


def months_in(period: str) -> int:
    """The length of a named period in months."""
    if period not in MONTHS:
        raise DataError(f"{period!r} is not a period. Choose one of: {', '.join(MONTHS)}.")
    return MONTHS[period]


def period_label(month: int, period: str) -> int | str:
    """The label of the period that holds a month.

    >>> [period_label(12 * 2021 + 6, period) for period in MONTHS]
    [2021, '2021H2', '2021Q3', '2021-07']
    """
    year, part = month // 12, month % 12 // MONTHS[period] + 1
    if period == "year":
        return year
    return f"{year}-{part:02d}" if period == "month" else f"{year}{period[0].upper()}{part}"


def read_period(label: Hashable) -> tuple[str, int] | None:
    """The period that a label names, and the month in which it starts.

    >>> read_period("Q3-2023") == read_period("2023Q3") == ("quarter", 12 * 2023 + 6)
    True
    """
    text = str(label).lower()
    for period, form in _PERIOD_FORMS:
        if (found := form.fullmatch(text)) and (part := _NUMBER_OF.get(found["part"] or "1")):
            return period, 12 * full_year(found["year"]) + MONTHS[period] * (part - 1)
    return None


def read_periods(labels: Sequence[Hashable]) -> tuple[str, list[int]] | None:
    """The period that all the labels name, and the month of each. Otherwise None."""
    found = []
    for label in labels:
        if not (period := read_period(label)):
            return None
        found.append(period)
    if len({period for period, _ in found}) != 1:
        return None
    return found[0][0], [start for _, start in found]


def read_split_year(label: str) -> int | None:
    """The first of two years in a row, as in 2020/21."""
    found = _SPLIT_YEAR.fullmatch(label.lower())
    in_a_row = found and (int(found["next"]) - int(found["year"])) % 100 == 1
    return full_year(found["year"]) if found and in_a_row else None


def read_day(text: str, *, strict: bool = False) -> tuple[Day | None, Day | None]:
    """What a date means if days come first, and if months do. None where it means nothing.

    A `strict` date has all four digits of its year, and with dots it has the day first.

    >>> read_day("13/02/20")
    ((2020, 2, 13), None)
    """
    text = " ".join(text.lower().split())
    for form in _DAY_FORMS:
        if found := form.fullmatch(text):
            break
    if not found or (strict and len(found["year"]) < 4):
        return None, None
    year, part, day = full_year(found["year"]), found["part"], int(found["day"])
    as_read = (year, _NUMBER_OF[part], day) if part in _NUMBER_OF else None
    if "mark" not in form.groupindex or (strict and found["mark"] == "."):
        return as_read, as_read
    return as_read, (year, day, int(part)) if 1 <= day <= 12 else None


def full_year(digits: str) -> int:
    """A year of two digits lies from 1970 to 2069."""
    return int(digits) if len(digits) > 2 else 1970 + (int(digits) - 70) % 100
