"""Parting a sheet into tables, each with its titles, its header and its rows."""

import itertools
import re
from dataclasses import dataclass, field

from course_lib.readers.cells.cell import (
    Cell,
    Row,
    Sheet,
    at,
    filled,
    first,
    line_of,
    mark,
    numbers,
    texts,
)
from course_lib.readers.cells.lines import ROWS_TYPED
from course_lib.readers.labels.ages import run_regularly, span_in
from course_lib.readers.labels.meanings import AXES, BY_ORIGIN, FACTORS, MEASURES, TITLE, meaning_of
from course_lib.readers.labels.origins import is_dated, is_origin
from course_lib.readers.number_formats import UNIT

_COLUMN_NUMBER = re.compile(r"\(\d\d?\)(?: ?[-=+×x*/].*)?|[-+×x*/]")
_RUNS_ON = re.compile(r"(?i)\b(to|of|earned|cumulative|expected)$|^(to|of|date|ult)\b")


@dataclass
class Table:
    """Rows that share a header. Where `keyed`, the header holds origins or ages, not just names."""

    titles: list[Row] = field(default_factory=list)
    header: Row | None = None
    keyed: bool = False
    rows: list[Row] = field(default_factory=list)
    is_apart: bool = False
    """Whether a blank line or a title sets it apart from the table before."""

    @property
    def title(self) -> str:
        """The titles as one text."""
        return " ".join(cell.text for row in self.titles for cell in filled(row))

    @property
    def meaning(self) -> str | None:
        """What the nearest title that names a measure says that the numbers are."""
        names = (" ".join(texts(filled(row))) for row in reversed(self.titles))
        meanings = (meaning_of(re.sub(r"(?i)^table \w+\W*| by .*", "", name)) for name in names)
        return next((meaning for meaning in meanings if meaning in MEASURES), None)


def find_tables(sheet: Sheet, rows: list[Row], header: bool | None) -> list[Table]:
    """The tables in reading order. `header` overrules the look of the first row of numbers."""
    rows = [row for row in _one_above_another(rows, sheet) if not _numbers_the_columns(row)]
    tables, titles, seen = [Table()], list[Row](), set[str]()
    step = min((b for b in _steps(rows[:200]) if b > 0), default=1)
    for n, row in enumerate(rows):
        table, lead = tables[-1], first(row)
        apart = n == 0 or bool(titles) or not 0 <= line_of(row) - line_of(rows[n - 1]) <= step
        if table.rows and not apart and lead.is_number and not lead.said:
            table.rows.append(row)
            seen.add(lead.text)
            continue
        below = rows[n + 1 : n + 60]
        if _is_valuation(row, below) or _numbers_the_years(row, below) or _gives_units(row):
            mark(row, "title")
            continue
        if table.header and texts(row) == texts(table.header) and not lead.is_number:
            following = next((first(other).text for other in below), "")
            if following not in seen and not any(meaning_of(first(t).text) for t in titles):
                mark(row, "heading")
                continue
        fresh = not table.rows and not table.header
        opens = fresh and len(tables) == 1
        keyed = _holds_keys(row, below, table, fresh or apart, header if opens else None)
        follows = not apart and _labels_the_row_above(row, table)
        if (
            keyed
            or follows
            or (not numbers(row) and _holds_names(row, below, fresh or apart, sheet))
        ):
            if table.header and not table.keyed and not table.rows:
                titles = [*tables.pop().titles, table.header, *titles]
                mark(table.header, "title")
            elif fresh:
                tables.pop()
            elif follows and (named := _last_named_rows(table)):
                tables.append(Table(rows=named))
            tables.append(_headed(titles, row, keyed, sheet))
            tables[-1].is_apart, titles, seen = apart and n > 0, [], set()
        elif _is_text(row, table):
            if table.keyed and not table.rows and len(filled(row)) == 1 and lead.meaning in AXES:
                _name_the_labels(table, lead)
            else:
                titles.append(row)
        else:
            if fresh:
                table.titles = titles
            elif table.rows and apart and _starts_again(row, table, titles, seen):
                tables.append(table := Table(titles, is_apart=True))
                seen = set()
            elif not table.rows and apart and len(tables) > 1 and not table.is_apart:
                # The header's labels were for the rows above it.
                tables.append(table := Table(titles, is_apart=True))
            elif not table.rows:
                table.titles += titles
            table.rows.append(row)
            titles = []
            seen.add(lead.text)
    return [table for table in tables if table.rows or table.header]


def _gives_units(row: Row) -> bool:
    """Whether a row is the £000 that stands under each heading."""
    words = " ".join(texts(row)).split()
    return len(words) > 1 and all(map(UNIT.fullmatch, words))


def _is_valuation(row: Row, below: list[Row]) -> bool:
    """Whether a row such as "Valuation date, 31/12/2023" is a title over a header."""
    cells = filled(row)
    dated = len(cells) == 2 and cells[0].meaning == "calendar" and is_dated(cells[1].text)
    return dated and bool(below) and first(below[0]).meaning == "origin" and not cells[0].said


def _numbers_the_years(row: Row, below: list[Row]) -> bool:
    """Whether a row is the 1, 2, 3 that Schedule P puts over its valuation years."""
    counts = texts(cell for cell in row if cell.is_number)
    years = texts(filled(below[0])) if below and below[0][0].is_blank else []
    counted = len(counts) > 2 and counts == [str(k + 1) for k in range(len(years))]
    return counted and all(map(is_dated, years)) and run_regularly(years)


def _labels_the_row_above(row: Row, table: Table) -> bool:
    """Whether a row of origins comes after the numbers that it labels."""
    if first(row).meaning != "origin" or not table.rows:
        return False
    above, labels = table.rows[-1], filled(row)[1:]
    named = first(above).meaning in MEASURES and len(filled(above)) == len(labels) + 1
    return named and not any(label.meaning for label in labels)


def _last_named_rows(table: Table) -> list[Row]:
    """Take the premiums or latest amounts from the end of a table that has no origins on top."""
    count = len(
        list(itertools.takewhile(lambda r: first(r).meaning in BY_ORIGIN, table.rows[::-1]))
    )
    if not count or count == len(table.rows) or first(table.rows[0]).meaning in BY_ORIGIN:
        return []
    named, table.rows = table.rows[-count:], table.rows[:-count]
    return named


def _steps(rows: list[Row]) -> list[int]:
    """The lines from each row to the next. Some exports leave a blank one after every row."""
    steps = [line_of(b) - line_of(a) for a, b in itertools.pairwise(rows)]
    return steps if len(steps) > 2 else []


def _numbers_the_columns(row: Row) -> bool:
    """Whether a row is an exhibit's (1), (2), (3), which would pass for negative amounts."""
    if first(row).text[:3] not in ("(1)", "(2)", "-1"):
        return False
    cells = texts(filled(row))
    stored = len(cells) > 2 and cells == [str(-k - 1) for k in range(len(cells))]  # By Excel.
    if found := stored or (len(cells) > 1 and all(map(_COLUMN_NUMBER.fullmatch, cells))):
        mark(row, "heading")
    return found


def _is_text(row: Row, table: Table) -> bool:
    """Whether a row is a title or a footnote, and not an origin whose amounts are faulty."""
    lead = first(row)
    if (lead.is_prose or TITLE.match(lead.text)) and not lead.said and numbers(row) < 3:
        mark(row, "title")
        return True
    if numbers(row) or is_origin(lead.text):
        return False
    if len(row) == 1 and table.rows:  # The youngest origin, where its name or amount stands alone.
        above = table.rows[-1]
        if first(above).is_number and numbers(above) == 2:
            return not re.search(r"^#|^inf|\d$", lead.text.lower())
        return len(lead.text) > 2 or first(above).is_number or numbers(above) != 2
    return len(row) < 2 or not table.rows or not any(c.text[:1] == "#" for c in row)


def _holds_keys(row: Row, below: list[Row], table: Table, apart: bool, told: bool | None) -> bool:
    """Whether a row lists origins or ages."""
    cells = filled(row)
    corner = None if cells[0].is_key else cells[0]
    keys = [cell for cell in cells if cell.is_key]
    labels, meaning = texts(keys), corner.meaning if corner else None
    if keys and all(cell.said in AXES for cell in cells):
        return True
    if told is False or not keys or any(cell.is_number and not cell.is_key for cell in cells):
        return False
    data = [other for other in below if numbers(other) and first(other).meaning not in MEASURES]
    width = max((len(filled(other)) for other in data), default=0)
    regular = len(keys) > 1 and run_regularly(labels)
    if meaning in AXES:
        if len(keys) == 1 and not numbers(keys):  # "AY, Paid at 24 months, CDF"
            return meaning == "development" and len(cells) == 2 and not meaning_of(labels[0])
        if meaning == "origin" and not regular and not apart and len(keys) > 1:
            # In "Accident 2022 110 176", a title down the side has run into a row of amounts.
            return not numbers(keys[:1]) or all(map(is_dated, labels))
        return True
    under = [other for other in below[:1] if is_origin(first(other).text) and not first(other).said]
    if meaning in BY_ORIGIN and regular and under and not cells[0].said:
        return True
    if meaning in MEASURES and (meaning != "latest" or not data):
        return meaning in FACTORS and len(keys) > 1 and all(map(span_in, labels))
    if len(keys) > 1 and not numbers(cells):
        return apart or corner is not None or all(map(span_in, labels))
    if regular and cells[0].is_key and row[0].is_blank and not table.header and not table.rows:
        return True
    if regular and all(map(is_dated, labels)) and len(keys) > 2 and below:
        return apart or corner is not None or row[0].is_blank
    if not apart or not below:
        return False
    if regular:
        return width >= len(keys) or (row[0].is_blank and not data)
    over_labels = row[0].is_blank and not corner and bool(data) and not data[0][0].is_blank
    over_labels = over_labels and len(keys) > 1 and is_origin(data[0][0].text) and not table.rows
    return over_labels or (bool(told) and width >= len(cells))


def _holds_names(row: Row, below: list[Row], apart: bool, sheet: Sheet) -> bool:
    """Whether a row of words heads the columns of the numbers under it."""
    names = filled(row)
    data = list(itertools.takewhile(numbers, itertools.dropwhile(_no_numbers, below[:12])))
    if names[0].said and not names[0].line:
        return True
    if not data or TITLE.match(names[0].text) or is_origin(names[0].text):
        return False
    if not numbers(below[0]) and len(filled(below[0])) > 1:  # The upper of two header rows.
        return False
    ages = [cell.text for cell in filled(below[0]) if cell.is_number]
    if below[0][0].is_blank and len(ages) > 1 and run_regularly(ages):
        return False
    known = [name.meaning for name in names if name.meaning]
    width = max((len(r) for r in data if first(r).meaning not in (*MEASURES, *AXES)), default=0)
    if sheet.is_spaced and (len(names) != width or len(known) < width):
        row[:] = names = _parted(names, width) or names
        known = [name.meaning for name in names if name.meaning]
    if len(names) < 2:
        return False
    if first(data[0]).meaning in MEASURES and len(known) < len(names):
        return names[0].meaning == "origin" or (row[0].is_blank and len(row) == len(data[0]))
    if len(known) > 1:
        return len(row) >= len(filled(data[0])) - 1 or not set(known) <= {*AXES, "latest"}
    fits = len(row) == len(data[0]) or (len(row) > len(data[0]) and not sheet.is_spaced)
    return fits and (bool(known) or (apart and not sheet.is_spaced))


def _parted(names: Row, count: int) -> Row | None:
    """Words with only spaces between them as so many names, if one set of meanings fits."""
    words = " ".join(texts(names)).split()
    found: dict[tuple[str | None, ...], list[str]] = {}
    for cuts in itertools.combinations(range(1, len(words)), count - 1) if count > 1 else ():
        if len(words) > 14:
            return None
        pieces = [" ".join(words[a:b]) for a, b in itertools.pairwise([0, *cuts, len(words)])]
        meanings = tuple(map(meaning_of, pieces))
        if all(meanings) and len(set(meanings)) == count and not any(map(_RUNS_ON.search, pieces)):
            found.setdefault(meanings, pieces)
    if len(found) != 1:
        return None
    (pieces,) = found.values()
    return [Cell(text, names[0].line, k) for k, text in enumerate(pieces)]


def _no_numbers(row: Row) -> bool:
    return not numbers(row)


def _headed(titles: list[Row], header: Row, keyed: bool, sheet: Sheet) -> Table:
    """A new table. Its header takes in a row of names above it, as merged cells leave them."""
    header = list(header)
    mark(header, "heading")
    if sheet.is_spaced and keyed and sum(cell.meaning in AXES for cell in header) > 1:
        origins = [cell for cell in header if cell.meaning == "origin"][:1]
        others = [cell for cell in header if cell.meaning in AXES and cell not in origins]
        titles = [*titles, others] if origins else titles
        header = [cell for cell in header if not origins or cell not in others]
    elif titles and len(filled(upper := titles[-1])) > 1 and not sheet.is_spaced:
        stacked = len(upper) == len(header) or upper[0].is_blank
        if len(set(names := texts(filled(header)))) < len(names) and not keyed:
            upper, stacked = _unmerged(upper, header), True
        for k, name in enumerate(upper):
            own = at(header, k)
            if own.is_blank and name.meaning in ("origin", *(MEASURES if k else ())):
                header += [Cell() for _ in range(k + 1 - len(header))]
                header[k] = name
            elif stacked and own.is_word and name.is_word and not own.is_key and not own.said:
                header[k] = Cell(f"{name.text} {own.text}", own.line, own.column)
                if not header[k].meaning:
                    header[k] = own
    return Table(titles, header, keyed)


def _unmerged(upper: Row, header: Row) -> Row:
    """A name that spans several columns, as "CDF" over "Reported, Paid", over each of them."""
    names: Row = []
    for k, own in enumerate(header):
        spans = k and at(upper, k).is_blank and own.is_word and header[k - 1].is_word
        names.append(names[-1] if spans else at(upper, k))
    return names


def _name_the_labels(table: Table, name: Cell) -> None:
    """As pandas prints it: the corner names the header, and a line below it names the labels."""
    assert table.header
    if table.header[0].is_key:
        table.header.insert(0, name)
    else:
        table.titles.append(table.header[:1])
        table.header[0] = name


def _starts_again(row: Row, table: Table, titles: list[Row], seen: set[str]) -> bool:
    """Whether a row after a gap begins a table of its own, although it has no header."""
    if Table(titles).meaning not in (None, "other", "total"):
        return True
    lead, above = first(row), table.rows[-1]
    is_long = table.header and not table.keyed and sum(c.meaning in AXES for c in table.header) > 1
    if lead.meaning in MEASURES:
        return lead.meaning != "total"
    if is_long:
        return False
    if is_dated(first(table.rows[0]).text) != is_dated(lead.text) and numbers([lead]):
        return True
    ended = len(table.rows) > 1 and len(filled(above)) == 1 and above[0].is_number
    return lead.text in seen or (ended and len(row) > 1) or bool(span_in(lead.text))


def _one_above_another(rows: list[Row], sheet: Sheet) -> list[Row]:
    """Tables that stand side by side are read from left to right."""
    if sheet.is_spaced or len(rows) > ROWS_TYPED:
        return rows
    bands = itertools.groupby(enumerate(rows), lambda pair: line_of(pair[1]) - pair[0])
    return [row for _, band in bands for row in _cut([row for _, row in band])]


def _cut(band: list[Row]) -> list[Row]:
    for k in range(2, min(max(map(len, band)), 200)):
        column = [cell for row in band if k < len(row) and not (cell := row[k]).is_blank]
        heads = [cell for cell in column[:3] if cell.is_word and not cell.is_key]
        if not heads or not any(numbers(row[:k]) > 1 for row in band):
            continue
        after_a_gap = all(not at(row, k - 1).text for row in band)
        top = next(row for row in band if heads[-1] in row)
        again = heads[-1].meaning == "origin" and heads[-1].text in texts(top[:k])
        named = heads[-1].meaning in AXES or (heads[-1].meaning and at(top, k + 1).is_number)
        if again or (after_a_gap and named and len(top) > k + 1):
            left, right = ([_trimmed(row[s]) for row in band] for s in (slice(k), slice(k, None)))
            return [row for row in left if row] + _cut([row for row in right if row])
    return _cut_at_repeat(band)


def _cut_at_repeat(band: list[Row]) -> list[Row]:
    """Triangles that share one column of origins, as shown by the ages starting again."""
    for top in band[:4]:
        ages = [k for k, cell in enumerate(top[:200]) if cell.is_key]
        labels = texts(top[k] for k in ages)
        count = labels.index(labels[0], 1) if labels and labels[0] in labels[1:] else 0
        if count > 1 and labels[:count] == labels[count : 2 * count] and ages[0] > 0:
            if top[ages[0] - 1].meaning != "origin" or not run_regularly(labels[:count]):
                break
            side, k = ages[0], ages[count]
            left, right = [row[:k] for row in band], [row[:side] + row[k:] for row in band]
            left, right = ([r for r in map(_trimmed, rows) if r] for rows in (left, right))
            return left + _cut_at_repeat(right)
    return band


def _trimmed(row: Row) -> Row:
    return row[: max((k + 1 for k, cell in enumerate(row) if not cell.is_blank), default=0)]
