"""The numbers in a named list, and the choice between two lists of a kind."""

import itertools
import math
import re

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.errors import listed
from course_lib.readers.cells.cell import Cell, Row, Sheet, filled, stop, texts
from course_lib.readers.labels.meanings import FACTORS, SHARES
from course_lib.readers.labels.origins import Origins, plain, read_origins
from course_lib.readers.number_formats import read_number, read_ratio
from course_lib.readers.roles.parts import Vector


def the_one(vectors: list[Vector], role: str) -> Vector | None:
    """The one vector of a kind. Among several, the user's choice, or the selected or earned one."""
    found = [vector for vector in vectors if vector.name.said] or vectors
    for word in ("select", "earned"):
        found = [vector for vector in found if word in vector.name.text.lower()] or found
    if len(found) > 1:
        names = listed(vector.title for vector in found)
        if len({vector.name.text for vector in found}) == 1:
            advice = f'Keep one, or set `roles` to "{found[0].name.address}={role}" for the first'
        else:
            advice = f"Choose one: for the first, {found[0].setting(role)}"
        stop(found[1].name, f"There are several of a kind: {names}. {advice}.")
    return found[0] if found else None


def in_order(vector: Vector, cells: Row, origins: Origins, labels: Row | None) -> Row:
    """The cells of a vector with origins, one for each of `origins`. `labels` are as typed."""
    own = vector.origins or []
    read = read_origins(texts(own), complete=False)
    if labels is None and len(own) == len(origins.labels) and own[0].line:
        return [cells[k] for k in read.order]
    by_label = {str(label): cells[k] for label, k in zip(read.labels, read.order, strict=True)}
    by_text = {plain(label.text): cell for label, cell in zip(own, cells, strict=True)}
    typed = [plain(labels[k].text) if labels else str(k) for k in origins.order]
    return [
        by_text.get(text) or by_label.get(str(label)) or Cell()
        for text, label in zip(typed, origins.labels, strict=True)
    ]


def for_origins(
    sheet: Sheet, vector: Vector, origins: Origins, labels: Row | None, decimal: str
) -> Array:
    """A number for each origin, oldest first, and NaN for none. One loss ratio serves for all."""
    count, cells = len(origins.labels), vector.cells
    if vector.origins:
        cells = in_order(vector, cells, origins, labels)
        if not filled(cells):
            stop(vector.name, f"{vector.title} is labelled with other origins than the amounts.")
        if spare := [cell for cell in filled(vector.cells) if cell not in cells]:
            pairs = zip(vector.origins, vector.cells, strict=True)
            others = listed(label.text for label, cell in pairs if cell in spare)
            sheet.cautions.append(
                f"{vector.title} for {others} is not used: no amounts go with it."
            )
            for cell in spare:
                cell.role = "unused"
    elif len(cells) == count:
        cells = [cells[k] for k in origins.order]
        if origins.order != sorted(origins.order) and vector.meaning != "latest":
            sheet.cautions.append(
                f"{vector.title} has no labels, so it is read in the order in which the origins "
                "are typed, which is not oldest first."
            )
    elif len(cells) == 1 and vector.meaning == "loss_ratio":
        cells = cells * count
    else:
        stop(vector.name, f"{vector.title} has {len(cells)} values for {count} origins.")
    names = [f"origin {label}" for label in origins.labels]
    return numbers_in(vector, cells, names, decimal, blanks=vector.meaning != "latest")


def numbers_in(
    vector: Vector, cells: Row, places: list[str], decimal: str, *, blanks: bool = False
) -> Array:
    """The cells' values. `places` say where each is, for a message."""
    is_ratio = vector.meaning in (*FACTORS, "loss_ratio")
    values = []
    for place, cell in zip(places, cells, strict=True):
        value = read_ratio(cell.text) if is_ratio else read_number(cell.text, decimal)
        if value is None and not (blanks and cell.is_blank):
            fault = "blank" if cell.is_blank else f"{cell.text[:60]!r}, not one number"
            stop(cell, f"{vector.title} for {place} is {fault}.")
        if not is_ratio and value is not None and "%" in cell.text:
            stop(cell, f"{vector.title} for {place} is {cell.text}, which is not an amount.")
        check_is_whole(cell, f"{vector.title} for {place}")
        values.append(math.nan if value is None else value)
    found = np.array(values)
    # Under a heading such as "Loss ratio (%)", 85 is 85%.
    in_percent = vector.meaning in ("loss_ratio", *SHARES) and (found > 5).any()
    return found / 100 if in_percent and "%" not in "".join(texts(cells)) else found


def check_is_whole(cell: Cell, name: str) -> None:
    """Stop at a cell such as 050, which is what is left of 1,050."""
    if cell.text[:1] == "0" and cell.text[1:2].isdigit() and len(cell.text.partition(".")[0]) == 3:
        stop(
            cell,
            f"{name} is {cell.text}, which looks like the end of a larger number. Take out the "
            "thousands separators, or set `delimiter`.",
        )


def check_commas(sheet: Sheet, cells: Row, digits: int) -> None:
    """Stop where no label shows whether 1,420 is one number or two. `digits` may lead it."""
    one_amount = re.compile(rf"\D?[1-9]\d{{0,{digits - 1}}},\d{{3}}(\.\d+)?")
    for a, b in itertools.pairwise(cells if sheet.has_bare_commas else []):
        if one_amount.fullmatch(pair := f"{a.text},{b.text}"):
            stop(
                a,
                f"{pair} on line {a.line} could be one amount or two. If the commas mark "
                "thousands, take them out. If they all part cells, set `delimiter` to comma.",
            )
