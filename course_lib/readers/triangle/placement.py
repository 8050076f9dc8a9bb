"""Where each of a table's cells goes in the triangle, and which were known at a valuation date."""

import itertools
import re
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS, PERIOD_OF, period_label, read_period
from course_lib.readers.cells.cell import Cell, Row, Sheet, check_periods, stop, texts
from course_lib.readers.labels.ages import age_in, span_in, whole_ages
from course_lib.readers.labels.meanings import period_named
from course_lib.readers.labels.origins import (
    Origins,
    count_in,
    is_origin,
    months_of,
    months_on_axis,
    read_origins,
    spacing,
)
from course_lib.readers.number_formats import read_number
from course_lib.readers.roles.orientation import check_dates_are_read
from course_lib.readers.roles.parts import Amounts, ReadOptions


def order_origins(sheet: Sheet, table: Amounts) -> Origins:
    """The origins, oldest first: by their labels, or else by the lengths of their rows."""
    count = len(table.cells)
    check_periods(count, "origins")
    lengths = [sum(bool(cell and not cell.is_blank) for cell in row) for row in table.cells]
    if not any(lengths):
        raise DataError("There are labels, but no amounts. If they are amounts, turn `labels` off.")
    _check_labels_hold_no_amounts(table.origins or [])
    labels: list[Hashable] = list(range(count))
    origins = Origins(labels, list(range(count)), is_ordered=False)
    origins = read_origins(texts(table.origins)) if table.origins else origins
    lengths = [lengths[i] for i in origins.order]
    places = list(range(count))
    if not origins.starts and lengths == sorted(lengths) and lengths[0] < lengths[-1]:
        places.reverse()
    elif table.origins and not origins.is_ordered and len(set(lengths)) == count:
        places.sort(key=lambda i: -lengths[i])
    if places != sorted(places):
        labels = [origins.labels[i] for i in places] if table.origins else labels
        origins = Origins(labels, [origins.order[i] for i in places])
    if origins.order != sorted(origins.order):
        sheet.notes.append("The origins are put in order, oldest first.")
    return origins


def _check_labels_hold_no_amounts(labels: Row) -> None:
    """Stop at labels such as "A 100" and "B 110", whose numbers do not count anything off."""
    ends = [
        re.search(r"\D\s(\d[\d,.]*)$", cell.text) for cell in labels if not is_origin(cell.text)
    ]
    counts = sorted(read_number(found[1]) or 0 for found in ends if found)
    if len(counts) > max(len(labels) / 2, 1) and set(np.diff(counts)) != {1}:
        stop(
            labels[0],
            f'The label "{labels[0].text}" seems to end with an amount. Put a comma between each '
            "label and its first amount.",
        )


@dataclass(frozen=True)
class Columns:
    """Where the file's columns go: origin i's cell k is at (at[k] − since[i]) // step."""

    at: list[int]
    since: list[int]
    step: int
    development: str | None
    first_months: int | None = None
    """The months from an origin's start to its first valuation, where the labels tell."""


def _place_columns(labels: list[str], name: str, origins: Origins, notes: list[str]) -> Columns:
    """Order the columns by their labels, and find how long a development period is."""
    dates = months_on_axis(labels)
    if dates and origins.starts:
        _refuse_repeats(labels, dates[1])
        _refuse_part_period(labels, dates[1])
        step = spacing(dates[1]) or MONTHS[origins.period or dates[0]]
        if step not in PERIOD_OF:
            raise DataError(
                f"The valuation dates are {step} months apart. "
                "Give one for each month, quarter, half-year or year."
            )
        notes.append("Development is given by calendar date, and is counted from each origin.")
        ends = [month + MONTHS[dates[0]] - 1 for month in dates[1]]
        first = (ends[0] - origins.starts[0]) % step + 1
        return Columns(dates[1], origins.starts, step, PERIOD_OF[step], first)
    if dates:
        raise DataError(
            f"Development is given by date ({labels[0]}), but the origins are not. "
            "Label the origins with their dates, or the development with ages."
        )
    for label in labels:
        if age_in(label) is None:
            raise DataError(
                f"Development {label!r} is not an age. Write it like 0, 1 or 12 months."
            )
    ages = [age_in(label) or 0.0 for label in labels]
    units = [period_named(label) for label in labels]
    unit = units[0] or period_named(name)
    if len(set(units) - {None}) > 1:  # "6 months", "1 year"
        ages = [age * MONTHS[own or "month"] for age, own in zip(ages, units, strict=True)]
        unit = "month"
    values, from_years = whole_ages(ages)
    _refuse_repeats(labels, values)
    first, step = min(values), spacing(values)
    for age in sorted(set(range(first, max(values), step or 1)[:2000]) - set(values))[:1]:
        scale = 12 if from_years else 1
        raise DataError(
            f"There is nothing for development {age / scale:g}, though the others are "
            f"{step / scale:g} apart. Add it, or correct the labels."
        )
    development = _period(step, "month" if from_years else unit)
    if step and first > step and not span_in(labels[0]):
        notes.append(f"The first development period is {labels[values.index(first)]}, not 0 or 1.")
    in_months = development is not None and step == MONTHS[development] and first > 0
    since = [first] * len(origins.labels)
    return Columns(values, since, step or 1, development, first if in_months else None)


def _period(step: int, unit: str | None) -> str | None:
    """Steps of 3, 6 or 12 are months unless the labels say otherwise."""
    if step == 0 or (unit is None and step not in (3, 6, 12)):
        return None
    # "Development year" often heads 12, 24, 36.
    months = step if unit is None or (unit == "year" and step == 12) else step * MONTHS[unit]
    if months not in PERIOD_OF:
        raise DataError(
            f"The development periods are {months} months long. "
            "Give months, quarters, half-years or years."
        )
    return PERIOD_OF[months]


def _refuse_part_period(labels: list[str], months: list[int]) -> None:
    *gaps, last = [0, *(b - a for a, b in itertools.pairwise(sorted(months)))]
    if len(steps := set(gaps[1:])) == 1 and last < (step := steps.pop()) and step in PERIOD_OF:
        before, latest = (labels[months.index(month)] for month in sorted(months)[-2:])
        raise DataError(
            f"The last valuation, {latest}, is a part-{PERIOD_OF[step]} diagonal: it comes {last} "
            f"months after the one before, and the others are {step} apart. Its link ratios "
            f"cannot be averaged with theirs. To leave it out, set `as_at` to {before}."
        )


def _refuse_repeats(labels: list[str], values: list[int]) -> None:
    seen = set()
    for label, value in zip(labels, values, strict=True):
        if value in seen:
            raise DataError(
                f"Development {label} appears twice. Keep one triangle, with one label for each "
                "development period."
            )
        seen.add(value)


class Placement:
    """Where each of the file's cells goes in the triangle, and what the file calls that place."""

    def __init__(
        self, sheet: Sheet, table: Amounts, origins: Origins, options: ReadOptions
    ) -> None:
        self.origins, self.table = origins, _up_to(table, options.as_at, origins)
        if self.table.columns:
            check_dates_are_read(self.table.columns, self.table.cells)
            labels = texts(self.table.columns)
            self.columns = _place_columns(labels, table.development_name, origins, sheet.notes)
        else:
            width = max(map(len, table.cells))
            self.columns = Columns(list(range(width)), [0] * len(table.cells), 1, None)
        if self.columns.at != sorted(self.columns.at):
            sheet.notes.append("The development periods are put in order.")
        columns = self.columns
        self.places = (np.array(columns.at) - np.array(columns.since)[:, None]) // columns.step
        if columns.since == origins.starts and not options.absent_is_zero:
            self._start_at_first_valuation(sheet)
        self.width = max(int(self.places.max()) + 1, 1)
        check_periods(self.width, "development periods")

    def _start_at_first_valuation(self, sheet: Sheet) -> None:
        """Each origin's first valuation may come after its first period, as one in March does."""
        rows = ((self.places[i], self.table.cells[k]) for i, k in enumerate(self.origins.order))
        given = [j for at, row in rows for j, c in zip(at, row, strict=False) if c and c.is_number]
        if given and (skipped := int(min(given))) > 0:
            self.places -= skipped
            months = (self.columns.first_months or 0) + skipped * self.columns.step
            self.columns = replace(self.columns, first_months=months)
            sheet.notes.append(f"Development 0 is the first valuation, at {months} months.")

    def cell(self, i: int, j: int) -> Cell | None:
        row = self.table.cells[self.origins.order[i]]
        found = np.flatnonzero(self.places[i] == j).tolist()
        return next((row[k] for k in found if k < len(row)), None)

    def heading(self, i: int, j: int) -> str:
        """The file's heading for a cell of the triangle, or else its column's number."""
        found = np.flatnonzero(self.places[i] == j)
        return self.table.columns[found[0]].text if self.table.columns and len(found) else str(j)

    def name(self, i: int, j: int) -> str:
        """A cell as the library counts it, and as the file heads it where that differs."""
        own = f' (headed "{heading}")' if (heading := self.heading(i, j)) != str(j) else ""
        return f"Origin {self.origins.labels[i]}, development {j}{own}"


def _up_to(table: Amounts, as_at: object, origins: Origins) -> Amounts:
    """Without the columns that are dated after `as_at`, which need not be evenly spaced."""
    if as_at is None or not origins.starts or not (dates := months_of(texts(table.columns or []))):
        return table
    kept = [k for k, month in enumerate(dates[1]) if month <= as_at_months(as_at)[-1]]
    if not kept or not table.columns:
        return table
    for cell in (c for row in table.cells for k, c in enumerate(row) if c and k not in kept):
        cell.role = "unused"
    cells = [[row[k] if k < len(row) else None for k in kept] for row in table.cells]
    return replace(table, columns=[table.columns[k] for k in kept], cells=cells)


def as_at_months(as_at: object) -> range:
    """The months of the year, quarter or month that `as_at` names. A day counts as its month."""
    if not (date := months_of([str(as_at)])):
        raise DataError(f"`as_at` is {as_at!r}. Give a year such as 2023, a quarter or a date.")
    return range(date[1][0], date[1][0] + MONTHS[date[0]])


def known_at(
    as_at: object, origins: Origins, columns: Columns, given: Mask, period: str, development: str
) -> Mask:
    """The cells up to the diagonal that falls in `as_at`. `given` are those that the file fills."""
    step = MONTHS[development]
    first = columns.first_months or step
    if origins.starts:
        starts, months = np.array(origins.starts), as_at_months(as_at)
    else:
        counts = [count_in(str(label)) for label in (*origins.labels, as_at)]
        if None in counts or read_period(as_at):
            raise DataError(
                f"`as_at` is {as_at}, but the origins are not dates. Label them with dates, or "
                "number them and give the number of the last origin that had begun."
            )
        *starts_list, last = (MONTHS[period] * (count or 0) for count in counts)
        starts, months = np.array(starts_list), range(last, last + MONTHS[period])
    ends = starts[:, None] + first - 1 + step * np.arange(given.shape[1])
    known = ends <= months[-1]
    if not (given & known & (ends >= months[0])).any():
        span = ends[given].min(), ends[given].max()
        names = [period_label(m, "month") if origins.starts else m // MONTHS[period] for m in span]
        raise DataError(
            f"No amount is valued at {as_at}. The table has a valuation every {development} from "
            f"{names[0]} to {names[1]}: set `as_at` to one of them."
        )
    return known
