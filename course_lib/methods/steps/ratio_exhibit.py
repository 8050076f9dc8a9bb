"""The exhibit that recoveries and allocated expenses share, a table at a time."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from course_lib.core.arrays import number
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Selection
from course_lib.methods.steps.checks import one_of, require_alike, require_share
from course_lib.methods.steps.columns import every_year, some_years, years_of
from course_lib.methods.steps.developed import with_cdf, with_factors, with_latest
from course_lib.methods.steps.ratio_increments import with_rises

APPROACHES = ("multiplicative", "additive", "direct")


class Subject(NamedTuple):
    """What is developed, in the words of its exhibit."""

    title: str
    noun: str
    to_date: str
    to_come: str
    most: float
    """A ratio to claims above this is taken for a mistake."""


@dataclass(frozen=True)
class Development:
    """How the amounts, or their ratios, are taken to ultimate."""

    approach: str
    factors: Selection
    tail: float
    to_ultimate: Any
    increments: Any
    ratio_average: str
    options: dict[str, Any]

    def __post_init__(self) -> None:
        one_of(self.approach, APPROACHES, "The approach")
        by_age = self.factors is not None or self.tail != 1
        if self.approach == "additive" and (by_age or self.to_ultimate is not None):
            raise DataError(
                "The additive approach has no factors. Give selected `increments`, with one more "
                "at the end for a tail."
            )
        if self.approach != "additive" and self.increments is not None:
            raise DataError("Increments belong to the additive approach. Choose that one.")
        if by_age and self.to_ultimate is not None:
            raise DataError("Factors to ultimate include every other factor. Give only one kind.")


def ratio_exhibit(
    subject: Subject,
    how: Development,
    amounts: Any,
    paid: Any,
    ultimate: Any,
    ratios: Any,
    selected: Any,
    paid_factors: Any,
) -> tuple[Exhibit, list[str]]:
    """The columns "amount", "paid" and "ratio" are triangles, or latest figures, as they came."""
    notes: list[str] = []
    heading = f"{subject.to_date} {subject.noun}"
    data = {"amount": amounts, "paid": paid, "ratio": ratios}
    if how.approach == "direct" and (amounts is None or selected is not None):
        raise DataError(f"Direct development needs the {heading}, and takes no selected ratios.")
    if how.approach == "direct":
        data = {"amount": amounts}
    elif ratios is None and (amounts is None or paid is None):
        raise DataError(
            f"A ratio approach needs {heading} and paid claims, or else their ratios. "
            "With no claims, choose the direct approach."
        )
    data = {name: values for name, values in data.items() if values is not None}
    headings = {"amount": heading, "paid": "Paid claims", "ratio": "Ratio to paid claims"}
    triangles = {name: values for name, values in data.items() if isinstance(values, Triangle)}
    years = years_of(*triangles.values(), *data.values(), ultimate)
    exhibit = Exhibit(f"{subject.title}, {how.approach}", years)
    shape = next(iter(triangles.values()), None)
    if shape:
        require_alike(**{headings[name]: values for name, values in triangles.items()})
    if shape and "ratio" not in data and len(triangles) < len(data):
        data, shape = {n: every_year(v, years, headings[n]) for n, v in data.items()}, None
    # Beside a triangle of ratios, latest amounts are needed only for the origins that are wanted.
    is_late = "ratio" in triangles and ultimate is not None
    late = {name: data.pop(name) for name in [*data] if is_late and name not in triangles}
    for name, values in data.items():
        kind = "share" if name == "ratio" else "amount"
        if isinstance(values, Triangle):
            exhibit = exhibit.then("", values).given(name, headings[name], values, kind=kind)
        else:
            exhibit = exhibit.then("To date", years) if shape else exhibit
            values = every_year(values, years, headings[name])
            exhibit = exhibit.given(name, headings[name], values, kind=kind)

    if how.approach == "direct":
        title = f"{subject.title} by direct development"
        options = {"factors": how.factors, "tail": how.tail, **how.options}
        exhibit = _factors(exhibit, "amount", shape, heading, how.to_ultimate, options, notes)
        exhibit = _to_ultimate(exhibit.then(title, years), "amount", shape, how.to_ultimate, notes)
        formula = f"{_latest(exhibit, 'amount')} * amount_to_ultimate"
    else:
        exhibit = _ultimate_ratios(exhibit, subject, how, shape, years, notes)
        exhibit = _selection(exhibit, subject, selected, years, notes)
        title = f"{subject.title} by the {how.approach} ratio approach"
        exhibit = _claims(exhibit, title, shape, ultimate, paid_factors, how.options, notes)
        for name, values in late.items():
            by_year = dict(zip(years, some_years(values, years, headings[name]), strict=True))
            values = every_year(by_year, exhibit.origins, headings[name], spare=True)
            exhibit = exhibit.given(name, headings[name], values)
        formula = "selected * claims"
    exhibit = exhibit.computed("ultimate", f"Ultimate {subject.noun}", formula)
    return _reserve(exhibit, subject, shape, notes), notes


def _latest(exhibit: Exhibit, name: str) -> str:
    """The name of the column by origin that has the latest figures of `name`."""
    return name if exhibit.columns[name].rows.cells is None else f"{name}_latest"


def _diagonal(exhibit: Exhibit, name: str, shape: Triangle | None) -> Exhibit:
    """See that the column `_latest(name)` is there."""
    if shape is None or _latest(exhibit, name) in exhibit.columns:
        return exhibit
    column = exhibit.columns[name]
    heading = f"{column.heading} to date" if column.kind == "amount" else "Latest ratio"
    also = (column.heading,)
    return with_latest(exhibit, f"{name}_latest", heading, name, shape, kind=column.kind, also=also)


def _factors(
    exhibit: Exhibit,
    name: str,
    shape: Triangle | None,
    noun: str,
    to_ultimate: Any,
    options: dict[str, Any],
    notes: list[str],
) -> Exhibit:
    """The link ratios and factors of a triangle, unless its factors to ultimate are given."""
    if to_ultimate is not None:
        return exhibit
    if shape is None or exhibit.columns[name].rows.cells is None:
        raise DataError(f"To develop {noun}, give a triangle, or each year's factor to ultimate.")
    exhibit, estimate = with_factors(exhibit, name, shape, noun, **options)
    notes += (f"In {noun}: {note}" for note in estimate.notes)
    return exhibit


def _to_ultimate(
    exhibit: Exhibit, name: str, shape: Triangle | None, given: Any, notes: list[str]
) -> Exhibit:
    """To a table by origin, add the latest figures of `name` and NAME_to_ultimate."""
    exhibit, years = _diagonal(exhibit, name, shape), exhibit.origins
    column, heading = f"{name}_to_ultimate", "Factor to ultimate"
    if given is None:
        assert shape
        exhibit = with_cdf(exhibit, column, heading, f"{name}_cdf", shape)
    else:
        given = every_year(given, years, "the factors to ultimate")
        given = [number(x, "A factor to ultimate", above=0) for x in given]
        exhibit = with_cdf(exhibit, column, heading, given)
    stuck = (exhibit.values(_latest(exhibit, name)) == 0) & (exhibit.values(column) != 1)
    if stuck.any():
        notes.append(
            f"{exhibit.columns[name].heading} stands at 0 for {listed(compress(years, stuck))}, "
            "and no factor can move it. Consider the additive approach, or a selected ratio."
        )
    advice = "Multiply by the factor to ultimate, which is the product of all the later factors."
    return exhibit.slip("not developed", advice, **{column: np.ones(len(years))})


def _ultimate_ratios(
    exhibit: Exhibit,
    subject: Subject,
    how: Development,
    shape: Triangle | None,
    years: tuple[Hashable, ...],
    notes: list[str],
) -> Exhibit:
    """The ratios to paid claims, and then a table by origin that ends in "developed"."""
    if "ratio" not in exhibit.columns:
        paid = exhibit.columns["paid"]
        for row in np.flatnonzero(paid.values <= 0)[:1]:
            raise DataError(
                f"Paid claims are {paid.values[row]:g} for {paid.rows.named(row)}, so there is no "
                "ratio to them. Choose the direct approach."
            )
        exhibit = exhibit.computed("ratio", "Ratio to paid claims", "amount / paid", kind="share")
    ratio = exhibit.columns["ratio"]
    for row in np.flatnonzero((ratio.values < 0) | (ratio.values > subject.most))[:1]:
        said = f"The ratio to paid claims is {ratio.values[row]:.4g} for {ratio.rows.named(row)}."
        if ratio.values[row] < 0:
            raise DataError(f"{said} Give {subject.noun} as positive amounts.")
        if not ratio.is_worked or np.median(ratio.values) > subject.most:
            raise DataError(f"{said} Write 5% as 0.05, and check the amounts' order and units.")
        notes.append(f"{said} Check that cell.")

    if how.approach == "additive":
        if shape is None or ratio.rows.cells is None:
            raise DataError("The additive approach needs triangles, and not just latest figures.")
        exhibit = with_rises(
            exhibit, shape, how.increments, how.ratio_average, how.options["latest"]
        )
        exhibit = _diagonal(exhibit.then("Ultimate ratios", years), "ratio", shape)
        exhibit = with_latest(exhibit, "to_add", "Rise to ultimate", "rise", shape, kind="share")
        formula = "ratio_latest + to_add"
        wrong = "ratio_latest * (1 + to_add)"
        slip = ("increment used as a factor", "Add the rise to the ratio. Do not multiply.", wrong)
    else:
        options = how.options | {"average": how.ratio_average}
        options |= {"factors": how.factors, "tail": how.tail}
        exhibit = _factors(exhibit, "ratio", shape, "the ratios", how.to_ultimate, options, notes)
        exhibit = exhibit.then("Ultimate ratios", years)
        exhibit = _to_ultimate(exhibit, "ratio", shape, how.to_ultimate, notes)
        wrong = _latest(exhibit, "ratio")
        formula = f"{wrong} * ratio_to_ultimate"
        slip = ("ratio not developed", "The latest ratio is immature. Develop it first.", wrong)
    also = ("ultimate ratio", "projected ratio")
    exhibit = exhibit.computed("developed", "Developed ratio", formula, kind="share", also=also)
    return exhibit.slip(*slip[:2], developed=slip[2])


def _selection(
    exhibit: Exhibit, subject: Subject, selected: Any, years: tuple[Hashable, ...], notes: list[str]
) -> Exhibit:
    """The column "selected": the developed ratio, wherever no other is given."""
    chosen = some_years({} if selected is None else selected, years, "the selected ratios")
    require_share(chosen, "A selected ratio", subject.most)
    *older, newest = exhibit.values("developed")
    if older[1:] and np.isnan(chosen[-1]) and not 0.9 * min(older) <= newest <= 1.1 * max(older):
        notes.append(
            f"The developed ratio of {years[-1]}, {newest:.4f}, is well outside the older years' "
            f"{min(older):.4f} to {max(older):.4f}. It is used, but you may want to select another."
        )
    return exhibit.taken(
        "selected",
        "Selected ratio",
        "developed",
        ", as no other is selected" if np.isnan(chosen).all() else ", unless another is selected",
        only=np.isnan(chosen),
        otherwise=np.nan_to_num(chosen),
        kind="share",
        also=("selected ultimate ratio",),
    )


def _claims(
    exhibit: Exhibit,
    title: str,
    shape: Triangle | None,
    ultimate: Any,
    paid_factors: Any,
    options: dict[str, Any],
    notes: list[str],
) -> Exhibit:
    """Open the last table with the ultimate "claims", for the origins that have them."""
    years, has_paid = exhibit.origins, "paid" in exhibit.columns
    if ultimate is not None:
        claims = some_years(ultimate, years, "the ultimate claims", spare=True)
        if not (wanted := ~np.isnan(claims)).any():
            raise DataError("The ultimate claims are all blank. Give them for at least one year.")
        exhibit = _diagonal(exhibit, "paid", shape) if has_paid else exhibit
        if has_paid and (low := claims < 0.99 * exhibit.values(_latest(exhibit, "paid"))).any():
            notes.append(
                f"Ultimate claims are below paid claims for {listed(compress(years, low))}. "
                "Check that both are in the same units, and gross of recoveries."
            )
        exhibit = exhibit.then(title, compress(years, wanted))
        return exhibit.given("claims", "Ultimate claims", claims[wanted])
    if not has_paid:
        raise DataError(
            "The ratios multiply ultimate claims. Give those, or paid claims to develop."
        )
    by_origin = None if isinstance(paid_factors, Pattern) else paid_factors
    options = options | {"factors": paid_factors}
    exhibit = _factors(exhibit, "paid", shape, "paid claims", by_origin, options, notes)
    exhibit = exhibit.then("Ultimate claims: none are given, so paid claims are developed", years)
    exhibit = _to_ultimate(exhibit, "paid", shape, by_origin, notes)
    formula = f"{_latest(exhibit, 'paid')} * paid_to_ultimate"
    return exhibit.computed("claims", "Ultimate claims, from paid", formula).then(title, years)


def _reserve(
    exhibit: Exhibit, subject: Subject, shape: Triangle | None, notes: list[str]
) -> Exhibit:
    """End the last table with what is still to come, if the amount to date is known."""
    if "paid" in exhibit.columns:
        advice = "The ultimate ratio multiplies ultimate claims, and not paid claims."
        wrong = f"selected * {_latest(exhibit, 'paid')}"
        exhibit = exhibit.slip("ratio applied to paid claims", advice, ultimate=wrong)
    if "amount" not in exhibit.columns and "paid" in exhibit.columns:
        formula = f"{_latest(exhibit, 'ratio')} * {_latest(exhibit, 'paid')}"
        exhibit = exhibit.computed("amount", f"{subject.to_date} {subject.noun}", formula)
    if "amount" not in exhibit.columns:
        return exhibit
    exhibit = _diagonal(exhibit, "amount", shape)
    exhibit = exhibit.computed(
        "reserve",
        f"{subject.to_come} {subject.noun}",
        f"ultimate - {_latest(exhibit, 'amount')}",
        also=(subject.to_come, "reserve", f"{subject.noun} {subject.to_come}"),
    )
    if (below := exhibit.values("reserve") < -0.01 * exhibit.values("ultimate")).any():
        notes.append(
            f"The ultimate {subject.noun} of {listed(compress(exhibit.origins, below))} is below "
            f"what has been {subject.to_date.lower()}. Check the factors and the selections."
        )
    advice = f"That is the ultimate. Take off what has been {subject.to_date.lower()}."
    return exhibit.slip("nothing taken off", advice, reserve="ultimate")
