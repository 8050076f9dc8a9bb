"""What a reader can type to steer a method. The command and the form both pass it as text.

The settings here are shared by several topics. A topic declares any other beside its record.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from course_lib.core.errors import DataError
from course_lib.methods.averages import AVERAGES
from course_lib.readers.decode import tidy
from course_lib.readers.number_formats import decimal_mark, is_blank, read_number, read_ratio

FROM_TABLE = "table"
"""In place of a list: take the factors or the premiums that came with the triangle."""


def _items(text: str) -> list[str]:
    """A list's items. Where anything else parts them, a comma between digits is in a number."""
    text = re.sub(r" +%", "%", text.strip("[] "))
    gap = r"\s*;\s*|,?\s+" if re.search(r"[;\s]", text) else ","
    return re.split(gap, text.rstrip(",;"))


def _read(item: str, value: float | None) -> float:
    if value is None:
        raise DataError(f"{item!r} is not a number.")
    return value


def ratio(text: str) -> float:
    """A number or a percentage."""
    return _read(text, read_ratio(text))


def _tail(text: str) -> float:
    """A small tail factor is refused, as it is more likely to mean the growth alone."""
    if 0 < (value := ratio(text)) < 0.5:
        raise DataError(
            f"A factor of {text} would remove most of each ultimate. "
            f"Write {1 + value:g} for a tail of {100 * value:g}%."
        )
    return value


def plain_number(text: str) -> float:
    """A number, as an int if it is whole."""
    value = _read(text, read_number(text))
    return int(value) if value.is_integer() else value


def amounts(text: str) -> list[float] | dict[str, float] | str:
    """Amounts in order with ? for one that is not given, or each after its origin: 2023:260."""
    if text.lower() == FROM_TABLE:
        return FROM_TABLE
    pairs = re.findall(r"([^\s,;:=]+) *[:=] *(.+?)(?=[\s,;]+[^\s,;:=]+ *[:=]|$)", text)
    if pairs and not text.startswith(pairs[0][0]):
        raise DataError("Give every amount its origin, as 2022:240, 2023:260, or none of them.")
    items = [amount for _, amount in pairs] or _items(text)
    mark, _ = decimal_mark(items, ",")
    values = [math.nan if item == "?" else _read(item, read_number(item, mark)) for item in items]
    return dict(zip((origin for origin, _ in pairs), values, strict=True)) if pairs else values


def _factors(text: str) -> list[float | None] | str:
    if text.lower() == FROM_TABLE:
        return FROM_TABLE
    return [None if is_blank(item) else ratio(item) for item in _items(text)]


def shares(below: float) -> Callable[[str], float | list[float]]:
    """One rate or a list of them. A bare 5 is refused, as it is more likely to mean 5%."""

    def read(text: str) -> float | list[float]:
        items = [text] if re.fullmatch(r"0,\d+|\d+,\d+ ?%", text) else _items(text)
        for item in items:
            if (value := ratio(item)) >= below and "%" not in item:
                raise DataError(f"{item} would be {value:.0%}. {_as_rate(item, value, below)}")
        values = [ratio(item) for item in items]
        return values if len(values) > 1 else values[0]

    return read


def _as_rate(item: str, value: float, below: float) -> str:
    if below == 1 and value >= 50:
        return "Give each period's rate, such as 3%, and not an index."
    if below == 1 and 1 < value < 1.5:
        return f"For a factor of {item}, write {100 * (value - 1):g}%. Otherwise write {item}%."
    return f"Write {item}% or {value / 100:g}."


def _links(text: str) -> list[tuple[str, str]]:
    links = [item.strip().rpartition(":") for item in re.split(r"[,;]|(?<=\d)\s+(?=\S+:)", text)]
    if not all(origin and re.search(r"\d", step) for origin, _, step in links):
        raise DataError("Write each link ratio as origin:development, as 2019:0 or 2019:12-24.")
    return [(origin.strip(), step.strip()) for origin, _, step in links]


def rows_where(conditions: list[str]) -> dict[str, str]:
    """Conditions such as "line=Motor" as the `where` of `read_inputs`."""
    return _pairs(conditions, "Write `where` as column=value, such as line=Motor.")


def roles_given(corrections: list[str]) -> dict[str, str]:
    """Corrections such as "LDF=to ultimate" as the `roles` of `read_inputs`."""
    each = [part.strip(' "') for text in corrections for part in text.split(";")]
    return _pairs(each, 'Write `roles` as heading=role, such as "LDF=to ultimate".')


def _pairs(texts: list[str], advice: str) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts if text.strip()]
    if not all(sign for _, sign, _ in pairs):
        raise DataError(advice)
    return {name.strip(): value.strip() for name, _, value in pairs}


@dataclass(frozen=True)
class Setting:
    """`read` turns its text into a value. A setting with `choices` takes the first by default."""

    name: str
    label: str
    help: str
    read: Callable[[str], Any] = str
    choices: tuple[str, ...] = ()
    is_triangle: bool = False
    argument: str = ""
    """What the method's function calls it, if not by its name."""
    if_missing: str = ""
    """More advice for a reader who left it out."""

    def value(self, text: str) -> Any:
        """The typed text as a value, or a DataError that names the setting."""
        if self.is_triangle:
            return text
        try:
            return self.read(tidy(text).strip())
        except DataError as error:
            raise DataError(f"{self.label}: {error}") from None


FACTORS = Setting(
    "factors", "Selected factors", "1.5, ?, 1.1 (? is estimated), or: table", _factors
)
TAIL = Setting("tail", "Tail factor", "from the last column to ultimate, such as 1.05", _tail)
AVERAGING = (
    Setting("average", "Average", "of the link ratios", choices=AVERAGES),
    Setting("latest", "Latest link ratios", "how many of each column's to average", plain_number),
    Setting(
        "exclude", "Link ratios left out", "origin:development, as 2019:0 or 2019:12-24", _links
    ),
)
ROUND_FACTORS = Setting(
    "round_factors", "Round factors to", "decimals, for their products too", plain_number
)
PATTERN = (FACTORS, TAIL, *AVERAGING, ROUND_FACTORS)

PREMIUMS = Setting(
    "premiums", "Premiums", "all, oldest first; or one, as 2023:260; or: table", amounts
)
LOSS_RATIO = Setting("loss_ratio", "Loss ratio", "85%, or one for each origin", shares(5))
PRIOR = Setting("prior", "Prior ultimates", "in place of premiums and a loss ratio", amounts)
PRIOR_OR_ITS_PARTS = (PREMIUMS, LOSS_RATIO, PRIOR)

REPORTED = Setting("reported", "Claims reported", "a triangle of their numbers", is_triangle=True)
SETTLED = Setting("settled", "Claims settled", "a triangle of their numbers", is_triangle=True)
DRAWS = Setting("draws", "Draws", "10000 by default", plain_number)
SEED = Setting("seed", "Seed", "0 by default", plain_number)
DISCOUNT = (
    Setting("rate", "Discount rate", "annual effective, such as 5%", shares(1)),
    Setting("timing", "Timing", "0.5 is mid-period (the default), 1 the end", ratio),
)
