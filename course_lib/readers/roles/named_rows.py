"""Named rows, such as premiums and factors, each matched with its labels."""

import re
from dataclasses import dataclass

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
    stop,
    texts,
)
from course_lib.readers.cells.sentences import SCALES
from course_lib.readers.labels.ages import age_in, span_in
from course_lib.readers.labels.meanings import FACTORS, MEASURES, TITLE, meaning_of
from course_lib.readers.labels.origins import is_dated, read_origins
from course_lib.readers.roles.orientation import axis_of
from course_lib.readers.roles.parts import Vector
from course_lib.readers.roles.tables import Table

_INDEXED = re.compile(r"\w{1,6}?[ _(\[{]*\d+[)\]}]?")


def meaning_in(name: Cell, table: Table) -> str:
    """What a row or column holds, by its name. Where that is vague, the table's title adds."""
    own = name.said or meaning_of(name.text)
    if table.meaning in FACTORS and not name.said and own in (None, "factor"):
        return table.meaning if name.is_word or own is None else "factor"
    return own if own in MEASURES else "other"


BY_CALENDAR = (
    "These are headed as calendar periods, and no row or column gives the origins. "
    'If they are origins, head them "Accident year". If not, add the origins.'
)


def named_row(row: Row, table: Table) -> Vector:
    """A row that starts with its name, as a list with no labels."""
    name = first(row)
    cells = row[row.index(name) + 1 :]
    where = [k for k, cell in enumerate(cells) if re.search(r"\d", cell.text)] or [0]
    for word in filled(cells[where[-1] + 1 :])[:1]:
        if word.text.lower().rstrip("s.") in SCALES:
            stop(word, f"Line {word.line} has {word.text!r} after a number. Write it in full.")
    rest = filled(cells[: where[0]])
    if re.search(r"(?i)\bat (dev\w*|age|lag|dy)( year)?$", " ".join(texts([name, *rest]))):
        rest, where = [*rest, cells[where[0]]], where[1:] or where  # Paid at development 1
    if rest and not name.said:
        mark([name, *rest], "heading")
        name = Cell(" ".join(texts([name, *rest])), name.line, name.column)
    return Vector(meaning_in(name, table), name, cells[where[0] : where[-1] + 1])


def keyed_row(vector: Vector, cells: Row, keys: Row) -> Vector:
    """A row's list with the origins above it, if it has a cell under each.

    `cells` are the row's cells from the first key's column on.
    """
    vector.under = "origins"
    lined_up = len(cells) <= len(keys) and all(cell in cells for cell in vector.cells)
    if len(vector.cells) == len(keys):
        vector.origins = keys
    elif lined_up and _goes_by_origin(vector, cells, keys):
        vector.origins, vector.cells = keys, [at(cells, k) for k in range(len(keys))]
    return vector


def _goes_by_origin(vector: Vector, cells: Row, keys: Row) -> bool:
    """Whether a row with fewer numbers than origins has left some blank, or is another list."""
    if vector.name.by:
        return vector.name.by == "origin"
    if vector.meaning == "tail":
        return False
    if cells[0].is_blank or vector.meaning == "latest":
        return True
    order = read_origins(texts(keys), complete=False).order
    shuffled = order not in (sorted(order), sorted(order, reverse=True))
    return any(c.is_blank for c in vector.cells) or (shuffled and vector.meaning == "to_ultimate")


@dataclass(eq=False)
class _Keys:
    """A row of origins or ages, the place of its first, and the table that it heads."""

    axis: str
    cells: Row
    start: int
    table: Table
    is_used: bool = False


@dataclass
class _Row:
    """A named row, its table, and the list that it holds."""

    row: Row
    table: Table
    vector: Vector

    def under(self, keys: _Keys) -> Row:
        """The row's cells in the columns of these keys."""
        return self.row[max(keys.start, self.row.index(first(self.row)) + 1) :][: len(keys.cells)]


def _listed(row: Row, table: Table) -> _Row:
    vector, header = named_row(row, table), table.header or []
    by_age = axis_of([cell for cell in header if cell.is_key]) == "age"
    if vector.meaning == "latest" and by_age and table.meaning in FACTORS:
        vector.meaning = table.meaning
    if len(vector.cells) > 1 and len(row) == len(header) and header[-1].meaning == "total":
        vector.cells.pop().role = "total"
    return _Row(row, table, vector)


def read_named_rows(sheet: Sheet, tables: list[Table]) -> list[Vector]:
    """Tables in a run that have a name at the start of each row, such as "Paid, 165, 176"."""
    key_rows = {n: _keys(sheet, table) for n, table in enumerate(tables) if table.header}
    rows = [(n, _listed(row, table)) for n, table in enumerate(tables) for row in table.rows]
    vectors = [listed.vector for _, listed in rows]
    amounts = {len(vector.cells) for vector in vectors if vector.meaning == "latest"}
    for n, listed in sorted(rows, key=lambda pair: pair[1].vector.meaning not in FACTORS):
        # The labels above a row come first, and those below it serve if there are none.
        nearest = [key_rows[m] for m in sorted(key_rows, key=lambda m: (m > n, abs(m - n)))]
        _label(sheet, listed, nearest, amounts)
    for keys in key_rows.values():
        mark(keys.cells, keys.axis if keys.is_used else "title")
        if not keys.is_used and keys.axis != "date" and len(keys.cells) > (keys.axis != "age"):
            line = line_of(keys.cells)
            stop(
                keys.cells[0],
                f"Line {line} lists {len(keys.cells)} {keys.axis}s, but no row beside it has a "
                f'number for each. Correct the rows, or set `roles` to "row {line}=ignore".',
            )
    return vectors


def _keys(sheet: Sheet, table: Table) -> _Keys:
    assert table.header
    name = first(table.header)
    keys = [cell for cell in filled(table.header) if cell.is_key or cell is not name]
    if table.keyed:  # The last step may be headed "Tail" or "Ult".
        keys = [c for c in keys if c.is_key or c.meaning in ("tail", "ultimate", "to_ultimate")]
    own = axis_of([key for key in keys if key.is_key or not table.keyed])
    if own == "date" and name.meaning in ("calendar", "development") and len(set(texts(keys))) > 1:
        stop(name, BY_CALENDAR)
    meanings = {first(row).meaning for row in table.rows}
    of_factors = name.meaning != "origin" and bool(meanings) and meanings <= set(FACTORS)
    by_age = own == "age" or (own is None and (name.meaning == "development" or of_factors))
    axis = "date" if name.meaning == "calendar" else "age" if by_age else "origin"
    if axis == "date":
        sheet.valuations.append(keys[0].text)
    return _Keys(axis, keys, table.header.index(keys[0]) if keys else 0, table)


def _label(sheet: Sheet, listed: _Row, nearest: list[_Keys], amounts: set[int]) -> None:
    """Give a named row the origins and the ages that label it.

    `amounts` are the lengths of the rows of latest amounts, whose own ages a row may be.
    """
    vector, count = listed.vector, len(listed.vector.cells)
    above = next((keys for keys in nearest if keys.table is listed.table), None)
    origins = next((keys for keys in nearest if keys.axis == "origin"), None)
    ages = [keys for keys in nearest if keys.axis == "age" and len(keys.cells) == count]
    is_factor = vector.meaning in FACTORS
    if vector.meaning == "tail" or (is_factor and _INDEXED.fullmatch(vector.name.text)):
        return
    if is_factor and above and above.axis == "age":
        _label_with_ages(listed, above, len(above.cells) in amounts)
        return
    if origins and vector.name.by != "age":
        # Factors that are set apart from the origins go by age.
        gap = listed.table.is_apart or origins.table.is_apart
        apart = is_factor and above is None and gap and not vector.name.by
        cells = listed.under(origins)
        slid = sheet.is_spaced and len(cells) < len(origins.cells)
        if (count == len(origins.cells) and not apart) or (above and count and not slid):
            origins.is_used |= keyed_row(vector, cells, origins.cells).origins is not None
    if is_factor:
        ages = [keys for keys in ages if line_of(keys.cells) == line_of(listed.row) + 1]
        ages = [keys for keys in ages if not keys.table.rows]
    else:
        ages.sort(key=lambda keys: keys.is_used)
        ages = [keys for keys in ages if _are_own_ages(vector, keys, keys is above)]
    for keys in ages[:1] if is_factor or vector.meaning == "latest" else ():
        vector.ages, keys.is_used = keys.cells, True


def _label_with_ages(listed: _Row, above: _Keys, may_be_own: bool) -> None:
    """Factors under a row of ages, which `may_be_own` ages of the origins and not theirs."""
    vector, count, keys = listed.vector, len(listed.vector.cells), above.cells
    ages = [age_in(key.text) or 0 for key in keys]
    may_be_own = may_be_own and not any(span_in(key.text) for key in keys)
    unfit = count > len(keys) or (count < len(keys) and ages != sorted(ages))
    if may_be_own and unfit and not at(listed.under(above), 0).is_blank:
        vector.under = "origins"
        return
    if count > len(keys):
        extra = vector.cells[len(keys)]
        message = f"Line {extra.line} has {extra.text} with no age above it."
        stop(extra, f'{message} Head it with its age, or as "Tail".')
    vector.ages, vector.under, above.is_used = keys, "origins" * may_be_own, True
    if count < len(keys):
        _under_some_ages(vector, listed.under(above), keys)


def _under_some_ages(vector: Vector, cells: Row, keys: Row) -> None:
    """Fewer factors than ages. One between each two ages may stand under either of them."""
    ages = [age_in(key.text) or 0 for key in keys]
    steps = vector.meaning in ("link", "factor") and not any(span_in(key.text) for key in keys)
    if steps and len(vector.cells) == len(keys) - 1 and ages in (sorted(ages), sorted(ages)[::-1]):
        vector.ages = keys[:-1] if ages == sorted(ages) else keys[1:]
    else:
        vector.ages, vector.cells = keys, [at(cells, k) for k in range(len(keys))]


def _are_own_ages(latest: Vector, ages: _Keys, directly_under: bool) -> bool:
    """Whether a row of ages gives each origin's own, and does not just head some factors."""
    if any(span_in(age.text) for age in ages.cells):
        return False
    if not ages.is_used or latest.origins is None:
        return directly_under or not ages.is_used or len(ages.cells) == 1
    values = [age_in(age.text) or 0 for age in ages.cells]
    order = read_origins(texts(latest.origins), complete=False).order
    in_order = [values[k] for k in order if k < len(values)]
    return in_order == sorted(set(in_order), reverse=True)


def gather_single_numbers(vectors: list[Vector]) -> list[Vector]:
    """Single numbers whose names hold their labels, such as f0 and f1, put into one list."""
    lists: dict[tuple[str, str], Vector] = {}
    gathered = []
    for vector in vectors:
        name = vector.name
        found = re.search(r"\d+(?: ?(?:[-–/]|to) ?(?:\d+|[Uu]lt\w*))?(?: months?)?", name.text)
        if TITLE.match(name.text) and not name.said:
            mark([name, *vector.cells], "title")
            continue
        if not found or re.search(r"000|^1\W(?!\d)", name.text) or vector.meaning == "tail":
            gathered.append(vector)
            continue
        label = Cell(found[0], name.line, name.column)
        single = numbers(vector.cells) == 1
        by_age = vector.meaning in FACTORS and not is_dated(label.text)
        by_year = is_dated(label.text) and vector.origins is None and not name.is_key
        by_year = by_year and not re.search(r"(?i)\b(at|of|to)\b(?! date)", name.text)
        if not single or not (by_age or by_year) or re.search(r"(?i)av|latest|last", name.text):
            gathered.append(vector)
            continue
        stem = name.text.replace(found[0], "").strip(" _(){}[]")
        if (key := (vector.meaning, stem)) not in lists:
            lists[key] = Vector(vector.meaning, name, [])
            setattr(lists[key], "ages" if by_age else "origins", [])
            gathered.append(lists[key])
        lists[key].cells += [cell for cell in vector.cells if cell.is_number]
        labels = lists[key].ages if by_age else lists[key].origins
        assert labels is not None
        labels.append(label)
        name.role = "age" if by_age else "origin"
    return gathered
