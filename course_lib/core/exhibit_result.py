"""What a technique returns when it works from a table, and so has no triangle to complete."""

from dataclasses import dataclass

import pandas as pd

from course_lib.core.errors import DataError
from course_lib.core.exhibit import Exhibit
from course_lib.core.markup import NOTHING, Displayed, Html, notice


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
        return self._column("reserve")

    @property
    def ultimate(self) -> pd.Series | float:
        """The exhibit's column "ultimate"."""
        return self._column("ultimate")

    @property
    def total_reserve(self) -> float:
        """The sum of the reserves."""
        self._column("reserve")
        return float(self.exhibit.values("reserve").sum())

    def _column(self, name: str) -> pd.Series | float:
        if name not in self.exhibit.columns:
            names = ", ".join(self.exhibit.columns)
            raise NoSuchColumn(f"{self.method} gives no {name}. Its exhibit has: {names}.")
        column = self.exhibit[name]
        return column.rename(name) if isinstance(column, pd.Series) else column

    def render(self) -> Html:
        return sum(map(notice, self.warnings), NOTHING) + self.exhibit.parts[-1].render()


class NoSuchColumn(DataError, AttributeError):
    """An AttributeError too, so that `hasattr(result, "reserve")` answers."""
