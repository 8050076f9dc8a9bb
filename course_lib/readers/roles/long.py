"""A long table: one row for each cell, with its origin, its development and its amount."""

import functools
import re
from dataclasses import dataclass

from course_lib.core.errors import DataError, listed
from course_lib.core.periods import MONTHS, period_label
from course_lib.readers.cells.cell import (
    Cell,
    Row,
    Sheet,
    at,
    check_periods,
    first,
    line_of,
    mark,
    numbers,
    quoted,
    stop,
    texts,
)
from course_lib.readers.labels.ages import age_in, is_key, run_regularly
from course_lib.readers.labels.meanings import AXES, MEASURES, words_of
from course_lib.readers.labels.origins import (
    count_in,
    is_dated,
    is_origin,
    months_of,
    plain,
    spacing,
)
from course_lib.readers.roles.named_columns import counts_rows, with_corner
from course_lib.readers.roles.named_rows import named_row
from course_lib.readers.roles.parts import Amounts, ReadOptions, Vector
from course_lib.readers.roles.tables import Table

_KEPT = ("premium", "loss_ratio", "prior")
_CLAIM = re.compile(r"claim (id|no|number|ref\w*)|claim")


@dataclass(frozen=True)
class Long:
    """The columns' names, and which two of them place a cell."""

    names: Row
    origin: int
    development: int


def find_long(table: Table, required: bool) -> Long | None:
    """The columns of a long table. Its mark is that origins repeat."""
    sample = [row for row in table.rows[:3000] if any(is_origin(cell.text) for cell in row[:8])]
    sample = [row for row in sample if row[0].meaning not in MEASURES] or sample
    if table.keyed or not sample or len(table.header or sample[0]) < 3:
        return None
    names = with_corner(table.header, sample) if table.header else [Cell()] * 3
    for name in names:
        if _CLAIM.fullmatch(words_of(name.text)) and "calendar" in [n.meaning for n in names]:
            stop(
                name,
                f"{quoted([name])} shows that this is a list of claims, and not a triangle. Read "
                "it with read_claims, or give the file to reserving-workbook solve.",
            )
    if (not table.header and len(sample[0]) != 3) or not (pair := _axes(names, sample)):
        return None
    origins = [at(row, pair[0]).text for row in sample]
    named = {names[k].meaning for k in pair} & {"development", "calendar"}
    repeats = len(set(origins)) < len(origins)
    is_long = required or (repeats and (named or _is_list(sample, pair, bool(table.header))))
    return Long(names, *pair) if is_long else None


def _axes(names: Row, sample: list[Row]) -> tuple[int, int] | None:
    """The origin's column and the development's: by name, or else the first two that fit."""
    headed, top = any(texts(names)), sample[0]

    def named(*wanted: str) -> list[int]:
        return [k for k, name in enumerate(names) if name.meaning in wanted]

    free = [k for k, name in enumerate(names) if not name.meaning and (name.text or not headed)]
    free = [k for k in free if at(top, k).is_key]
    # Of "Accident year" and a bare "Year", the second is the calendar year. An age beats a date.
    origins = sorted(
        named("origin"),
        key=lambda k: (not names[k].said, not re.search("(?i)acc|orig|^ay", names[k].text)),
    )
    ages = named("development", "calendar")
    ages.sort(key=lambda k: (not names[k].said, is_dated(at(top, k).text)))
    spare = [*origins[1:], *free]
    origin = origins[0] if origins else spare.pop(0) if spare else None
    development = ages[0] if ages else spare.pop(0) if spare else None
    if origin is None or development is None:
        return None
    if not origins and not ages:
        pairs = [[at(row, origin).text, at(row, development).text] for row in sample[:200]]
        later = any((dates := months_of(pair)) and dates[1][0] > dates[1][1] for pair in pairs)
        in_months = spacing([count_in(pair[0]) or 0 for pair in pairs]) in (3, 6, 12)
        if later or (not is_dated(pairs[0][0]) and (is_dated(pairs[0][1]) or in_months)):
            return development, origin
    return origin, development


def _is_list(sample: list[Row], pair: tuple[int, int], headed: bool) -> bool:
    """Whether unnamed columns hold labels, and not the amounts of a narrow triangle."""
    rows = [row for row in sample if len(row) > 1 and is_origin(at(row, pair[0]).text)]
    ages = list({at(row, pair[1]).text for row in rows})
    if len(rows) < len(sample) / 2 or (not headed and max(map(len, rows)) > 3):
        return False
    dated = is_dated(rows[0][pair[0]].text)
    if not dated and not headed and min(map(len, sample)) < 3:
        return False
    return (dated or len(ages) < len(rows)) and all(map(is_key, ages)) and run_regularly(ages)


def read_long(
    sheet: Sheet, table: Table, long: Long, options: ReadOptions
) -> tuple[Amounts, list[Vector]]:
    """The rows laid out as a table of cells. With `absent_is_zero` it may lack origins and ages."""
    data, others = _data_rows(table, long)
    for row in data:
        mark(row, "unused")
    for name, value in (options.where or {}).items():
        k = _column_named(long.names, name)
        found = dict.fromkeys(at(row, k).text for row in data)
        data = [row for row in data if at(row, k).text.casefold() == str(value).casefold()]
        if not data:
            raise DataError(f"No row has {name} = {value}. Choose from: {listed(found, 12)}.")
    amount = _amount_column(long, data, options.column)
    heading = long.names[amount]
    name = f"the column {quoted([heading])}" if heading.text else "the third column"
    sheet.notes.append(f"The table has one row for each cell. The amounts are {name}.")

    key = functools.cache(plain)
    origins: dict[str, Cell] = {}
    columns: dict[str, Cell] = {}
    placed: dict[tuple[str, str], Row] = {}
    for row in data:
        origin, age = row[long.origin], row[long.development]
        origin.role, age.role = "origin", "age"
        origins.setdefault(key(origin.text), origin)
        columns.setdefault(key(age.text), age)
        if (earlier := placed.setdefault((key(origin.text), key(age.text)), row)) is not row:
            stop(origin, _repeated(long, amount, earlier, row))
    for labels in (origins, columns) if options.absent_is_zero else ():
        labels.update({label: Cell(label) for label in _between(texts(labels.values()))})
    check_periods(len(origins), "origins")
    check_periods(len(columns) // (2 if is_dated(age.text) else 1), "development periods")
    cells: list[list[Cell | None]] = [
        [at(placed[o, c], amount) if (o, c) in placed else None for c in columns] for o in origins
    ]
    vectors = [named_row(row, table) for row in others]
    for k, heading in enumerate(long.names):
        if k not in (amount, long.origin, long.development):
            vectors += _other_column(heading, k, long, placed, origins)
    names = texts(long.names[k] for k in (long.origin, long.development, amount))
    return Amounts(list(origins.values()), list(columns.values()), cells, *names), vectors


def _between(labels: list[str]) -> list[str]:
    """The origins or ages that lie between these, and have no row."""
    if dates := months_of(labels):
        length = MONTHS[dates[0]]
        step = length if length > 1 else max(s for s in (1, 3, 6, 12) if spacing(dates[1]) % s == 0)
        absent = sorted(set(range(min(dates[1]), max(dates[1]), step)) - set(dates[1]))
        if absent and not all(str(period_label(m, dates[0])) in labels for m in dates[1]):
            return []
        return [str(period_label(month, dates[0])) for month in absent]
    if not all(label.isdecimal() and len(label) < 5 for label in labels):
        return []
    counts = [int(label) for label in labels]
    step = next((s for s in (12, 6, 3) if all(count % s == 0 for count in counts)), 1)
    return [str(n) for n in range(min(*counts, step), max(counts), step) if n not in counts]


def _other_column(
    name: Cell, k: int, long: Long, placed: dict[tuple[str, str], Row], origins: dict[str, Cell]
) -> list[Vector]:
    """A premium for each origin, a second account of the development, or a column not used."""
    cells = [at(row, k) for row in placed.values()]
    if name.meaning in _KEPT:
        given: dict[str, set[str]] = {origin: set() for origin in origins}
        for (origin, _), cell in zip(placed, cells, strict=True):
            given[origin] |= {cell.text} - {""}
        values = [Cell(" or ".join(sorted(found)[:2])) for found in given.values()]
        values = [
            next((c for c in cells if c.text == value.text), value) if value.text else value
            for value in values
        ]
        mark(cells, name.meaning.replace("_", " "))
        return [Vector(name.meaning, name, values, list(origins.values()))]
    if name.meaning in ("development", "calendar"):
        _check_agreement(name, k, long, list(placed.values()))
        mark(cells, "age")
    elif len(set(texts(cells))) == 1 or not numbers(cells[:100]) or counts_rows(cells):
        is_rate = name.meaning in MEASURES and numbers(cells[:1])
        mark(cells, "title")
        return [Vector("other", name, cells)] if is_rate else []
    elif name.text:
        return [Vector("other", name, cells)]
    return []


def _check_agreement(name: Cell, k: int, long: Long, rows: list[Row]) -> None:
    """A valuation year beside an age must be the origin plus that age, less a constant."""
    offsets: dict[float, int] = {}
    for row in rows:
        years, age = (row[long.origin].text, at(row, k).text), age_in(row[long.development].text)
        if age is None or not all(len(year) == 4 and year.isdecimal() for year in years):
            return
        gap = int(years[1]) - int(years[0])
        if offsets.setdefault(age, gap) != gap:
            stop(
                row[k],
                f"Line {line_of(row)}: {quoted([name])} is {years[1]}, which does not agree with "
                f"{quoted([long.names[long.development]])}. Correct one of them.",
            )


def _data_rows(table: Table, long: Long) -> tuple[list[Row], list[Row]]:
    """The rows that place a cell, and those with a name of their own."""
    data, others = [], []
    for row in table.rows:
        origin, age = at(row, long.origin), at(row, long.development)
        meanings = {cell.meaning for cell in (row[0], origin, age) if not is_key(cell.text)}
        is_total = "total" in meanings and (age.meaning == "total" or row is table.rows[-1])
        if is_total or (meanings & {*MEASURES} and not is_origin(origin.text)):
            others.append(row)
        elif origin.text and (is_key(age.text) or age.text.isdecimal()):
            if len(row) > len(long.names):
                stop(
                    row[-1],
                    f"Line {line_of(row)}, {quoted(row)}, has more than {len(long.names)} cells. "
                    "In a CSV file, an amount such as 1,234 needs quotes round it.",
                )
            data.append(row)
        elif numbers(row) > 1 or not first(row).is_word or is_origin(origin.text):
            fault = "origin" if not origin.text else f"development period ({age.text!r})"
            stop(
                first(row),
                f"Line {line_of(row)}, {quoted(row)}, has no usable {fault}. Each row needs one.",
            )
        else:
            others.append(row)
    if not data:
        raise DataError("No row gives an origin, a development period and an amount.")
    return data, others


def _column_named(names: Row, name: str) -> int:
    folded = [" ".join(other.text.casefold().split()) for other in names]
    if (wanted := " ".join(str(name).casefold().split())) not in folded:
        choices = listed(filter(None, texts(names)), 20)
        raise DataError(f"There is no column {name!r}. Choose from: {choices}.")
    return folded.index(wanted)


def _amount_column(long: Long, data: list[Row], column: str | None) -> int:
    if column is not None:
        return _column_named(long.names, column)
    numeric = [
        k
        for k, name in enumerate(long.names)
        if k not in (long.origin, long.development)
        and name.meaning not in (*AXES, "ignore")
        and any(at(row, k).is_number for row in data[:3000])
    ]
    likely = [k for k in numeric if long.names[k].said == "latest"]
    likely = likely or [k for k in numeric if (n := long.names[k]).text and n.meaning not in _KEPT]
    if not (likely := likely or numeric):
        raise DataError("No column holds amounts. Give origin, development and amount in each row.")
    if len(likely) > 1:
        names = listed((long.names[k].text for k in likely), 20)
        raise DataError(f"Several columns hold amounts: {names}. Name one with `column`.")
    return likely[0]


def _repeated(long: Long, amount: int, earlier: Row, row: Row) -> str:
    message = (
        f"Origin {row[long.origin].text}, development {row[long.development].text} is on both line "
        f"{line_of(earlier)} and line {line_of(row)}. "
    )
    differing = [
        (at(earlier, k).is_number, name.text, at(earlier, k).text)
        for k, name in enumerate(long.names)
        if name.text and k != amount and at(earlier, k).text not in ("", at(row, k).text)
        if at(earlier, k).is_word or (not name.meaning and k < long.origin)
    ]
    for _, name, value in sorted(differing, key=lambda found: found[0])[:1]:
        return f"{message}They differ in {name}: pick one triangle with `where`, as {name}={value}."
    return message + "Keep one row for each cell. For a list of claims, use read_claims."
