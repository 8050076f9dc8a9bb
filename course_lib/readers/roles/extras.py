"""What comes with the amounts: premiums, loss ratios, priors, a tail, and the total paid."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle
from course_lib.readers.number_formats import CURRENCY, UNIT, read_number, read_ratio
from course_lib.readers.roles.by_origin import check_commas, for_origins, numbers_in, only
from course_lib.readers.roles.factors import read_tail
from course_lib.readers.roles.names import basis_of, words_of
from course_lib.readers.roles.origins import Origins
from course_lib.readers.roles.sheet import Row, Sheet, Vector, filled, mark, stop, texts

_FIELDS = {"premium": "premiums", "loss_ratio": "loss_ratios", "prior": "prior"}
_PURE = r"((expected|selected|a priori) )?pure premiums?"
_NOT_ALL_PAID = re.compile(r"count|number|\b(in|during|before)\b")


@dataclass
class Found:
    """The fields of `Inputs` so far, and the lists that have gone into them."""

    sheet: Sheet
    vectors: list[Vector]
    decimal: str
    basis: str | None = None
    """Whether the amounts are named as paid or as incurred."""
    unit: str = ""
    fields: dict[str, Any] = field(default_factory=dict)
    used: list[Vector] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    lone: dict[str, float] = field(default_factory=dict)

    def of(self, *meanings: str) -> list[Vector]:
        return [vector for vector in self.vectors if vector.meaning in meanings]

    def fail(self, kind: str, error: DataError, *meanings: str) -> None:
        """A fault in a premium or factor row does not stop the triangle from being used."""
        self.faults[kind] = str(error)
        are = "are" if kind == "factors" else "is"
        self.sheet.cautions.append(f"No {kind.replace('_', ' ')} {are} kept. {error}")
        for vector in self.of(*meanings):
            mark([cell for cell in vector.cells if cell.role != "problem"], "unused")
            self.used.append(vector)


def add_extras(found: Found, origins: Origins, labels: Row | None) -> None:
    """Keep each that the table gives. A fault in one is noted, and the amounts stand."""
    for kind in _FIELDS:
        try:
            _by_origin(found, kind, origins, labels)
        except DataError as error:
            found.fail(kind, error, kind)
    if "pattern" not in found.fields and "factors" not in found.faults:
        try:
            _tail_alone(found, origins, labels)
        except DataError as error:
            found.fail("tail", error, "tail")
    _paid_to_date(found)


def _tail_alone(found: Found, origins: Origins, labels: Row | None) -> None:
    """A tail with no other factor: as it is named, or from the oldest origin's ultimate."""
    known = [v for v in found.of("ultimate") if v.origins and len(filled(v.cells)) == 1]
    if vector := only(found.of("tail"), "tail"):
        tail = read_tail(vector)
    elif (vector := only(known, "ignore")) and len(origins.labels) > 1:
        ultimate = for_origins(found.sheet, vector, origins, labels, found.decimal)[0]
        if not ultimate > 0 < (latest := found.fields["triangle"].diagonal[0]):
            return
        tail = float(ultimate / latest)
    else:
        return
    found.lone["tail"], found.names["tail"] = tail, vector.title
    found.used.append(vector)
    mark(filled(vector.cells), "factor")
    found.sheet.notes.append(f"{vector.title} gives a tail factor of {tail:.6g}.")


def _paid_to_date(found: Found) -> None:
    """Beside incurred amounts, what has been paid in all turns an ultimate into what is unpaid."""
    others = [v for v in found.of("latest", "total") if v not in found.used]
    paid = [v for v in others if basis_of(v.name.text) == "paid"]
    paid = [v for v in paid if not _NOT_ALL_PAID.search(words_of(v.name.text))]
    values = [read_number(cell.text, found.decimal) for v in paid for cell in filled(v.cells)]
    whole = len(values) == found.fields["triangle"].shape[0] or (
        len(values) == 1
        and not paid[0].origins
        and bool(re.search("(?i)total|to date", paid[0].title))
    )
    if found.basis == "incurred" and len(paid) == 1 and whole and None not in values:
        found.lone["paid"], found.names["paid"] = sum(filter(None, values)), paid[0].title
        found.used.append(paid[0])
        mark(paid[0].cells, "total")


def _by_origin(found: Found, kind: str, origins: Origins, labels: Row | None) -> None:
    if not (vector := only(found.of(kind), kind.replace("_", " "))):
        return _per_exposure(found, origins, labels) if kind == "loss_ratio" else None
    triangle: Triangle = found.fields["triangle"]
    found.names[kind] = vector.title
    if not vector.origins and len(vector.cells) == 1 < len(origins.labels) and kind != "loss_ratio":
        found.lone[kind] = float(numbers_in(vector, vector.cells, ["one origin"], found.decimal)[0])
        found.used.append(vector)
        return
    if not vector.origins and kind != "loss_ratio":
        check_commas(found.sheet, vector.cells, 1)
    values = for_origins(found.sheet, vector, origins, labels, found.decimal)[: triangle.shape[0]]
    if kind != "loss_ratio":
        _check_unit(found, vector, np.nanmax(values, initial=0), triangle.diagonal.max())
    elif "%" not in vector.title and any((read_ratio(x) or 0) > 5 for x in texts(vector.cells)):
        found.sheet.cautions.append(f"{vector.title} is read as percentages.")
    found.fields[_FIELDS[kind]] = triangle.as_series(values, kind.replace("_", " "))
    found.used.append(vector)


def _per_exposure(found: Found, origins: Origins, labels: Row | None) -> None:
    """Pure premiums do for exposures what loss ratios do for premiums."""
    if "exposure" not in found.names.get("premium", "").lower() or "premiums" not in found.fields:
        return
    pure = [v for v in found.of("other") if re.fullmatch(_PURE, words_of(v.name.text))]
    if not (vector := only(pure, "ignore")):
        found.sheet.cautions.append(
            f"{found.names['premium']} stands for premium, so a loss ratio is the expected claims "
            "for each unit of it: 800% for 8."
        )
        return
    triangle = found.fields["triangle"]
    if not vector.origins and len(vector.cells) == 1:
        vector.cells *= len(origins.labels)
    values = for_origins(found.sheet, vector, origins, labels, found.decimal)[: triangle.shape[0]]
    found.fields["loss_ratios"] = triangle.as_series(values, "pure premium")
    found.names["loss_ratio"] = vector.title
    found.used.append(vector)
    mark(vector.cells, "loss ratio")


def _check_unit(found: Found, vector: Vector, size: float, claims: float) -> None:
    """Stop where the headings give different units, and doubt where one heading or the sizes do."""
    unit, is_money = unit_in(vector.name.text), "exposure" not in vector.name.text.lower()
    if unit and found.unit and unit != found.unit and is_money and not vector.name.said:
        stop(
            vector.name,
            f"{vector.title} is in {unit}, and the claims are in {found.unit}. Write both in one.",
        )
    unlike = is_money and claims > 0 and not 0.01 < size / claims < 100
    if unlike or unit not in ("", "units", found.unit):
        found.sheet.cautions.append(
            f"{vector.title} is used as it stands. Check that the claims are in the same unit."
        )


def unit_in(name: str) -> str:
    if re.search(r"(?i)million|[£$€(] ?mn?\b", name):
        return "millions"
    if UNIT.search(name) or re.search("(?i)thousand|000s", name):
        return "thousands"
    return "units" if re.search(rf"\((in )?{CURRENCY}\)", name) else ""
