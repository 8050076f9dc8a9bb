"""What a sheet holds: its tables of amounts, the one to read, and the lists that go with it."""

import itertools
import re

import numpy as np

from course_lib.core.errors import DataError
from course_lib.readers.cells.cell import (
    Cell,
    Row,
    Sheet,
    filled,
    first,
    line_of,
    mark,
    quoted,
    setting,
    stop,
)
from course_lib.readers.cells.sentences import CHOICE
from course_lib.readers.labels.ages import span_in
from course_lib.readers.labels.meanings import FACTORS, kind_of, meaning_of, words_of
from course_lib.readers.number_formats import read_ratio
from course_lib.readers.roles.long import find_long, read_long
from course_lib.readers.roles.named_columns import holds_lists, read_named_columns
from course_lib.readers.roles.named_rows import gather_single_numbers, read_named_rows
from course_lib.readers.roles.parts import Amounts, Part, ReadOptions, Vector
from course_lib.readers.roles.tables import Table
from course_lib.readers.roles.wide import as_list, read_wide
from course_lib.readers.roles.wide_rows import data_rows

_ROLES = {"latest": "amount", "loss_ratio": "loss ratio", "ignore": "ignored"}
_MATTERS = re.compile(
    r"(?i)tail|inflat|discount|interest|ratio|factor|premium|trend|paid|ultimate|%|per ?cent"
)
_INSTRUCTS = re.compile(r"(?i)\b(us(e|ing)|assume|exclude|select|apply|allow|take|round)\b")
_A_CHOICE = re.compile(
    r"(?i)average|\bmean\b|exclud|latest|recent|round|tail|inflat|discount|trend|bornhuetter|\bbf\b"
    r"|cape cod|benktander|expected (loss|claim)|\bmack"
)


def read_parts(sheet: Sheet, tables: list[Table], options: ReadOptions) -> list[Part]:
    """Each table read by its own layout. A run of tables that hold only named rows is one part."""
    parts = []
    for only_names, run in itertools.groupby(tables, _has_only_named_rows):
        for group in _titled(list(run)) if only_names else ([table] for table in run):
            part = Part(group[0], remarks=Sheet(sheet.rows, sheet.delimiter))
            part.remarks.valuations = sheet.valuations
            try:
                if only_names:
                    part.vectors = read_named_rows(part.remarks, group)
                else:
                    _read_table(part, options, alone=len(tables) == 1)
                part.vectors = gather_single_numbers(part.vectors)
            except DataError as error:
                part.fault = error
            parts.append(part)
    if any(map(_has_latest, parts)):
        for part in parts:
            _one_row_as_list(part)
    return parts


def _one_row_as_list(part: Part) -> None:
    """Beside latest amounts, one row by age with an unknown name is no triangle of one origin."""
    amounts = part.amounts
    if amounts and amounts.origins and len(amounts.cells) == 1 and not amounts.origins[0].is_key:
        cells = [cell or Cell() for cell in amounts.cells[0]]
        part.vectors.append(Vector("other", amounts.origins[0], cells, ages=amounts.columns))
        part.amounts, part.is_ratios, amounts.origins[0].role = None, False, "heading"


def _has_only_named_rows(table: Table) -> bool:
    if table.header and not table.keyed:  # Names over origins, as in "Year, Older, Newer".
        return not data_rows(table) and all(not c.meaning for c in filled(table.header)[1:])
    return not data_rows(table)


def _titled(run: list[Table]) -> list[list[Table]]:
    """Named rows share their labels, until the origins are listed again."""
    groups: list[list[Table]] = [[]]
    for table in run:
        corners = [first(other.header).meaning for other in groups[-1] if other.header]
        if table.header and first(table.header).meaning == "origin" and "origin" in corners:
            groups.append([])
        groups[-1].append(table)
    return groups


def _read_table(part: Part, options: ReadOptions, alone: bool) -> None:
    table, sheet = part.table, part.remarks
    long = find_long(table, options.layout == "long") if options.layout in (None, "long") else None
    if long:
        part.is_long = True
        part.amounts, part.vectors = read_long(sheet, table, long, options)
    elif table.header and not table.keyed and holds_lists(table):
        part.vectors = read_named_columns(sheet, table)
    else:
        across = (
            options.layout == "transposed" if options.layout in ("wide", "transposed") else None
        )
        cumulative = options.cumulative and not options.link_ratios
        amounts, part.vectors = read_wide(
            sheet, table, labels=options.labels, across=across, cumulative=cumulative
        )
        alone = alone and not any(v.meaning in (*FACTORS, "latest") for v in part.vectors)
        if not options.link_ratios and (vector := as_list(amounts, table, alone)):
            part.vectors.insert(0, vector)
        else:
            part.amounts = amounts
    part.is_ratios = part.amounts is not None and _holds_link_ratios(part.amounts, table)


def choose(sheet: Sheet, parts: list[Part], options: ReadOptions) -> Part:
    """The table of amounts, with every list on the sheet that can go with it."""
    triangles = [part for part in parts if part.amounts or (part.fault and not _is_exhibit(part))]
    wanted = [part for part in triangles if part.is_ratios == options.link_ratios]
    if triangles and not wanted and not options.link_ratios and not any(map(_has_latest, parts)):
        stop(
            first(triangles[0].table.rows[0]),
            "The table holds link ratios, and not amounts. Turn `link_ratios` on.",
        )
    wanted = wanted or (triangles if options.link_ratios else [])
    if all(part.fault for part in wanted):
        wanted = [part for part in parts if part in wanted or _has_latest(part)]
    sheet.tables = [
        f"{quoted([Cell(p.title)]) if p.title else 'the one'} at line {line_of(p.cells)}"
        for p in wanted
    ]
    chosen = _pick(sheet, wanted, options) if wanted else Part(Table())
    if chosen.fault:
        raise chosen.fault
    if options.layout == "long" and not chosen.is_long:
        raise DataError("A long table needs three columns: origin, development and amount.")
    if (options.where and not chosen.is_long) or (
        options.column and chosen.amounts and not chosen.is_long
    ):
        raise DataError("`column` and `where` are for a table with one row for each cell.")

    vectors, owner = list(chosen.vectors), None
    for part in parts:
        owner = part if part in wanted else owner
        if part is not chosen and (part.amounts or part.fault or part in wanted):
            kind = "link ratios" if part.is_ratios or part not in wanted else "table"
            name = f" {quoted([Cell(part.title)])}" if part.title else ""
            said = f"The {kind}{name} at line {line_of(part.cells)}: not used."
            (sheet.cautions if part in wanted else sheet.notes).append(said)
            mark(part.cells, "unused")
        else:
            for kind in ("notes", "cautions", "doubts"):
                getattr(sheet, kind).extend(getattr(part.remarks, kind))
        # Another table's premiums may serve, but its factors and amounts are its own.
        own = {vector.meaning for vector in chosen.vectors}
        for vector in part.vectors if part is not chosen else []:
            theirs = owner not in (chosen, None) and (part is owner or owner is not wanted[-1])
            if theirs and vector.meaning in (*FACTORS, "latest", *own):
                mark(vector.cells, "unused")
            else:
                vectors.append(vector)
    chosen.vectors = vectors
    return chosen


def _is_exhibit(part: Part) -> bool:
    """Whether a table that cannot be read is one of link ratios, which no method needs."""
    return (
        part.table.meaning in ("link", "factor") and len(part.table.rows) > 2 and part.table.keyed
    )


def _has_latest(part: Part) -> bool:
    return any(vector.meaning == "latest" for vector in part.vectors)


def _pick(sheet: Sheet, parts: list[Part], options: ReadOptions) -> Part:
    places = "; ".join(f"{n} for {name}" for n, name in enumerate(sheet.tables, 1))
    if (table := options.table) is not None:
        titles = [words_of(part.title) for part in parts]
        wanted = words_of(str(table))
        found = [n for n in range(len(parts)) if wanted == str(n + 1)]
        found = found or [n for n, title in enumerate(titles) if wanted == title]
        if not wanted.isdecimal():
            found = found or [n for n, title in enumerate(titles) if f" {wanted} " in f" {title} "]
        if len(found) != 1:
            raise DataError(f"`table` is {table!r}. Give the number of one of these: {places}.")
        return parts[found[0]]
    if len(parts) > 1 and (same := _same_amounts_twice(parts, options)):
        return same
    for part in parts:
        if part.fault:
            raise part.fault
    if len(parts) > 1:
        row = (data_rows(parts[1].table) or parts[1].table.rows or [parts[1].cells])[0]
        stop(
            first(row),
            f"Line {line_of(row)}, {quoted(row)}, is part of a second table of amounts. Set "
            f"`table` to the number of the one to read: {places}.",
        )
    return parts[0]


def _same_amounts_twice(parts: list[Part], options: ReadOptions) -> Part | None:
    """Of two titles that differ only in calling the amounts cumulative and incremental, ours."""
    kinds = [kind_of(part.table.title.partition(" by ")[0]) for part in parts]
    tops = [p.amounts and next(iter(p.amounts.cells[0]), None) for p in parts]
    alike = len({cell.text for cell in tops if cell}) == 1 and all(tops)
    if alike and sorted(map(str, kinds)) == ["cumulative", "incremental"]:
        return parts[kinds.index("cumulative" if options.cumulative else "incremental")]
    return None


def account_for_every_cell(sheet: Sheet, chosen: Part, ratios: bool) -> None:
    """Give the amounts and the lists their roles, and stop at any number that has none."""
    if chosen.amounts:
        mark(chosen.amounts.origins or [], "origin")
        mark(itertools.chain(*chosen.amounts.cells), "factor" if ratios else "amount")
    for vector in chosen.vectors:
        role = "factor" if vector.meaning in FACTORS else _ROLES.get(vector.meaning, vector.meaning)
        mark(vector.cells, "unused" if role in ("other", "ultimate") else role)
        mark(vector.origins or [], "origin")
        mark(vector.ages or [], "age")
        if role and vector.name.role in ("", "title"):
            vector.name.role = "heading"
    for row in sheet.rows:
        for cell in row:
            if not cell.role and not cell.is_blank:
                if cell.is_number or _is_figures(cell.text):
                    _stop_at_leftover(row, cell)
                cell.role = "title"
        text = " ".join(cell.text for cell in row if cell.role == "title" and cell.is_word)
        figure = re.search(r"\d\.\d|\d ?%|\w per ?cent\b|(?<!\d)(?!19|20)[1-9]\d\d", text)
        if row[0].is_prose and CHOICE.fullmatch(text):
            sheet.cautions.append("The lines lettered (A), (B) and so on are read as answers.")
        elif figure and _MATTERS.search(text) and not re.match(r"(?i)table|exhibit", text):
            advice = " For a tail factor, set `tail`." * bool(re.search("(?i)tail|further", text))
            sheet.cautions.append(f"Line {line_of(row)}, {quoted(row)}, is not used.{advice}")
        elif _INSTRUCTS.search(text) and _A_CHOICE.search(text):
            sheet.cautions.append(
                f"Line {line_of(row)}, {quoted(row)}, is not read. Choose the method and its "
                "settings to match it."
            )


def _is_figures(text: str) -> bool:
    """Whether a cell holds several numbers and no word."""
    return not re.search(r"[^\d\W]", text) and bool(re.search(r"\d\S* \D*\d", text))


def _stop_at_leftover(row: Row, cell: Cell) -> None:
    whole_row = not any(other.role for other in filled(row)) and cell is first(row)
    target = f"row {cell.line}" if whole_row else cell.address
    stop(
        cell,
        f"{cell.text} in cell {cell.address}, on the line {quoted(row)}, has no label that says "
        f'what it is. Label it, or say what it is: set `roles` to "{target}=age to age", or to '
        f"premium or another role. To leave it out, "
        + (f'set `roles` to "{target}=ignore".' if whole_row else f"{setting(cell, 'ignore')}."),
    )


def _holds_link_ratios(amounts: Amounts, table: Table) -> bool:
    """Whether a triangle's title or headings call it one of link ratios, and its numbers fit."""
    titled = {table.meaning, meaning_of(amounts.name)} & set(FACTORS)
    spans = [span_in(cell.text) for cell in amounts.columns or [Cell()]]
    if not titled and not all(spans):
        return False
    cells = [cell for row in amounts.cells[:50] for cell in row if cell and cell.is_number]
    values = np.array([read_ratio(cell.text) or 0 for cell in cells])
    if not titled and any("," in cell.text for cell in cells) and (values > 5).any():
        return False
    from_the_start = not titled and (0, 12) in spans
    fits = len(values) and 0.9 < np.median(values) < (20 if titled else 3) and (values % 1).any()
    return bool(fits) and not from_the_start
