"""An exhibit's columns: working them out, and writing out how."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from course_lib.core.arrays import Array, frozen, half_up
from course_lib.core.errors import DataError
from course_lib.core.exhibit_rows import Link, Rows
from course_lib.core.formula import Formula
from course_lib.core.markup import formatted


@dataclass(frozen=True, eq=False)
class Column:
    """A column of an exhibit. If `values` is one number, it is a named figure beside the table."""

    name: str
    heading: str
    rows: Rows
    kind: str
    """An "amount" has a total. A "factor" has none, nor has a "share", which may be in per cent."""
    symbol: str
    also: tuple[str, ...]
    """Other headings that people give it."""
    values: Array
    formula: Formula | None = None
    link: Link | None = None
    allowance: Array | float = 0.0
    """For a given column: how far honest rounding before the exhibit can have moved it."""

    @property
    def is_single(self) -> bool:
        """Whether it is one number for all the rows."""
        return self.values.ndim == 0

    @property
    def has_total(self) -> bool:
        """Whether it is of amounts in a plain table, which shows their total."""
        return self.kind == "amount" and self.rows.cells is None

    @property
    def is_worked(self) -> bool:
        """Whether it follows from earlier columns."""
        return bool(self.formula or self.link)


Columns = Mapping[str, Column]


def require_known(names: Iterable[str], text: str, known: Iterable[str]) -> None:
    """Refuse a formula or a link that uses anything but earlier columns."""
    if unknown := [name for name in names if name not in known]:
        raise DataError(
            f"{text!r} uses {unknown[0]!r}, which is not an earlier column. "
            f"Those are: {', '.join(known) or 'none'}."
        )


def check_formula(formula: Formula, earlier: Columns) -> None:
    """Refuse a formula that these columns cannot give."""
    require_known(formula.names, formula.text, earlier)
    if single := [name for name in formula.totalled if earlier[name].is_single]:
        raise DataError(f"{single[0]!r} is a single figure, and has no total.")


def seen_from(rows: Rows, column: Column, values: Array | None = None) -> Array:
    """A column's values, or others of its shape, for the rows of any table."""
    values = column.values if values is None else values
    if column.rows is rows or not values.ndim:
        return values
    return values[rows.matched(column.rows, column.name)]


def worked(column: Column, earlier: Columns) -> Column:
    """A column with the values that its formula or its link gives."""
    if formula := column.formula:
        check_formula(formula, earlier)
        known = {name: seen_from(column.rows, earlier[name]) for name in formula.in_rows}
        known |= {f"total({name})": earlier[name].values.sum() for name in formula.totalled}
        values, source = formula.value(known), formula.text
    elif link := column.link:
        values = link.value(lambda name: earlier[name].values)
        values = values.reshape(()) if column.is_single else values
        source = " and ".join(earlier[name].heading for name in link.names)
    else:
        return column
    if not (finite := np.isfinite(values)).all():
        where = f" for {column.rows.named(int(finite.argmin()))}" if values.ndim else ""
        raise DataError(
            f"{column.heading} is not a finite number{where}. Check what goes into {source}."
        )
    return replace(column, values=frozen(values))


def reworked(columns: Columns, each: Callable[[Column], Column] = lambda c: c) -> dict[str, Column]:
    """Every column worked out again in order, and then put through `each`."""
    done: dict[str, Column] = {}
    for name, column in columns.items():
        done[name] = each(worked(column, done))
    return done


def rounding_room(columns: Columns) -> dict[str, Array]:
    """How far each column moves when the ones before it are rounded as they are by hand."""
    room = {name: np.zeros(column.values.shape) for name, column in columns.items()}
    for factors, shares, whole in ((3, 3, True), (3, 3, False), (3, 4, False), (4, 4, True)):
        places = {"factor": factors, "share": shares, "amount": 0 if whole else 9}
        places["average"] = places["amount"]

        def by_hand(column: Column, places: dict[str, int] = places) -> Column:
            size = np.abs(column.values).max(initial=0)
            if not column.is_worked or size < (0.1 if column.kind in ("factor", "share") else 100):
                return column
            return replace(column, values=half_up(column.values, places[column.kind]))

        try:
            rounded = reworked(columns, by_hand)
        except DataError:  # Something was rounded to nothing, as nobody would.
            continue
        for name, column in columns.items():
            room[name] = np.maximum(room[name], np.abs(rounded[name].values - column.values))
    return room


def reference(columns: Columns, name: str) -> str:
    """How a note refers to a column, such as "(3)". A single figure goes by its heading."""
    if columns[name].is_single:
        return columns[name].heading
    return f"({[n for n, c in columns.items() if not c.is_single].index(name) + 1})"


def rule(columns: Columns, name: str) -> str:
    """A column's note, such as "(3) = (1) × (2)"."""

    def refer(other: str) -> str:
        return reference(columns, other)

    if formula := columns[name].formula:
        return f"{refer(name)} = {formula.written(refer, lambda n: f'total of {refer(n)}')}"
    link = columns[name].link
    return f"{refer(name)} = {link.rule(refer)}" if link else refer(name)


def written(
    columns: Columns,
    name: str,
    row: int,
    cell: Callable[[str, int], str],
    total: Callable[[str], str],
    *,
    excel: bool = False,
) -> str:
    """One cell's arithmetic, with `cell(name, row)` for each figure in it. An input has none."""
    column = columns[name]

    def beside(other: str) -> str:
        places = np.arange(float(columns[other].values.size)).reshape(columns[other].values.shape)
        at = seen_from(column.rows, columns[other], places)
        return cell(other, int(at[row] if at.ndim else 0))

    if column.formula:
        return column.formula.written(beside, total, excel=excel)
    if column.link and not column.link.is_input(row := 0 if column.is_single else row):
        return column.link.written(row, cell, excel=excel)
    return ""


def numbers(columns: Columns, name: str, row: int) -> str:
    """A cell's arithmetic with the numbers put in."""
    return written(
        columns,
        name,
        row,
        lambda other, k: figure(columns[other].values.ravel()[k]),
        lambda other: figure(columns[other].values.sum()),
    )


def figure(value: float) -> str:
    """A number inside a formula: to six figures, with no idle zeros, and bracketed if negative."""
    size = int(np.floor(np.log10(abs(value)))) if abs(value) > 1e-12 else 0
    text = formatted(value, max(5 - size, 0))
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return f"(−{text[1:]})" if text.startswith("-") else text
