"""A long table: one row for each cell, with its origin, its development and its amount."""

import functools
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from course_lib.core.errors import DataError, listed
from course_lib.files.delimiters import Row
from course_lib.files.layouts.ages import is_age, run_regularly
from course_lib.files.layouts.beside import is_label, read_beside
from course_lib.files.layouts.names import BESIDE, role
from course_lib.files.layouts.origins import is_dated, months_of, plain
from course_lib.files.layouts.table import Remarks, Table, Vector, cell_at, check_periods, quoted
from course_lib.files.number_formats import is_blank, is_number

_KEPT = ("premium", "loss_ratio", "prior")


@dataclass(frozen=True)
class Long:
    """Where the data starts, the columns' names, and which two of them place a cell."""

    start: int
    names: list[str]
    origin: int
    development: int


def find_long(rows: list[Row], required: bool) -> Long | None:
    """The columns of a long table. Its mark is that origins repeat."""
    for start, (_, cells) in enumerate(rows[:100]):
        if len(cells) < 2 or not any(map(is_label, cells)) or role(cells[0]) in BESIDE:
            continue
        # A row of units may stand between the names and the data.
        nearest = [row for _, row in rows[max(start - 2, 0) : start]][::-1] or [[]]
        above = next((r for r in nearest if len(r) > 2 and "origin" in map(role, r)), nearest[0])
        headed = len(above) >= max(3, len(cells)) and not any(map(is_number, above))
        if headed and len(ages := [n for n in above if is_age(n)]) > 1 and run_regularly(ages):
            return None
        sample = [row for _, row in rows[start : start + 3000] if role(row[0]) not in BESIDE]
        if (headed or len(cells) == 3) and (pair := _axes(above if headed else [], sample)):
            origins = [cell_at(row, pair[0]) for row in sample]
            named = headed and {role(above[k]) for k in pair} & {"development", "calendar"}
            repeats = len(set(origins)) < len(origins)
            if required or (repeats and (named or _is_list(sample, pair, headed))):
                return Long(start, above if headed else [""] * 3, *pair)
        if is_label(cells[0]) and len(cells) > 2:
            break
    if required:
        raise DataError("A long table needs three columns: origin, development and amount.")
    return None


def _axes(names: list[str], sample: list[list[str]]) -> tuple[int, int] | None:
    """The origin's column and the development's: by name, or else the first two that fit."""
    kinds, first = [role(name) for name in names] or [None] * 3, sample[0]

    def named(*wanted: str) -> list[int]:
        return [k for k, kind in enumerate(kinds) if kind in wanted]

    free = [k for k, kind in enumerate(kinds) if kind is None and (not names or names[k])]
    free = [k for k in free if is_age(cell_at(first, k))]
    # Of "Accident year" and a bare "Year", the second is the calendar year. An age beats a date.
    origins = sorted(named("origin"), key=lambda k: not re.search("(?i)acc|orig|^ay", names[k]))
    ages = sorted(named("development", "calendar"), key=lambda k: is_dated(cell_at(first, k)))
    spare = [*origins[1:], *free]
    origin = origins[0] if origins else spare.pop(0) if spare else None
    development = ages[0] if ages else spare.pop(0) if spare else None
    if origin is None or development is None:
        return None
    if not origins and not ages:
        pairs = [[cell_at(row, origin), cell_at(row, development)] for row in sample[:200]]
        later = any((dates := months_of(pair)) and dates[1][0] > dates[1][1] for pair in pairs)
        if later or (is_dated(pairs[0][1]) and not is_dated(pairs[0][0])):
            return development, origin
    return origin, development


def _is_list(sample: list[list[str]], pair: tuple[int, int], headed: bool) -> bool:
    """Whether unnamed columns hold labels, and not the amounts of a narrow triangle."""
    rows = [row for row in sample if len(row) > 1 and is_label(cell_at(row, pair[0]))]
    ages = list({cell_at(row, pair[1]) for row in rows})
    if len(rows) < len(sample) / 2 or (not headed and max(map(len, rows)) > 3):
        return False
    dated = is_dated(rows[0][pair[0]])
    if not dated and not headed and min(map(len, sample)) < 3:
        return False
    return (dated or len(ages) < len(rows)) and all(map(is_age, ages)) and run_regularly(ages)


def read_long(
    rows: list[Row],
    long: Long,
    remarks: Remarks,
    *,
    column: str | None,
    where: Mapping[str, object] | None,
) -> Table:
    """Lay the rows out as a table of cells."""
    data, others = _data_rows(rows[long.start :], long)
    for name, value in (where or {}).items():
        k = _column_named(long.names, name)
        found = dict.fromkeys(cell_at(cells, k) for _, cells in data)
        data = [row for row in data if cell_at(row[1], k).casefold() == str(value).casefold()]
        if not data:
            raise DataError(f"No row has {name} = {value}. Choose from: {listed(found, 12)}.")
    amount = _amount_column(long, data, column)
    name = (
        f"the column {quoted([long.names[amount]])}" if long.names[amount] else "the third column"
    )
    remarks.notes.append(f"The table has one row for each cell. The amounts are {name}.")

    key = functools.cache(plain)
    origins: dict[str, str] = {}
    columns: dict[str, str] = {}
    placed: dict[tuple[str, str], Row] = {}
    for row in data:
        origin, age = row[1][long.origin], row[1][long.development]
        origins.setdefault(key(origin), origin)
        columns.setdefault(key(age), age)
        if (earlier := placed.setdefault((key(origin), key(age)), row)) is not row:
            raise DataError(_repeated(long, earlier, row))
    check_periods(len(origins), "origins")
    check_periods(len(columns) if not is_dated(age) else len(columns) // 2, "development periods")
    cells: list[list[str | None]] = [
        [cell_at(placed[o, c][1], amount) if (o, c) in placed else None for c in columns]
        for o in origins
    ]
    vectors, left = read_beside([r for r in rows[: long.start] if r[1] != long.names] + others)
    remarks.notes += [f"Line {line}, {quoted(cells)}, is left out." for line, cells in left[:4]]
    for k, name in enumerate(long.names):
        if k != amount and (kind := role(name)) in _KEPT:
            given: dict[str, set[str]] = {origin: set() for origin in origins}
            for (origin, _), (_, row_cells) in placed.items():
                given[origin] |= {cell_at(row_cells, k)} - {""}
            values = [" or ".join(sorted(found)[:2]) for found in given.values()]
            vectors.append(Vector(kind, name, values, list(origins.values())))
    names = long.names[long.origin], long.names[long.development]
    return Table(list(origins.values()), list(columns.values()), cells, *names, vectors)


def _data_rows(rows: list[Row], long: Long) -> tuple[list[Row], list[Row]]:
    data, others = [], []
    aged = functools.cache(lambda cell: is_age(cell) or cell.isdecimal())
    firsts = Counter(cells[0] for _, cells in rows)
    for line, cells in rows:
        origin, age = cell_at(cells, long.origin), cell_at(cells, long.development)
        named = {role(cells[0]), role(origin), role(age)} & {*BESIDE} and not is_label(origin)
        total = role(age) == "total" or (role(cells[0]) == "total" and firsts[cells[0]] == 1)
        if named or total or cells == long.names:
            others.append((line, cells))
        elif origin and aged(age):
            if any(cells[len(long.names) :]):
                raise DataError(
                    f"Line {line}, {quoted(cells)}, has more than {len(long.names)} cells. "
                    "In a CSV file, an amount such as 1,234 needs quotes round it."
                )
            data.append((line, cells))
        elif sum(map(is_number, cells)) > 1 or (is_label(origin) and len(cells) > 2):
            fault = "origin" if not origin else f"development period ({age!r})"
            raise DataError(f"Line {line}, {quoted(cells)}, has no usable {fault}. Correct it.")
        else:
            others.append((line, cells))
    if not data:
        raise DataError("No row gives an origin, a development period and an amount.")
    return data, others


def _column_named(names: list[str], name: str) -> int:
    folded = [" ".join(other.casefold().split()) for other in names]
    if (wanted := " ".join(str(name).casefold().split())) not in folded:
        raise DataError(
            f"There is no column {name!r}. Choose from: {listed(filter(None, names), 20)}."
        )
    return folded.index(wanted)


def _amount_column(long: Long, data: list[Row], column: str | None) -> int:
    if column is not None:
        return _column_named(long.names, column)
    numeric = [
        k
        for k, name in enumerate(long.names)
        if k not in (long.origin, long.development)
        and role(name) not in ("origin", "development", "calendar")
        and any(is_number(cell_at(cells, k)) for _, cells in data[:3000])
    ]
    likely = [k for k in numeric if long.names[k] and role(long.names[k]) not in _KEPT] or numeric
    if not likely:
        raise DataError("No column holds amounts. Give origin, development and amount in each row.")
    if len(likely) > 1:
        names = listed((long.names[k] for k in likely), 20)
        raise DataError(f"Several columns hold amounts: {names}. Name one with `column`.")
    return likely[0]


def _repeated(long: Long, earlier: Row, row: Row) -> str:
    first, second = earlier[1], row[1]
    message = (
        f"Origin {second[long.origin]}, development {second[long.development]} is on both line "
        f"{earlier[0]} and line {row[0]}. "
    )
    for k, name in enumerate(long.names):
        a, b = cell_at(first, k), cell_at(second, k)
        if name and a != b and not is_number(a) and not is_blank(a):
            return (
                message + f"They differ in {name}: pick one triangle with `where`, as {name}={a}."
            )
    return message + "Keep one row for each cell."
