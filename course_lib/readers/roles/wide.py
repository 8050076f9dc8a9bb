"""A table with a row for each origin and a column for each age, or the other way round."""

import itertools
from dataclasses import dataclass

from course_lib.readers.cells.cell import (
    Cell,
    Row,
    Sheet,
    at,
    check_periods,
    filled,
    first,
    line_of,
    mark,
    numbers,
    quoted,
    stop,
    texts,
)
from course_lib.readers.labels.ages import age_in, span_in
from course_lib.readers.labels.meanings import AXES, FACTORS, MEASURES
from course_lib.readers.labels.origins import is_dated, months_of, read_origins, years_in
from course_lib.readers.number_formats import is_dash
from course_lib.readers.roles.named_columns import counts_rows, no_heading
from course_lib.readers.roles.named_rows import keyed_row, meaning_in, named_row
from course_lib.readers.roles.orientation import (
    axis_of,
    check_dates_are_read,
    in_order_of_length,
    origins_across,
)
from course_lib.readers.roles.parts import Amounts, Vector
from course_lib.readers.roles.tables import Table
from course_lib.readers.roles.wide_rows import PRIOR, aligned, data_rows, is_prior, without_strays


@dataclass
class Block:
    """Cells with labels down the side and along the top, where they have any."""

    down: Row | None
    along: Row | None
    rows: list[Row]

    def turned(self) -> "Block":
        width = max(len(self.along or []), *map(len, self.rows))
        along = self.along and [at(self.along, k) for k in range(width)]
        return Block(along, self.down, [[at(row, k) for row in self.rows] for k in range(width)])

    def labelled(self, keyed: bool) -> "Block":
        """Without the odd rows, and the odd columns of a `keyed` header, such as "Prior"."""
        down, along, rows = self.down, self.along, self.rows
        if down and len(kept := [i for i, c in enumerate(down) if c.is_key]) > len(down) / 2:
            down, rows = [down[i] for i in kept], [rows[i] for i in kept]
        if (
            along
            and keyed
            and len(kept := [k for k, c in enumerate(along) if c.is_key]) < len(along)
        ):
            along, rows = [along[k] for k in kept], [[at(row, k) for k in kept] for row in rows]
        return Block(down, along, rows)


def read_wide(
    sheet: Sheet, table: Table, *, labels: bool | None, across: bool | None, cumulative: bool
) -> tuple[Amounts, list[Vector]]:
    """The table's triangle and the lists around it. A single row or column is a list too."""
    body = data_rows(table)
    if len(body) > 1100:
        check_periods(len(body), "rows")
    named = [row for row in table.rows if row not in body]
    # Under the last origin, "Prior" names the prior ultimates. Above the first it is an old year.
    if len(body) > 1 and PRIOR.fullmatch(first(body[-1]).text) and numbers(body[-2]) < 3:
        named.append(body.pop())
    header, body, side = aligned(sheet, table, [list(row) for row in body], labels)
    corner = header[side] if header and side is not None else Cell()
    body, strays = without_strays(sheet, body, side, header is not None)
    block, columns = _block(sheet, table, header, body, side)

    if across is None:
        core = block.labelled(table.keyed)
        above = table.titles[-1] if table.titles else []
        across = origins_across(sheet, core.down, core.along, core.rows, corner, above, cumulative)
    if sheet.is_spaced and block.along:
        _slide_back(block, across)
    vectors = [_beside(name, cells, block.down, table, not across) for name, cells in columns]
    for row in named + strays:
        vectors.append(_under(sheet, row, table, header, block.along, across))
    if across:
        sheet.notes.append("The origins run across the table, so it is turned on its side.")
        block = block.turned()
    vectors += _other_origins(sheet, block) + _other_columns(
        sheet, block, table, across, cumulative
    )

    mark(block.down or [], "origin")
    mark(block.along or [], "age")
    titles = [cell for row in table.titles[-1:] for cell in row]
    ages_name = [corner] if across else titles + [corner] * (corner.meaning == "development")
    names = corner.meaning == "origin" and len(corner.text.split()) < 3 and not across
    return Amounts(
        block.down,
        block.along,
        block.rows,
        corner.text if names else "",
        next((cell.text for cell in ages_name if cell.meaning == "development"), ""),
        corner.text,
    ), vectors


def _block(
    sheet: Sheet, table: Table, header: Row | None, body: list[Row], side: int | None
) -> tuple[Block, list[tuple[Cell, Row]]]:
    """The amounts with their labels, and the named columns that stand beside them."""
    if side is not None and at(body[-1], side).is_blank and header and len(body) > 1:
        names = [at(header, k) for k, cell in enumerate(body[-1]) if not cell.is_blank]
        if all(name.meaning in MEASURES for name in names):  # The foot of a column of reserves.
            mark(body.pop(), "total")
    down = None if side is None else [at(row, side) for row in body]
    for label, row in zip(down or [], body, strict=False):
        if label.is_blank:
            stop(
                first(row),
                f"Line {line_of(row)}, {quoted(row)}, has no origin. Give it a label, or set "
                f'`roles` to "row {line_of(row)}=ignore".',
            )
    if header is None:
        start = (down is not None) + bool(down and all(is_dash(at(r, 1).text) for r in body))
        return Block(down, None, [row[start:] for row in body]), []
    keys = [k for k, name in enumerate(header) if name.is_key]
    after = len(header) - 1 - keys[-1] if keys else 0
    slid = sheet.is_spaced and after and all(cell.text for row in body for cell in row)
    if slid and min(map(len, body)) > keys[0] + after and max(map(len, body)) == len(header):
        gaps = ([Cell() for _ in range(len(header) - len(row))] for row in body)
        body = [r[:-after] + gap + r[-after:] for r, gap in zip(body, gaps, strict=True)]
    kept, columns = [], []
    for k in range(max(len(header), *map(len, body))):
        name, cells = at(header, k), [at(row, k) for row in body]
        if k == side:
            continue
        if side is not None and k < side and (counts_rows(cells) or not numbers(cells)):
            mark(cells, "title")
        elif name.meaning in (*MEASURES, *AXES) and name.meaning != "ultimate":
            prior_year = PRIOR.fullmatch(name.text) and months_of(texts(header[j] for j in keys))
            kept.append(k) if prior_year else columns.append((name, cells))
        elif name.is_key or numbers(cells):
            kept.append(k)
    along = [at(header, k) for k in kept] if line_of(header) else None
    rows = [[at(row, k) for k in kept] for row in body]
    if not table.keyed and along and not all(name.is_word for name in along):
        stop(cell := first([row[-1] for row in rows]), no_heading(cell, Cell(), []))
    return Block(down, along, rows), [column for column in columns if numbers(column[1])]


def _slide_back(block: Block, across: bool) -> None:
    """A short row has lost its empty cells. Its amounts go under the earliest labels that fit."""
    assert block.along
    places = [k for k, name in enumerate(block.along) if name.is_key]
    names = [block.along[k].text for k in places]
    dates = months_of(names)
    ranks: list[int] | list[float] = dates[1] if dates else [age_in(name) or 0 for name in names]
    if across:
        ranks = list(map(read_origins(names, complete=False).order.index, range(len(names))))
    origins = months_of(texts(block.down)) if dates and block.down and not across else None
    for i, row in enumerate(block.rows):
        own = [at(row, k) for k in places]
        given = list(itertools.takewhile(lambda cell: cell.text, own))
        if len(given) == len(own) or any(cell.text for cell in own[len(given) :]):
            continue
        start = origins[1][i] // 12 * 12 if origins and dates and dates[0] == "year" else None
        start = origins[1][i] if origins and start is None else start
        possible = [k for k in range(len(own)) if start is None or ranks[k] >= start]
        chosen = sorted(sorted(possible, key=ranks.__getitem__)[: len(given)])
        if len(chosen) == len(given):
            moved = dict(zip(chosen, given, strict=True))
            for n, k in enumerate(places):
                row[k] = moved.get(n, Cell())


def _beside(name: Cell, cells: Row, labels: Row | None, table: Table, by_origin: bool) -> Vector:
    """A named column, which shares the rows' labels."""
    vector = Vector(meaning_in(name, table), name, cells)
    if by_origin:
        vector.origins = labels or [Cell(str(i)) for i in range(len(cells))]
        return vector
    return _in_order_of_age(vector, labels)


def _under(
    sheet: Sheet, row: Row, table: Table, header: Row | None, keys: Row | None, across: bool
) -> Vector:
    """A named row, which may share the header's labels."""
    vector = named_row(row, table)
    keys = [key for key in keys or [] if key.is_key or not table.keyed]
    if not header or not keys or not vector.cells:
        return vector
    cells = [at(row, header.index(key)) for key in keys]
    if across:
        totalled = len(vector.cells) == len(keys) + 1 and header[-1].meaning == "total"
        mark([vector.cells.pop()] if totalled else [], "total")
        if sheet.is_spaced and len(vector.cells) != len(keys):
            return vector
        return keyed_row(vector, cells, keys)
    if vector.meaning in FACTORS and all(cell in cells for cell in vector.cells):
        vector.cells = cells
        return _in_order_of_age(vector, keys)
    return vector


def _in_order_of_age(vector: Vector, labels: Row | None) -> Vector:
    """Factors along a triangle's ages, where one may stand at either end of its step."""
    if labels and vector.meaning in FACTORS and axis_of(labels) not in ("date", "text"):
        pairs = zip(labels, vector.cells, strict=True)
        vector.cells = [c for _, c in sorted(pairs, key=lambda pair: age_in(pair[0].text) or 0)]
        vector.under = "ages"
    where = [k for k, cell in enumerate(vector.cells) if not cell.is_blank] or [0]
    start = 0 if vector.meaning in ("to_ultimate", "share") else where[0]
    vector.cells = vector.cells[start : where[-1] + 1]
    return vector


def _other_origins(sheet: Sheet, block: Block) -> list[Vector]:
    """Take out a line of several old years, and doubt a label that is not like the rest."""
    labels, vectors = block.down or [], []
    counts = [numbers(row) for row in block.rows]
    usual = sum(label.is_key for label in labels) > len(labels) / 2
    for i, label in reversed(list(enumerate(labels))):
        longest = counts[i] > max(counts[:i] + counts[i + 1 :], default=0)
        if is_prior(label) and longest and label.is_key:
            sheet.cautions.append(f"{quoted([label])} is read as one origin.")
        elif is_prior(label):
            sheet.doubts.append(f"{quoted([label])} is not one origin, so it is left out.")
            mark([label, *block.rows[i]], "unused")
            block.down = labels = labels[:i] + labels[i + 1 :]
            del block.rows[i]
        elif label.meaning == "ultimate" or (usual and label.is_blank):
            if label.is_blank and numbers(block.rows[i]):
                stop(cell := first(block.rows[i]), no_heading(cell, label, []))
            vectors.append(Vector("ultimate", label, block.rows.pop(i)))
            block.down = labels = labels[:i] + labels[i + 1 :]
        elif usual and not label.is_key and not longest:
            sheet.doubts.append(f"{quoted([label])} is read as an origin. Check it.")
    return vectors


def _other_columns(
    sheet: Sheet, block: Block, table: Table, across: bool, cumulative: bool
) -> list[Vector]:
    """Take out the columns whose headings are not ages, or stop at one that may hold amounts."""
    if block.along is None:
        if sheet.is_spaced and table.titles:  # A header of unknown dates passes for a title.
            width = max(map(len, block.rows), default=0)
            if len(years_in(texts(title := table.titles[-1][-width:]))) == width:
                check_dates_are_read(title, block.rows, block.down)
        return []
    names, rows = block.along, block.rows
    check_dates_are_read(names, rows, block.down if sheet.is_spaced else None)
    ages = [k for k, name in enumerate(names) if name.is_key]
    if len(ages) <= len(names) / 2 and (across or not table.keyed):
        ages = [k for k, name in enumerate(names) if name.meaning != "ultimate"]
        ages = in_order_of_length(sheet, names, ages, rows, cumulative)
        block.along = None
        mark(names, "age")
    else:
        block.along = [names[k] for k in ages]
    vectors = []
    for k in [k for k in range(len(names)) if k not in ages]:
        name, cells = names[k], [at(row, k) for row in rows]
        full = numbers(cells) == len(rows) > 1
        ends = min(numbers(at(row, j) for row in rows) for j in ages) if ages else 0
        if name.meaning == "ultimate" and numbers(cells) == ends == 1 < len(rows):
            vectors.append(Vector("ultimate", name, cells, block.down))  # It gives the tail.
        elif name.meaning == "ultimate" and not full and len(ages) > 1:
            # Known for the oldest origins alone, so it is their last period.
            if block.along:
                last, before = sorted(age_in(c.text) or 0 for c in block.along)[:-3:-1]
                block.along.append(Cell(f"{2 * last - before:g}"))
            ages.append(k)
            name.role = "age"
            sheet.notes.append(f"{quoted([name])} is read as the last development period.")
        elif full and name.is_word and (name.meaning or _is_outside(k, ages, names, rows)):
            vectors.append(Vector(meaning_in(name, Table()), name, cells, block.down))
        elif numbers(cells):
            i = next(i for i, cell in enumerate(cells) if cell.is_number)
            stop(cells[i], no_heading(cells[i], name, rows[i] if numbers(cells) == 1 else []))
    block.rows = [[at(row, k) for k in ages] for row in rows]
    return vectors


def _is_outside(k: int, ages: list[int], names: Row, rows: list[Row]) -> bool:
    """Whether a full column cannot be a development period whose heading has gone wrong."""
    if k > max(ages):
        return any(at(row, j).is_blank for row in rows for j in ages)
    youngest, second = [*sorted(age_in(names[j].text) or 0 for j in ages), None][:2]
    assert youngest is not None
    return k < min(ages) and (youngest == 0 or (youngest in (3, 6, 12) and second == 2 * youngest))


def as_list(amounts: Amounts, table: Table, alone: bool) -> Vector | None:
    """A table with one amount for each origin, or one for each age, as the list that it is."""
    rows = [filled(cell for cell in row if cell) for row in amounts.cells[:2]]
    if rows[1:] and max(map(len, rows)) > 1:
        return None
    rows += [filled(cell for cell in row if cell) for row in amounts.cells[2:]]
    meaning = table.meaning if table.meaning not in ("other", "total", "ultimate") else None
    name = first(table.titles[-1]) if meaning else Cell("Latest")
    if len(rows) == 1 and amounts.origins is None and (not alone or meaning in FACTORS):
        spans = all(span_in(age.text) for age in amounts.columns or [Cell()])
        if meaning is None and not spans:
            return Vector("", name, rows[0])
        meaning = meaning if meaning and (meaning != "latest" or not spans) else "factor"
        cells = [cell or Cell() for cell in amounts.cells[0]]
        return Vector(
            meaning, name if table.meaning else Cell("Factors"), cells, None, amounts.columns
        )
    if any(len(row) != 1 for row in rows):
        return None
    ages = None
    heads = amounts.columns or []
    if amounts.origins and rows[1:] and len(heads) == 1 and is_dated(heads[0].text):
        return Vector("latest", heads[0], [row[0] for row in rows], amounts.origins)
    if amounts.columns:
        places = [row.index(cells[0]) for row, cells in zip(amounts.cells, rows, strict=True)]
        if len(set(places)) < len(places) or (alone and len(rows) == 1):
            return None
        ages = [amounts.columns[k] for k in places]
        ages = None if axis_of(ages) == "date" else ages
    elif max(map(len, amounts.cells)) > 1:
        return None
    if amounts.origins:
        read_origins(texts(amounts.origins), complete=False)
    return Vector(meaning or "latest", name, [row[0] for row in rows], amounts.origins, ages)
