"""What a page holds: named things, each with its figures and its place."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from course_lib.core.markup import Displayed, Html, paragraph, table
from course_lib.core.periods import read_day
from course_lib.readers.cells.cell import Row
from course_lib.readers.page.names import DATE, Name, name_in

Kind = Literal["triangle", "by origin", "by age", "figure", "list", "changes", "records", "text"]
"""What an item's values go by:

triangle   an origin and an age in months
by origin  an origin or a calendar year
by age     the ages at the two ends of a step, or one age twice. The ultimate is infinity
figure     0, and a list 0, 1, 2, …
changes    a Timestamp

Records have a frame, and text is a statement that gave no figure.
"""


@dataclass(eq=False)
class Item:
    """One named thing. A fault stops a technique only if it wants the item."""

    title: str
    kind: Kind
    line: int
    values: dict[Any, float] = field(default_factory=dict)
    cells: Row = field(default_factory=list)
    meaning: str = ""
    """The words that name it, if they are not just its title."""
    unit: float | None = None
    is_percent: bool = False
    years: str = ""
    """What its years are, if it says: "calendar", "origin", or "total" for a sum over several."""
    ages: dict[Hashable, float] = field(default_factory=dict)
    """Each origin's age, if a column beside it gives them."""
    starts: dict[float, float] = field(default_factory=dict)
    """For a triangle headed by steps, the age at which each starts, by the age at its end."""
    is_sentence: bool = False
    frame: pd.DataFrame | None = None
    fault: str = ""
    doubts: list[str] = field(default_factory=list)
    parts: list["Item"] = field(default_factory=list)
    """The items on the page from which this one was worked out."""

    @property
    def sources(self) -> list["Item"]:
        """Its parts, or itself if it has none."""
        return self.parts or [self]

    @property
    def name(self) -> Name:
        return name_in(self.meaning or self.title)

    @property
    def date(self) -> pd.Timestamp | None:
        """The date that its title gives."""
        found = re.search(DATE, self.title)
        return date_in(found[0]) if found else None

    @property
    def place(self) -> str:
        """Its title and line, for a message."""
        title = self.title if len(self.title) < 140 else self.title[:140] + "…"
        return f"“{title or 'no title'}”" + f" (line {self.line})" * bool(self.line)


@dataclass(repr=False)
class Page(Displayed):
    """The items in the order of their lines, and how the reader said to take them."""

    items: list[Item]
    cumulative: bool | None = None
    period: str | None = None
    development: str | None = None
    text: str = ""
    valuation: pd.Timestamp | None = None
    """The date that follows "as of", if the page or else its lead-in has just one."""
    unit: float | None = None
    """The unit that a sentence gives to all amounts."""

    def render(self) -> Html:
        """The list that a notebook shows."""
        if not self.items:
            return paragraph("No figures were found.")
        kinds = {"text": "not understood", "records": "a table"}
        rows = [
            (item.title[:90], kinds.get(item.kind, item.kind), item.fault or len(item.values) or "")
            for item in self.items
        ]
        lines = pd.Index([item.line for item in self.items], name="Line")
        return table(pd.DataFrame(rows, lines, ["Name", "Read as", "Figures"]), 0)


def date_in(text: str, *, day_first: bool = False) -> pd.Timestamp | None:
    """A date, with the month first as American exams have it, unless it cannot be."""
    if not re.fullmatch(DATE, text):
        return None
    readings = read_day(re.sub(r"(?<=\d)(?:st|nd|rd|th)", "", text), strict="." in text)
    for day in filter(None, readings if day_first else readings[::-1]):
        try:
            return pd.Timestamp(*day)
        except ValueError:
            continue
    return None
