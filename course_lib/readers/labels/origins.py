"""Origin labels as people write them, put in order and in one form."""

import functools
import itertools
import math
import re
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.periods import (
    MONTH_NAMES,
    ORIGIN_PREFIX,
    PERIOD_OF,
    full_year,
    period_label,
    read_day,
    read_periods,
    read_split_year,
)
from course_lib.readers.number_formats import read_number

_ENDS_IN_AMOUNT = re.compile(r"^(?!19|20)\d+$|[a-z]\.? \d+[.,]?\d{4}$")  # Mar 12020
_ORIGIN_WORD = rf"(?=[a-z]{{3}}){ORIGIN_PREFIX}"
_NUMBERED_YEAR = re.compile(  # Year 1 2020
    rf"(?:\d\d?[ -]{_ORIGIN_WORD}|{_ORIGIN_WORD} \d\d?),?[ -]([12]\d{{3}})"
)
_COUNTED = re.compile(rf"(?:{ORIGIN_PREFIX}|i ?= ?)?(-?\d{{1,9}})")
_SOME_YEAR = re.compile(rf"(?i)(?:{ORIGIN_PREFIX})?(?:19|20)X\d")
_LONG_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SHORT_YEAR = re.compile(r"(?:(?<!\d)(?<!\d[.,])|(?<=\.\d\d\.))\d\d(?=\D*$)")  # Not 1.00
_SEQUENCES = [
    names.split()
    for names in (
        "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth",
        "i ii iii iv v vi vii viii ix x xi xii",
        " ".join(name[:3] for name in MONTH_NAMES),
        "a b c d e f g h i j k l",
    )
]
AND_PRIOR = re.compile(r"(?i) {0,3}(?:&|and|\+) *(?:prior|earlier|before)(?: years)?$")


@dataclass(frozen=True)
class Origins:
    """Labels, oldest first. `order` gives the position of each in the file."""

    labels: list[Hashable]
    order: list[int]
    period: str | None = None
    starts: list[int] | None = None
    """The month in which each origin starts, if the labels are dates."""
    is_ordered: bool = True
    """Whether the labels themselves give the order, as plain names do not."""


def plain(label: str) -> str:
    """A label without a footnote's star, or the number format that a spreadsheet put on a year."""
    label = AND_PRIOR.sub("", label.lower().strip("'*: "))
    for decimal in ".,":
        value = read_number(label, decimal)
        if value is not None and value.is_integer() and 1900 <= value <= 2200:
            return str(int(value))
    return re.sub(r"(?<=\d)[.,]0+$", "", label)


@functools.lru_cache(maxsize=4096)
def is_dated(label: str) -> bool:
    """Whether a label is a year, a quarter, a month or a day."""
    return months_of([label]) is not None


def count_in(label: str) -> int | None:
    """The number of an origin labelled "3" or "AY 3"."""
    found = _COUNTED.fullmatch(plain(label))
    return int(found[1]) if found else None


def is_origin(label: str) -> bool:
    """Whether a label is an origin's date or number."""
    return is_dated(label) or count_in(label) is not None or bool(_SOME_YEAR.fullmatch(label))


def months_of(labels: list[str]) -> tuple[str, list[int]] | None:
    """The period that dated labels name, and their months. A day counts as its month."""
    labels = [plain(label) for label in labels]
    if all(re.search(r"\d{4}[-/–]", label) and read_split_year(label) for label in labels):
        return "year", [12 * year for year in map(read_split_year, labels) if year]
    if dates := read_periods(labels):
        return dates if 12 * 1900 <= min(dates[1]) <= max(dates[1]) <= 12 * 2200 else None
    readings = [
        [month for month in months if month is not None]
        for months in zip(*map(_months_of_day, labels), strict=True)
        if None not in months
    ]
    # 01/04/2020 and 01/07/2020 are in April and July: two periods cannot both be January.
    return ("month", max(readings, key=lambda months: len(set(months)))) if readings else None


def _months_of_day(label: str) -> list[int | None]:
    """The month of a date if days come first, and if months do."""
    if found := _NUMBERED_YEAR.fullmatch(label):
        return [12 * int(found[1])] * 2
    days = (None, None) if _ENDS_IN_AMOUNT.search(label) else read_day(label)
    return [12 * day[0] + day[1] - 1 if day else None for day in days]


def months_on_axis(labels: list[str]) -> tuple[str, list[int]] | None:
    """As `months_of`, for cells that are surely labels. These may be Excel's counts of days."""
    if len(labels) < 2 or not all(re.fullmatch(r"[2-5]\d{4}", label) for label in labels):
        return months_of(labels)
    days = np.datetime64("1899-12-30") + np.array(labels, dtype=int)
    months = (days.astype("datetime64[M]").astype(int) + 12 * 1970).tolist()
    return ("month", months) if len(set(months)) == len(months) else None


def spacing(values: list[int]) -> int:
    """The largest step on which all the values lie, or 0 for a single value."""
    return math.gcd(*(value - values[0] for value in values))


def read_origins(labels: list[str], *, complete: bool = True) -> Origins:
    """Dates become 2020, "2020Q3" or "2020-07", and counts become ints. Other text is kept.

    Unless they need not be `complete`, counted origins may leave none out.
    """
    if dates := months_on_axis(labels):
        period, months = dates
        order = _in_order(labels, months)
        starts = sorted(months)
        if period == "month" and (step := spacing(starts)) in PERIOD_OF:
            period = PERIOD_OF[step]
            if starts[0] % step == step - 1:  # Each period is labelled by its last month.
                starts = [start - step + 1 for start in starts]
        return Origins([period_label(start, period) for start in starts], order, period, starts)
    if years := short_years(labels):
        order = _in_order(labels, years)
        return Origins([labels[k] for k in order], order)
    counts = [count for count in map(count_in, labels) if count is not None]
    past_a_century = len(counts) == len(labels) and {0, 99} <= set(counts) and 50 not in counts
    if past_a_century:
        order = _in_order(labels, [(count + 50) % 100 for count in counts])
        return Origins([labels[k] for k in order], order)
    if len(counts) < len(labels):
        return _with_years(labels, complete) or _named(labels)
    order = _in_order(labels, counts)
    counts.sort()
    step = spacing(counts)
    for k, count in enumerate(counts):
        if complete and count != counts[0] + k * step:
            raise DataError(
                f"Origin {counts[0] + k * step} has no row. Add one, with zeros if it had no "
                "claims. If the first column holds amounts, turn `labels` off."
            )
    return Origins(list(counts), order)


def short_years(labels: list[str]) -> list[int] | None:
    """The years of labels such as 19/20 and 20/21. Steps between ages would start at 0 or 1."""
    years = [read_split_year(label) for label in labels if re.fullmatch(r"\d\d.\d\d", label)]
    found = [year for year in years if year]
    return found if len(found) == len(labels) > 1 else None


def years_in(labels: list[str]) -> dict[int, int]:
    """The year in each label that has one, by position. Short years must run without a gap.

    >>> years_in(["Name", "YE99", "YE00"]), years_in(["M12", "M24"])
    ({1: 1999, 2: 2000}, {})
    """
    for form in (_LONG_YEAR, _SHORT_YEAR):
        found = {k: own[0] for k, label in enumerate(labels) if (own := form.search(label))}
        years = {k: full_year(digits) for k, digits in found.items()}
        unbroken = all(b - a < 2 for a, b in itertools.pairwise(sorted(years.values())))
        counted = any(re.search(r"\d", label) for k, label in enumerate(labels) if k not in years)
        if len(years) > len(labels) / 2 and (form is _LONG_YEAR or (unbroken and not counted)):
            return years
    return {}


def ranks_of(labels: list[str]) -> list[int] | None:
    """The places of words that count, as First, Second and I, II do. Months may pass December."""
    words = [label.lower().removesuffix(" year") for label in labels]
    for sequence in _SEQUENCES:
        own = [word[:3] for word in words] if sequence[0] == "jan" else words
        if set(own) <= set(sequence):
            ranks = [sequence.index(word) for word in own]
            start = next((k for k in ranks if (k - 1) % len(sequence) not in ranks), 0)
            return [(rank - start) % len(sequence) for rank in ranks]
    return None


def _with_years(labels: list[str], complete: bool) -> Origins | None:
    """Names that each hold a different year, as "2023 (latest)" does, are ordered by it."""
    found = [_LONG_YEAR.findall(label) for label in labels]
    years = [int(own[0]) for own in found if own]
    if len(set(years)) < len(labels):
        return None
    order = _in_order(labels, years)
    absent = set(range(min(years), max(years), spacing(years) or 1)) - set(years)
    for year in sorted(absent) if complete else []:
        raise DataError(f"Origin {year} has no row. Add one, with zeros if it had no claims.")
    return Origins([labels[k] for k in order], order)


def _named(labels: list[str]) -> Origins:
    """Names that differ in one number, as 20X1 and 20X2 or t−1 and t do, are ordered by it."""
    split = [re.fullmatch(r"(.*?[^\W\d])? ?([-−+]? ?\d+)?", label) for label in labels]
    if all(split) and len({found[1] for found in split if found}) == 1:
        texts = [(found[2] or "0").replace("−", "-").replace(" ", "") for found in split if found]
        # With no origin at zero, a hyphen may join a name to its number.
        if "0" in texts or not all(text.startswith("-") for text in texts):
            counts = [int(text) for text in texts]
            in_a_year = {"q": 4, "m": 12}.get(labels[0].rstrip(" 0123456789").lower(), 0)
            steps = {(b - a + 1) % (in_a_year or 1) - 1 for a, b in itertools.pairwise(counts)}
            if in_a_year and steps in ({1}, {-1}):  # Q4 comes before the next Q1.
                counts = [k * min(steps) for k in range(len(counts))]
            order = _in_order(labels, counts)
            return Origins([labels[k] for k in order], order)
    return Origins(list(labels), list(range(len(labels))), is_ordered=False)


def _in_order(labels: list[str], keys: list[int]) -> list[int]:
    order = sorted(range(len(keys)), key=keys.__getitem__)
    for a, b in itertools.pairwise(order):
        if keys[a] == keys[b]:
            raise DataError(
                f"Origin {labels[b]} appears twice. Give each origin one row, and each triangle "
                "a file of its own. For one row to each cell, set `layout` to long."
            )
    return order
