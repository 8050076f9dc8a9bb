"""What a technique returns: a result whose calculation is all in its exhibit."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_parts import Part
from course_lib.core.markup import NOTHING, Displayed, Html, notice
from course_lib.core.result import ReserveResult


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExhibitResult(Displayed):
    """A calculation that is all in its exhibit. It displays the exhibit's last table.

    Nothing in it says when claims are paid, so it has no cash flows.

    Attributes
    ----------
    exhibit : Exhibit
        The whole calculation. ``exhibit["name"]`` is any of its columns.
    reserve, ultimate : Series or float
        The exhibit's columns of those names, where it has them.
    total_reserve : float
        The sum of the reserves.
    method : str
        The technique's name.
    warnings : tuple of str
        What you should check. They are shown with the result.
    """

    exhibit: Exhibit
    warnings: tuple[str, ...] = ()

    @property
    def method(self) -> str:
        """The technique's name."""
        return self.exhibit.title

    @property
    def reserve(self) -> pd.Series | float:
        """The exhibit's column "reserve"."""
        return self.column_named("reserve")

    @property
    def ultimate(self) -> pd.Series | float:
        """The exhibit's column "ultimate"."""
        return self.column_named("ultimate")

    @property
    def total_reserve(self) -> float:
        """The sum of the reserves."""
        self.column_named("reserve")
        return float(self.exhibit.values("reserve").sum())

    def column_named(self, name: str) -> pd.Series | float:
        # Without such a column, the attribute that asked for it is missing too.
        if name not in self.exhibit.columns:
            names = ", ".join(self.exhibit.columns)
            raise NoSuchColumn(f"{self.method} gives no {name}. Its exhibit has: {names}.")
        column = self.exhibit[name]
        return column.rename(name) if isinstance(column, pd.Series) else column

    def shown_parts(self) -> list[Part]:
        return self.exhibit.parts[-1:]

    def render(self) -> Html:
        notices = sum(map(notice, self.warnings), NOTHING)
        return sum((part.render() for part in self.shown_parts()), notices)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TechniqueResult(ReserveResult):
    """A completed triangle that follows from an exhibit. It displays the exhibit's last table.

    Attributes
    ----------
    exhibit : Exhibit
        The whole calculation.
    """

    exhibit: Exhibit

    def summary_table(self, decimals: int | None = None) -> Html:
        """The exhibit's last table, whose headings tell IBNR from unpaid claims."""
        return self.exhibit.parts[-1].render()


def column_of(name: str, doc: str) -> Any:
    """A result's attribute that is one of its exhibit's columns."""
    return property(lambda result: result.exhibit[name], doc=doc)


class NoSuchColumn(DataError, AttributeError):
    """An AttributeError too, so that `hasattr(result, "reserve")` answers."""
