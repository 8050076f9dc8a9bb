"""The numbers in the rows and columns beside a triangle."""

import numpy as np

from course_lib.core.arrays import Array, Integers
from course_lib.core.errors import DataError, listed
from course_lib.files.layouts.names import FACTORS
from course_lib.files.layouts.origins import Origins, read_origins
from course_lib.files.layouts.table import Vector, quoted
from course_lib.files.number_formats import is_blank, read_number, read_ratio


def only(vectors: list[Vector], *roles: str) -> Vector | None:
    """The one vector with these roles. Among several, the one called "selected" or "earned"."""
    found = [vector for vector in vectors if vector.role in roles]
    for word in ("select", "earned"):
        found = [vector for vector in found if word in vector.name.lower()] or found
    if len(found) > 1:
        raise DataError(f"There are several of a kind: {listed(v.name for v in found)}. Keep one.")
    return found[0] if found else None


def for_origins(vector: Vector, origins: Origins, decimal: str) -> Array:
    """A number for each origin, oldest first. One loss ratio serves for all."""
    count, cells = len(origins.labels), vector.cells
    if vector.origins:
        own = read_origins(vector.origins)
        given = {str(label): cells[k] for label, k in zip(own.labels, own.order, strict=True)}
        cells = [given.get(str(label), "") for label in origins.labels]
    elif len(cells) == count:
        cells = [cells[k] for k in origins.order]
    elif len(cells) != 1 or vector.role != "loss_ratio":
        raise DataError(f"{quoted([vector.name])} has {len(cells)} values for {count} origins.")
    filled = [cell for cell in cells if not is_blank(cell)]
    if vector.role == "loss_ratio" and len(filled) == 1 and not vector.origins:
        cells = filled * count
    names = [f"origin {label}" for label in origins.labels]
    return _numbers(vector, cells, names, decimal)


def _numbers(vector: Vector, cells: list[str], places: list[str], decimal: str) -> Array:
    ratio = vector.role in (*FACTORS, "loss_ratio")
    values = []
    for place, cell in zip(places, cells, strict=True):
        if (value := read_ratio(cell) if ratio else read_number(cell, decimal)) is None:
            fault = "blank" if is_blank(cell) else f"{cell[:60]!r}, not one number"
            raise DataError(f"{quoted([vector.name])} for {place} is {fault}.")
        values.append(value)
    numbers = np.array(values)
    # Under a heading such as "Loss ratio (%)", 85 is 85%.
    in_percent = vector.role in ("loss_ratio", "share") and numbers.max() > 5
    return numbers / 100 if in_percent and not any("%" in cell for cell in cells) else numbers


def read_factors(vectors: list[Vector], origins: Origins, ages: Integers) -> Array | None:
    """The factors from each period to the next, and on to ultimate. `ages` are by origin."""
    vector = only(vectors, "link") or only(vectors, "factor")
    if vector is None or vector.origins:
        vector = only(vectors, "to_ultimate") or only(vectors, "share") or vector
    tail = only(vectors, "tail")
    if vector is None and tail is None:
        return None
    if vector is None:
        raise DataError("A tail factor comes with no other factors.")
    if vector.origins and vector.role == "factor":
        raise DataError(
            f"{quoted([vector.name])} has a value for each origin, which could reach the next "
            'period or the ultimate. Head it "Age-to-age factor" or "Factor to ultimate".'
        )
    cells = _by_age(vector, origins, ages) if vector.origins else list(vector.cells)
    if vector.role in ("link", "factor") and is_blank(cells[-1]):
        cells.pop()  # The oldest origin has no step left.
    values = _numbers(vector, cells, [f"development {j}" for j in range(len(cells))], ".")
    if not len(values) or (values <= 0).any():
        raise DataError(f"{quoted([vector.name])} must hold numbers above zero.")
    if vector.role == "factor" and values.min() > 20:
        raise DataError(f"{quoted([vector.name])} looks like amounts, not factors.")
    if vector.role in ("to_ultimate", "share"):
        to_ultimate = 1 / values if vector.role == "share" else values
        return to_ultimate / np.append(to_ultimate[1:], 1)
    return np.append(values, _numbers(tail, tail.cells[:1], ["the tail"], ".") if tail else [])


def _by_age(vector: Vector, origins: Origins, ages: Integers) -> list[str]:
    own = read_origins(vector.origins or [])
    given = {str(label): vector.cells[k] for label, k in zip(own.labels, own.order, strict=True)}
    at_age = {
        age: given.get(str(label), "") for age, label in zip(ages, origins.labels, strict=True)
    }
    return [at_age.get(age, "") for age in range(ages.max() + 1)]
