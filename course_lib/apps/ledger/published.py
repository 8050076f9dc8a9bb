"""The ledger's files: every computed number that the five sources print, and second-hand ones."""

import csv
import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from course_lib.core.errors import DataError
from course_lib.readers.shipped import DATA

SOURCES = {
    "hardy": "Hardy (version 1.3)",
    "verrall_nielsen_jessen": "Verrall, Nielsen and Jessen",
    "buhlmann_schnieper_straub": "Bühlmann, Schnieper and Straub",
    "neuhaus": "Neuhaus",
    "larsen": "Larsen",
}
SECOND_HAND = {"friedland": "Friedland (second-hand)"}
"""Texts that we have not seen. Their figures are counted apart, and none is ever an erratum."""
EVERY_SOURCE = SOURCES | SECOND_HAND
STATUSES = (
    "match",
    "rounding",
    "erratum",
    "inconsistent",
    "sampling",
    "cross-check",
    "unavailable",
)
EVERY_STATUS = (*STATUSES, "differs")
Key = tuple[str, str, str, str, str]


@dataclass(frozen=True)
class Row:
    """One printed number. docs/ledger.md defines the columns and the statuses."""

    source: str
    item: str
    quantity: str
    row: str
    column: str
    printed: str
    status: str
    corrected: str
    note: str
    readings: str = ""

    def __post_init__(self) -> None:
        if self.status not in EVERY_STATUS:
            raise DataError(f"{self.name} has status {self.status!r}. Choose from {STATUSES}.")
        if self.source in SECOND_HAND and self.status in ("erratum", "inconsistent"):
            raise DataError(
                f"{self.name} is second-hand, so we cannot say that the print is wrong."
            )
        if self.status == "differs" and self.source not in SECOND_HAND:
            raise DataError(f"{self.name} is first-hand. Find out why it differs.")
        if self.status != "match" and not self.note:
            raise DataError(f"{self.name} is not a match, so it needs a note that says why.")
        if (self.status in ("erratum", "rounding", "differs")) != bool(self.corrected):
            raise DataError(
                f"{self.name}: errata, rounding and differs rows, only, have a corrected value."
            )
        if self.status == "inconsistent" and len(self.by_reading) < 2:
            raise DataError(f"{self.name} is inconsistent, so it needs two readings or more.")
        if self.readings and self.status not in ("inconsistent", "erratum"):
            raise DataError(f"{self.name}: errata and inconsistent rows, only, have readings.")

    @property
    def by_reading(self) -> dict[str, str]:
        return by_reading(self.readings)

    @property
    def ours(self) -> str:
        """The value that a chapter works with where that is not the print, or else ""."""
        return self.corrected or next(iter(self.by_reading.values()), "")

    @property
    def key(self) -> Key:
        return self.source, self.item, self.quantity, self.row, self.column

    @property
    def place(self) -> str:
        """Where in its table the number stands."""
        return ", ".join(filter(None, [self.row, self.column]))

    @property
    def heading(self) -> str:
        """How a chapter's verdict on this row begins."""
        return f"{EVERY_SOURCE[self.source]}, {self.item}, {self.quantity}"

    @property
    def name(self) -> str:
        return f"{self.item}, {self.quantity}" + (f" [{self.place}]" if self.place else "")


def read_rows(source: str) -> list[Row]:
    """The ledger of one source: its file, or each file in its folder."""
    if source not in EVERY_SOURCE:
        raise DataError(f"{source!r} is not a source. Choose from: {', '.join(EVERY_SOURCE)}.")
    folder, rows = DATA / "published", list[Row]()
    for path in sorted([*folder.glob(f"{source}.csv"), *folder.glob(f"{source}/*.csv")]):
        with path.open(encoding="utf-8", newline="") as file:
            rows += (Row(source, **fields) for fields in csv.DictReader(file))
    return rows


def by_reading(readings: str) -> dict[str, str]:
    """The value on each reading of the source.

    >>> by_reading("the formula = 230; the table = 243")
    {'the formula': '230', 'the table': '243'}
    """
    pairs = (entry.rpartition(" = ") for entry in readings.split("; ") if entry)
    return {name: value for name, _, value in pairs}


def interval(printed: str) -> tuple[float, float] | None:
    """The values that a print stands for, or None if it is text.

    >>> interval("6648"), interval("2e3"), interval(">60"), interval("L")
    ((6647.5, 6648.5), (1500.0, 2500.0), (60.0, inf), None)
    """
    try:
        value = Decimal(printed.lstrip("<>"))
    except InvalidOperation:
        return None
    if not value.is_finite():
        return None
    if printed[0] in "<>":
        return (-math.inf, float(value)) if printed[0] == "<" else (float(value), math.inf)
    half = Decimal(5).scaleb(int(value.as_tuple().exponent) - 1)
    return float(value - half), float(value + half)


def agrees(value: Any, printed: str) -> bool:
    """Whether `value` rounds to the print. An exact tie, to floating point, rounds either way."""
    if (bounds := interval(printed)) is None:
        return str(value).casefold() == printed.casefold()
    if value is None or isinstance(value, str) or not math.isfinite(value):
        return False
    slack = 1e-13 * abs(value)
    return bool(bounds[0] - slack <= value <= bounds[1] + slack)


def with_separators(printed: str) -> str:
    """A printed number with thousands separators, and its digits untouched."""
    whole, point, fraction = printed.partition(".")
    long = whole.lstrip("-").isdecimal() and len(whole) > 3
    return f"{int(whole):,}{point}{fraction}" if long else printed
