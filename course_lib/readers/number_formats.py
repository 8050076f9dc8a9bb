"""Numbers as people and spreadsheets write them: 1,234.5, 1.234,5, $ (1 234), 85%."""

import math
import re
from collections.abc import Iterable
from typing import Any

from course_lib.core.arrays import number
from course_lib.core.errors import DataError


class Stored(str):
    """A number that a workbook holds as a number, so that its point is surely a decimal point."""


DASHES = frozenset(["-", "--", "–", "—", "−"])
_BLANKS = DASHES | {
    "",
    ".",
    "..",
    "...",
    "…",
    "?",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "nan",
    "null",
    "none",
    "n.a.",
    "xx",
    "xxx",
}

CURRENCY = (
    r"(?:(?:US|CA|AU|NZ|HK|[ACRS])?\$|[£¥€¢₠-₿円元원]|USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|RMB|INR|ZAR"
    r"|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|SGD|HKD|MYR|KRW|RM|Rs\.?|Rp|S?Fr\.|[Kk]r\.?|zł|Kč|R(?= ))"
)
_CURRENCY = re.compile(CURRENCY)
UNIT = re.compile(rf"\((?:in )?(?:{CURRENCY})? ?['’]?000['’]?s?\)|{CURRENCY}['’]?000s?")
"""Thousands as a heading announces them: (£000), $'000s."""
_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_SIGNED = re.compile(r"\( *(?P<a>.+?) *\)|[-−–] *(?P<b>.+)|(?P<c>.+?) *[-−]|\+? *(?P<plus>.+)")


def _form(point: str, comma: str) -> re.Pattern[str]:
    """Digits in groups of three, or in India's twos and a three, then a fraction and exponent."""
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<gap>[{comma} '’])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d(?P=gap))+)\d{{3}}"
    )
    return re.compile(
        rf"(?=[{point}]?\d)(?P<whole>{grouped}|\d*)(?:[{point}](?P<part>\d*))?"
        r"(?P<power>[eE][-+]?\d{1,3})? ?(?P<percent>%)?"
    )


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or holds a mark for "no value" such as NA or a dash."""
    return not cell[-1:].isdigit() and (cell.lower() in _BLANKS or is_dash(cell))


def is_dash(cell: str) -> bool:
    """Whether a cell is a dash, which accounting formats show for zero, and books for no value."""
    return cell in DASHES or (len(cell) > 1 and not cell[-1].isdigit() and _bare(cell) in DASHES)


def _bare(cell: str) -> str:
    return _CURRENCY.sub("", cell.removeprefix("'"), count=1).strip()


def read_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's value with this decimal mark, or None if it is not a number.

    >>> read_number("($1,234.50)"), read_number("1.234,5 €", ","), read_number("1,23")
    (-1234.5, 1234.5, None)
    """
    if isinstance(cell, Stored) or (decimal == "." and _PLAIN.fullmatch(cell)):
        value = float(cell)
        return value if math.isfinite(value) else None
    if len(cell) > 80 or UNIT.fullmatch(cell) or not (signed := _SIGNED.fullmatch(_bare(cell))):
        return None
    if not (found := _FORMS[decimal].fullmatch(signed[signed.lastgroup or 0])):
        return None
    whole = re.sub(r"\D", "", found["whole"])
    value = float(f"{whole or 0}.{found['part'] or 0}{found['power'] or ''}")
    value = value / 100 if found["percent"] else value
    return (value if signed["plus"] else 0 - value) if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return bool(cell) and (read_number(cell) is not None or read_number(cell, ",") is not None)


def read_ratio(cell: str) -> float | None:
    """A factor or a rate. It is never in the thousands, so 1,500 and 1.500 both mean 1.5."""
    return read_number(cell, "," if "," in cell else ".")


def decimal_mark(
    cells: Iterable[str], delimiter: str, decimal: str | None = None
) -> tuple[str, list[str]]:
    """The decimal mark of a table's amounts, and a note if they could be read another way.

    One amount such as 12,5 or 1.234.567 settles it for all. Without one, 1,234 is a thousand and
    more except between semicolons, and 1.234 is a fraction between commas. The rest is refused.

    >>> decimal_mark(["1.234", "12,5"], ";")
    (',', [])
    """
    if decimal is not None:
        if decimal not in _FORMS:
            raise DataError(f"`decimal` is {decimal!r}. Give '.' or ','.")
        return decimal, []
    proof: dict[str, str] = {}
    unsure, unmarked = [], False
    for cell in cells:
        if isinstance(cell, Stored):
            continue
        if "." not in cell and "," not in cell:
            unmarked = unmarked or (is_number(cell) and read_number(cell) != 0)
            continue
        point, comma = read_number(cell, "."), read_number(cell, ",")
        if (point is None) != (comma is None):
            proof.setdefault("." if comma is None else ",", cell)
        elif point != comma:
            unsure.append(cell)
    if len(proof) == 2:
        raise DataError(
            f"{proof['.']} is written for a decimal point, and {proof[',']} for a decimal comma. "
            "Correct one of them, or set `decimal`."
        )
    if proof or not unsure:
        return next(iter(proof), "."), []
    example = unsure[0]
    mark, other = (",", ".") if "," in example else (".", ",")
    if all(mark in cell for cell in unsure):
        if delimiter == ",":
            return ".", []
        # No format with three decimals writes 800 beside 1.500: it pads both or trims both.
        grouped = unmarked and any(re.search(r"[.,]\d\d0", cell) for cell in unsure)
        if grouped or (mark == "," and delimiter != ";"):
            value = read_number(example, other)
            return other, [f"{example} is read as {value:g}. If that is wrong, set `decimal`."]
    raise DataError(
        f"{example} could be {read_number(example, other):g} or {read_number(example, mark):g}. "
        "Say which mark is the decimal one: set `decimal` to '.' or ','."
    )


def read_figure(figure: Any) -> tuple[float, int]:
    """A figure as a reader types it, and the number of decimals that it was given to.

    >>> [read_figure(text) for text in ("$6,648", "(1.50)", "12.5%", "1.234,5", 12.25)]
    [(6648.0, 0), (-1.5, 2), (0.125, 3), (1234.5, 1), (12.25, 2)]
    """
    if not isinstance(figure, str):
        figure = repr(number(figure, "Your figure")).removesuffix(".0")
    text = " ".join(figure.split())
    for mark in ".,":
        if text and (value := read_number(text, mark)) is not None:
            digits = re.search(rf"[{mark}](\d*)", text)
            power = re.search(r"\d[eE]([-+]?\d+)", text)
            decimals = len(digits[1] if digits else "") + 2 * ("%" in text)
            return value, max(decimals - int(power[1] if power else 0), 0)
    raise DataError(f"{text!r} is not a number. Type one such as 6,648 or 0.4928.")
