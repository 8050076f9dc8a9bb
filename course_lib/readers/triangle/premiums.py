"""What comes with the amounts: premiums, loss ratios, priors, a tail, and the total paid."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle
from course_lib.readers.cells.cell import Row, Sheet, filled, mark, stop, texts
from course_lib.readers.labels.meanings import basis_of, words_of
from course_lib.readers.labels.origins import Origins
from course_lib.readers.number_formats import CURRENCY, UNIT, read_number, read_ratio
from course_lib.readers.roles.parts import Vector
from course_lib.readers.triangle.factors import read_tail
from course_lib.readers.triangle.list_values import check_commas, for_origins, numbers_in, the_one

_FIELDS = {"premium": "premiums", "loss_ratio": "loss_ratios", "prior": "prior"}
_PURE = r"((expected|selected|a priori) )?pure premiums?"
_NOT_ALL_PAID = re.compile(r"count|number|\b(in|during|before)\b")


@dataclass
class Draft:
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


def add_premiums_and_tail(draft: Draft, origins: Origins, labels: Row | None) -> None:
    """Keep each that the table gives. A fault in one is noted, and the amounts stand."""
    for kind in _FIELDS:
        try:
            _by_origin(draft, kind, origins, labels)
        except DataError as error:
            draft.fail(kind, error, kind)
    if "pattern" not in draft.fields and "factors" not in draft.faults:
        try:
            _tail_alone(draft, origins, labels)
        except DataError as error:
            draft.fail("tail", error, "tail")
    _paid_to_date(draft)


def _tail_alone(draft: Draft, origins: Origins, labels: Row | None) -> None:
    """A tail with no other factor: as it is named, or from the oldest origin's ultimate."""
    known = [v for v in draft.of("ultimate") if v.origins and len(filled(v.cells)) == 1]
    if vector := the_one(draft.of("tail"), "tail"):
        tail = read_tail(vector)
    elif (vector := the_one(known, "ignore")) and len(origins.labels) > 1:
        ultimate = for_origins(draft.sheet, vector, origins, labels, draft.decimal)[0]
        if not ultimate > 0 < (latest := draft.fields["triangle"].diagonal[0]):
            return
        tail = float(ultimate / latest)
    else:
        return
    draft.lone["tail"], draft.names["tail"] = tail, vector.title
    draft.used.append(vector)
    mark(filled(vector.cells), "factor")
    draft.sheet.notes.append(f"{vector.title} gives a tail factor of {tail:.6g}.")


def _paid_to_date(draft: Draft) -> None:
    """Beside incurred amounts, what has been paid in all turns an ultimate into what is unpaid."""
    others = [v for v in draft.of("latest", "total") if v not in draft.used]
    paid = [v for v in others if basis_of(v.name.text) == "paid"]
    paid = [v for v in paid if not _NOT_ALL_PAID.search(words_of(v.name.text))]
    values = [read_number(cell.text, draft.decimal) for v in paid for cell in filled(v.cells)]
    whole = len(values) == draft.fields["triangle"].shape[0] or (
        len(values) == 1
        and not paid[0].origins
        and bool(re.search("(?i)total|to date", paid[0].title))
    )
    if draft.basis == "incurred" and len(paid) == 1 and whole and None not in values:
        draft.lone["paid"], draft.names["paid"] = sum(filter(None, values)), paid[0].title
        draft.used.append(paid[0])
        mark(paid[0].cells, "total")


def _by_origin(draft: Draft, kind: str, origins: Origins, labels: Row | None) -> None:
    if not (vector := the_one(draft.of(kind), kind.replace("_", " "))):
        return _per_exposure(draft, origins, labels) if kind == "loss_ratio" else None
    triangle: Triangle = draft.fields["triangle"]
    draft.names[kind] = vector.title
    if not vector.origins and len(vector.cells) == 1 < len(origins.labels) and kind != "loss_ratio":
        draft.lone[kind] = float(numbers_in(vector, vector.cells, ["one origin"], draft.decimal)[0])
        draft.used.append(vector)
        return
    if not vector.origins and kind != "loss_ratio":
        check_commas(draft.sheet, vector.cells, 1)
    values = for_origins(draft.sheet, vector, origins, labels, draft.decimal)[: triangle.shape[0]]
    if kind != "loss_ratio":
        _check_unit(draft, vector, np.nanmax(values, initial=0), triangle.diagonal.max())
    elif "%" not in vector.title and any((read_ratio(x) or 0) > 5 for x in texts(vector.cells)):
        draft.sheet.cautions.append(f"{vector.title} is read as percentages.")
    draft.fields[_FIELDS[kind]] = triangle.as_series(values, kind.replace("_", " "))
    draft.used.append(vector)


def _per_exposure(draft: Draft, origins: Origins, labels: Row | None) -> None:
    """Pure premiums do for exposures what loss ratios do for premiums."""
    if "exposure" not in draft.names.get("premium", "").lower() or "premiums" not in draft.fields:
        return
    pure = [v for v in draft.of("other") if re.fullmatch(_PURE, words_of(v.name.text))]
    if not (vector := the_one(pure, "ignore")):
        draft.sheet.cautions.append(
            f"{draft.names['premium']} stands for premium, so a loss ratio is the expected claims "
            "for each unit of it: 800% for 8."
        )
        return
    triangle = draft.fields["triangle"]
    if not vector.origins and len(vector.cells) == 1:
        vector.cells *= len(origins.labels)
    values = for_origins(draft.sheet, vector, origins, labels, draft.decimal)[: triangle.shape[0]]
    draft.fields["loss_ratios"] = triangle.as_series(values, "pure premium")
    draft.names["loss_ratio"] = vector.title
    draft.used.append(vector)
    mark(vector.cells, "loss ratio")


def _check_unit(draft: Draft, vector: Vector, size: float, claims: float) -> None:
    """Stop where the headings give different units, and doubt where one heading or the sizes do."""
    unit, is_money = unit_in(vector.name.text), "exposure" not in vector.name.text.lower()
    if unit and draft.unit and unit != draft.unit and is_money and not vector.name.said:
        stop(
            vector.name,
            f"{vector.title} is in {unit}, and the claims are in {draft.unit}. Write both in one.",
        )
    unlike = is_money and claims > 0 and not 0.01 < size / claims < 100
    if unlike or unit not in ("", "units", draft.unit):
        draft.sheet.cautions.append(
            f"{vector.title} is used as it stands. Check that the claims are in the same unit."
        )


def unit_in(name: str) -> str:
    if re.search(r"(?i)million|[£$€(] ?mn?\b", name):
        return "millions"
    if UNIT.search(name) or re.search("(?i)thousand|000s", name):
        return "thousands"
    return "units" if re.search(rf"\((in )?{CURRENCY}\)", name) else ""
