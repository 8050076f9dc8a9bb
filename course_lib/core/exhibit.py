"""The exhibit: a calculation laid out in numbered columns, each declared once."""

import keyword
from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask, by_origin, frozen, is_list, number
from course_lib.core.errors import DataError
from course_lib.core.formula import Column, Formula
from course_lib.core.markup import Displayed, Html, formatted, paragraph, suitable_decimals, table

KINDS = ("amount", "factor", "share")
_parsed = lru_cache(maxsize=512, typed=True)(Formula)


@dataclass(frozen=True)
class Mistake:
    """A slip, and the exhibit's columns after it."""

    name: str
    advice: str
    columns: Mapping[str, Column]


class Exhibit(Displayed):
    """A table by origin with numbered columns, totals, and notes such as "(3) = (1) × (2)".

    Start with a title and the origins, and add columns with `given` and `computed`. Each returns
    a new exhibit. That one declaration gives the values, the notes, any cell's `working`, a
    check of a learner's own table through `diagnose`, and live formulas through `export_excel`.

    Parameters
    ----------
    title : str
        The table's caption.
    origins : iterable
        The labels of the rows.

    Attributes
    ----------
    title : str
        The table's caption.
    origins : tuple
        The labels of the rows.
    notes : list of str
        Each formula, and each figure that stands beside the table.

    Examples
    --------
    >>> exhibit = (
    ...     Exhibit("Expected claims", [2023, 2024])
    ...     .given("premium", "Premium", [1000, 1200])
    ...     .given("ratio", "Loss ratio", 0.8, kind="share")
    ...     .given("paid", "Paid", [700, 300])
    ...     .computed("reserve", "Reserve", "ratio * premium - paid")
    ... )
    >>> exhibit["reserve"].tolist()
    [100.0, 660.0]
    >>> exhibit.working("reserve", 2024)
    '(3) = Loss ratio × (1) − (2) = 0.8 × 1,200 − 300 = 660'
    >>> from course_lib import diagnose
    >>> diagnose(exhibit, {"Reserve": [100, 960]}).column
    'reserve'
    """

    def __init__(self, title: str, origins: Iterable[Hashable]) -> None:
        self.title, self.origins = str(title), tuple(origins) if is_list(origins) else ()
        if not self.origins or len({*map(str, self.origins)}) < len(self.origins):
            raise DataError("Give `origins` as a list with a different label for each row.")
        if "Total" in map(str, self.origins):
            raise DataError('Leave "Total" out of `origins`. The exhibit adds that row itself.')
        self.columns: dict[str, Column] = {}
        self._slips: tuple[tuple[str, str, str, Any], ...] = ()

    def given(
        self,
        name: str,
        heading: str,
        values: Any,
        *,
        kind: str = "amount",
        symbol: str = "",
        also: Iterable[str] = (),
        allowance: Any = 0.0,
    ) -> Self:
        """Add a column of data, or a single named input.

        Parameters
        ----------
        name : str
            What later formulas call it, such as "paid".
        heading : str
            What the table calls it.
        values : float, list, Series or dict
            One value for each origin. A single number stands beside the table.
        kind : {"amount", "factor", "share"}, default "amount"
            Only amounts have a total. A learner may give a share as a percentage.
        symbol : str, optional
            Shown after the heading, such as "β".
        also : iterable of str, optional
            Other headings that `diagnose` should know it by.
        allowance : float or array, default 0
            How far a learner's value may differ through rounding before the exhibit.

        Returns
        -------
        Exhibit
        """
        values, room = self._read(values, heading), self._read(allowance, "allowance")
        if (room < 0).any():
            raise DataError(f"The allowance of {heading} is negative. Give zero or more.")
        return self._with(
            Column(name, str(heading), values, None, kind, str(symbol), _all(also), room)
        )

    def computed(
        self,
        name: str,
        heading: str,
        formula: str,
        *,
        kind: str = "amount",
        symbol: str = "",
        also: Iterable[str] = (),
    ) -> Self:
        """Add a column that follows from earlier ones.

        Parameters
        ----------
        name, heading : str
            As in `given`.
        formula : str
            Numbers and earlier names, with ``+ - * / **``, ``total(name)``, ``min``, ``max``,
            ``exp``, ``ln`` and ``sqrt``. One of totals and single inputs gives a single figure.
        kind, symbol, also : optional
            As in `given`.

        Returns
        -------
        Exhibit
        """
        parsed = _parsed(str(formula))
        values = self._worked(parsed, heading)
        return self._with(Column(name, str(heading), values, parsed, kind, str(symbol), _all(also)))

    def changed(self, **columns: Any) -> Self:
        """The exhibit with some columns replaced, and every later one worked out again.

        Parameters
        ----------
        **columns : str or values
            By name: another formula, or other values.

        Returns
        -------
        Exhibit
        """
        for name in columns:
            self._column(name)
        other = copy(self)
        other.columns = {}
        for name, column in self.columns.items():
            formula, values = column.formula, column.values
            if isinstance(new := columns.get(name), str):
                formula = _parsed(new)
            elif name in columns:
                formula, values = None, self._read(new, column.heading)
            if formula:
                values = other._worked(formula, column.heading)
            other.columns[name] = replace(column, formula=formula, values=values)
        return other

    def slip(self, name: str, advice: str, **column: Any) -> Self:
        """Declare a usual mistake, which `diagnose` will then name.

        Parameters
        ----------
        name : str
            What the mistake is called.
        advice : str
            What to do instead.
        **column : str or values
            One column's name, with the wrong formula or the wrong values.

        Returns
        -------
        Exhibit
        """
        if len(column) != 1:
            raise DataError('A slip changes one column. Name it, as in reserve="prior - paid".')
        ((changed, wrong),) = column.items()
        self._column(changed)
        if isinstance(wrong, str):
            names = list(self.columns)
            self._require_known(_parsed(wrong), names[: names.index(changed)])
        else:
            wrong = self._read(wrong, self.columns[changed].heading)
        other = copy(self)
        other._slips = (*self._slips, (name, advice, changed, wrong))
        return other

    def __getitem__(self, name: str) -> Any:
        """A column as a Series by origin, or a single figure as a float."""
        if (column := self._column(name)).is_single:
            return float(column.values)
        index = pd.Index(self.origins, name="origin")
        return pd.Series(column.values, index, name=column.heading, copy=True)

    def to_frame(self) -> pd.DataFrame:
        """The columns under their numbered headings, with a last row of totals.

        Returns
        -------
        DataFrame
        """
        cells = {
            self.title_of(c.name): np.append(c.values, c.values.sum() if is_amount else np.nan)
            for c in self.columns.values()
            if not c.is_single
            for is_amount in [c.kind == "amount"]
        }
        return pd.DataFrame(cells, pd.Index([*self.origins, "Total"], name="origin"))

    @property
    def notes(self) -> list[str]:
        """Each formula, and each figure that stands beside the table."""
        noted = (c for c in self.columns.values() if c.formula or c.is_single)
        return [self.working(c.name) if c.is_single else self.rule(c.name) for c in noted]

    def working(self, name: str, origin: Hashable | None = None) -> str:
        """One cell's formula, the numbers put into it, and what comes out.

        Parameters
        ----------
        name : str
            The column, or the single figure.
        origin : label, optional
            The row. A single figure needs none.

        Returns
        -------
        str
        """
        column, names = self._column(name), [*map(str, self.origins)]
        if not column.is_single and str(origin) not in names:
            raise DataError(f"There is no origin {origin}. Choose from: {', '.join(names)}.")
        row = 0 if column.is_single else names.index(str(origin))
        value = _figure(np.broadcast_to(column.values, len(names))[row])
        steps = [self.rule(name), self.numbers(name, row), value.strip("()")]
        return " = ".join(filter(None, steps))

    # The rest serves the library's lessons and sheets.

    def values(self, name: str) -> Array:
        """A column as an array."""
        return self.columns[name].values

    def only(self, rows: Mask) -> Self:
        """Some of the rows. That makes sense only where no formula has a total."""
        other = copy(self)
        other.origins = tuple(
            origin for origin, kept in zip(self.origins, rows, strict=True) if kept
        )

        def cut(values: Any) -> Any:
            return values[rows] if np.ndim(values) else values

        other.columns = {
            name: replace(c, values=cut(c.values), allowance=cut(c.allowance))
            for name, c in self.columns.items()
        }
        other._slips = tuple((*slip[:3], cut(slip[3])) for slip in self._slips)
        return other

    def up_to(self, last: str) -> Self:
        """The first columns alone, with no slips."""
        other, count = copy(self), list(self.columns).index(last) + 1
        other.columns, other._slips = dict(list(self.columns.items())[:count]), ()
        return other

    def mistakes(self) -> list[Mistake]:
        """Each slip, worked through. One that would divide by zero gives no figures."""
        found = []
        for name, advice, column, wrong in self._slips:
            try:
                found.append(Mistake(name, advice, self.changed(**{column: wrong}).columns))
            except DataError:
                continue
        return found

    def reference(self, name: str) -> str:
        """How a note refers to a column, such as "(3)". A single figure goes by its heading."""
        if self.columns[name].is_single:
            return self.columns[name].heading
        return f"({[n for n, c in self.columns.items() if not c.is_single].index(name) + 1})"

    def title_of(self, name: str) -> str:
        """A column's number, heading and symbol."""
        column = self.columns[name]
        words = f"{column.heading}, {column.symbol}" if column.symbol else column.heading
        return words if column.is_single else f"{self.reference(name)} {words}"

    def rule(self, name: str) -> str:
        """A column's note, such as "(3) = (1) × (2)"."""
        if not (formula := self.columns[name].formula):
            return self.reference(name)
        written = formula.written(self.reference, lambda n: f"total of {self.reference(n)}")
        return f"{self.reference(name)} = {written}"

    def numbers(self, name: str, row: int) -> str:
        """A cell's formula with the numbers put in."""
        if not (formula := self.columns[name].formula):
            return ""
        return formula.written(
            lambda n: _figure(np.broadcast_to(self.values(n), len(self.origins))[row]),
            lambda n: _figure(self.values(n).sum()),
        )

    def decimals(self, name: str) -> int:
        """The decimals that a column is shown to. All the amounts have the same."""
        if self.columns[name].kind != "amount":
            return 4
        amounts = (c.values.ravel() for c in self.columns.values() if c.kind == "amount")
        return suitable_decimals(np.concatenate([*amounts]))

    def render(self) -> Html:
        frame = self.to_frame().iloc[: None if self.origins[1:] else 1]  # One row needs no total.
        places = {self.title_of(name): self.decimals(name) for name in self.columns}
        totals = np.arange(len(frame))[:, None] == len(self.origins)
        shown = table(frame, places, caption=self.title, marks={"total": totals})
        return sum((paragraph(note, "margin:1px 0") for note in self.notes), shown)

    def _with(self, column: Column) -> Self:
        name = column.name
        if (
            not (isinstance(name, str) and name.isidentifier())
            or keyword.iskeyword(name)
            or name in self.columns
        ):
            raise DataError(f"{name!r} cannot name a column. Give a new word, such as 'paid'.")
        if column.kind not in KINDS:
            raise DataError(f"The kind is {column.kind!r}. Choose from: {', '.join(KINDS)}.")
        other = copy(self)
        other.columns = self.columns | {name: column}
        return other

    def _column(self, name: str) -> Column:
        if name not in self.columns:
            raise DataError(f"There is no column {name!r}. Choose from: {', '.join(self.columns)}.")
        return self.columns[name]

    def _read(self, values: Any, heading: str) -> Array:
        if isinstance(values, np.ndarray):
            fits = values.dtype == float and values.shape in ((), (len(self.origins),))
            if fits and np.isfinite(values).all():
                return frozen(values)
            values = values.tolist()
        if is_list(values):
            return frozen(by_origin(values, self.origins, heading))
        return frozen(number(values, heading))

    def _require_known(self, formula: Formula, known: Iterable[str]) -> None:
        if unknown := [name for name in formula.names if name not in known]:
            raise DataError(
                f"{formula.text!r} uses {unknown[0]!r}, which is not an earlier column. "
                f"Those are: {', '.join(known) or 'none'}."
            )
        if single := [name for name in formula.totalled if self.columns[name].is_single]:
            raise DataError(f"{single[0]!r} is a single figure, and has no total.")

    def _worked(self, formula: Formula, heading: str) -> Array:
        self._require_known(formula, self.columns)
        values = formula.value({name: self.values(name) for name in formula.names})
        if not (finite := np.isfinite(values)).all():
            where = f" for origin {self.origins[finite.argmin()]}" if values.ndim else ""
            raise DataError(
                f"{heading} is not a finite number{where}. Check what goes into {formula.text}."
            )
        return frozen(values)


def _all(also: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str, also if is_list(also) else [also]))


def _figure(value: float) -> str:
    """A number inside a formula: to six figures, with no idle zeros, and bracketed if negative."""
    size = int(np.floor(np.log10(abs(value)))) if abs(value) > 1e-12 else 0
    text = formatted(value, max(5 - size, 0))
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return f"(−{text[1:]})" if text.startswith("-") else text
