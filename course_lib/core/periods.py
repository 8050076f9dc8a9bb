"""Years, quarters and months: reading them from origin labels, and naming future ones."""

import re
from collections.abc import Hashable, Sequence

from course_lib.core.errors import DataError

MONTHS = {"year": 12, "half-year": 6, "quarter": 3, "month": 1}

ORIGIN_PREFIX = (
    r"(?:(?:[acfpru]|uw|uw ?)[yqm]|(?:(?:accident|acc|underwriting|uw|policy|loss|report|calendar)"
    r"[ ._]*)?(?:year|yr|quarter|month)|origin)[ ._:-]*"
)
"""Words that may stand before an origin's date or number, as in "AY 2020" and "Year 3"."""

MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_YEAR, _SHORT, _GAP = r"(?P<year>[12]\d{3})", r"(?P<year>(?:[12]\d)?\d\d)", r"[ ./_'-]*"
_NAME = rf"(?P<part>{'|'.join(MONTH_NAMES)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_NUMBER = r"(?P<part>0?[1-9]|1[0-2])"


def _lettered(letter: str, most: int) -> list[str]:
    part = f"(?P<part>[1-{most}])"
    return [
        f"{_SHORT}{_GAP}{letter}{part}",
        f"{letter}{part}{_GAP}{_SHORT}",
        f"{part}{letter}{_GAP}{_SHORT}",
    ]


_FORMS = {
    "year": [rf"{_YEAR}(?P<part>)(?: ?ay|年)?"],
    "half-year": _lettered("[hs]", 2),
    "quarter": _lettered("[qt]", 4),
    "month": [
        rf"{_YEAR}(?:[-/]| ?m){_NUMBER}",
        r"(?P<year>(?:19|20)\d\d)(?P<part>0[1-9]|1[0-2])",
        rf"{_NUMBER}[-/]{_YEAR}",
        f"{_NAME}{_GAP}{_SHORT}",
        f"{_YEAR}{_GAP}{_NAME}",
    ],
}
_LABELS = [
    (period, re.compile(f"(?:{ORIGIN_PREFIX})?{form}"))
    for period, forms in _FORMS.items()
    for form in forms
]


def months_in(period: str) -> int:
    """The length of a named period in months."""
    if period not in MONTHS:
        raise DataError(f"{period!r} is not a period. Choose one of: {', '.join(MONTHS)}.")
    return MONTHS[period]


def read_date(label: Hashable) -> tuple[str, int] | None:
    """The period that a label names, and the month in which it starts, from January of year 0.

    >>> read_date("Q3-2023") == read_date("2023Q3") == ("quarter", 12 * 2023 + 6)
    True
    """
    text = str(label).lower()
    for period, form in _LABELS:
        if found := form.fullmatch(text):
            year, part = int(found["year"]), found["part"] or "1"
            year += 0 if year > 99 else 2000 if year < 70 else 1900
            index = MONTH_NAMES.index(part) if part in MONTH_NAMES else int(part) - 1
            return period, 12 * year + MONTHS[period] * index
    return None


def read_dates(origins: Sequence[Hashable]) -> tuple[str, list[int]] | None:
    """The period of labels like 2020, AY 2020, Q3-2023 or 2020-07, and the month of each.

    Labels of any other form, or of several periods, give None.
    """
    dates = []
    for origin in origins:
        if not (date := read_date(origin)):
            return None
        dates.append(date)
    if len({period for period, _ in dates}) != 1:
        return None
    return dates[0][0], [start for _, start in dates]


def period_label(month: int, period: str) -> int | str:
    """The label of the period that holds a month.

    >>> [period_label(12 * 2021 + 6, period) for period in MONTHS]
    [2021, '2021H2', '2021Q3', '2021-07']
    """
    year, part = month // 12, month % 12 // MONTHS[period] + 1
    if period == "year":
        return year
    return f"{year}-{part:02d}" if period == "month" else f"{year}{period[0].upper()}{part}"
