"""The development technique: the chain ladder on reported and paid claims, side by side."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import by_origin, is_list
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.markup import NOTHING, Html, notice
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate, Links, Selection, project
from course_lib.methods.steps.developed import CDF, require_alike, with_factors, with_latest

BASES = ("reported", "paid")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DevelopmentResult(ExhibitResult):
    """The reported and paid projections. It displays the factors, ultimates, IBNR and unpaid.

    Attributes
    ----------
    ultimates, ibnr, unpaid : DataFrame
        By origin, with a column for each projection: "reported" and "paid". In both, IBNR is the
        ultimate less reported claims, and unpaid is the ultimate less paid claims.
    reported, paid : ChainLadderResult or None
        Each triangle's own projection, with its pattern and cash flows.
    ultimate, reserve : Series
        Only where there is one projection. The reserve is its ultimate less the amounts that
        were developed: IBNR for reported claims, and unpaid for paid claims.
    exhibit : Exhibit
        The whole calculation, with columns such as paid_ratio, paid_factor and paid_cdf.
    method, warnings
        The technique's name, and what you should check.
    """

    bases: tuple[str, ...]
    reported: ChainLadderResult | None = None
    paid: ChainLadderResult | None = None

    @property
    def ultimates(self) -> pd.DataFrame:
        """Each projection's ultimates."""
        return self._side_by_side("ultimate", "")

    @property
    def ibnr(self) -> pd.DataFrame:
        """Each projection's ultimates, less reported claims."""
        return self._side_by_side("ibnr", "reported")

    @property
    def unpaid(self) -> pd.DataFrame:
        """Each projection's ultimates, less paid claims."""
        return self._side_by_side("unpaid", "paid")

    def _side_by_side(self, quantity: str, less: str) -> pd.DataFrame:
        names = {basis: _name(basis, quantity, self.bases) for basis in self.bases}
        if not {*names.values()} <= {*self.exhibit.columns}:
            raise DataError(f"That is the ultimate less {less} claims. Give those too.")
        return pd.DataFrame({basis: self.exhibit[name] for basis, name in names.items()})

    def render(self) -> Html:
        tables = (part.render() for part in self.exhibit.parts if not part.is_triangle)
        return sum(tables, sum(map(notice, self.warnings), NOTHING))


def development_technique(
    paid: Any = None,
    reported: Any = None,
    *,
    factors: Selection = None,
    tail: float | None = None,
    paid_factors: Selection = None,
    reported_factors: Selection = None,
    paid_tail: float | None = None,
    reported_tail: float | None = None,
    paid_cdf: Any = None,
    reported_cdf: Any = None,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> DevelopmentResult:
    """Develop reported claims, paid claims or both, and split what is unpaid into case and IBNR.

    Parameters
    ----------
    paid, reported : Triangle, Series, dict or list, optional
        A cumulative triangle, or the latest amounts by origin. Latest amounts with no CDFs are
        not developed, and serve to find the case outstanding, IBNR and unpaid claims.
    factors, tail : optional
        As in `chain_ladder`, where only one triangle is developed.
    paid_factors, reported_factors : list, dict or Pattern, optional
        Each triangle's own selected factors.
    paid_tail, reported_tail : float, optional
        Each triangle's own tail factor. By default it is 1.
    paid_cdf, reported_cdf : Series, dict or list, optional
        Each origin's factor to ultimate, in place of a triangle's factors and tail.
    average, exclude, latest, round_factors : optional
        As in `chain_ladder`, for both triangles.

    Returns
    -------
    DevelopmentResult
        With the `ultimates`, `ibnr` and `unpaid` of each projection, and the `exhibit`.

    Examples
    --------
    >>> paid = Triangle.from_cumulative([[40, 100], [50]], [2023, 2024])
    >>> result = development_technique(paid, paid.with_cumulative([[80, 100], [96]]))
    >>> result.ibnr.loc[2024].to_dict()
    {'reported': 24.0, 'paid': 29.0}
    >>> development_technique({2024: 50}, {2024: 96}, reported_cdf=1.25).unpaid.loc[2024].item()
    70.0
    """
    data = {b: x for b, x in zip(BASES, (reported, paid), strict=True) if x is not None}
    cdfs = {b: x for b, x in zip(BASES, (reported_cdf, paid_cdf), strict=True) if x is not None}
    own = {"reported": (reported_factors, reported_tail), "paid": (paid_factors, paid_tail)}
    triangles = {basis: x for basis, x in data.items() if isinstance(x, Triangle)}
    selections = _selections(data, cdfs, own, (factors, tail))
    bases = tuple(basis for basis in data if basis in cdfs or basis in selections)
    if triangles:
        require_alike(**triangles)
    amounts = _latest_amounts(data, cdfs)

    exhibit, notes, ladders = Exhibit("Development technique", ["start"]), list[str](), {}
    for basis in bases:
        noun, ultimate = f"{basis} claims", _name(basis, "ultimate", bases)
        title, origins = f"Projection of {noun}", amounts[basis].index
        look: dict[str, Any] = {"kind": "factor", "also": CDF}
        if basis in selections:
            triangle = triangles[basis]
            exhibit = exhibit.then("", triangle).given(basis, noun.capitalize(), triangle)
            pattern = {"average": average, "exclude": exclude, "latest": latest}
            pattern |= {"round_factors": round_factors, **selections[basis]}
            exhibit, estimate = with_factors(exhibit, basis, triangle, noun, **pattern)
            exhibit = _with_factor_slips(exhibit, basis).then(title, origins)
            exhibit = with_latest(exhibit, f"{basis}_latest", noun.capitalize(), basis, triangle)
            exhibit = with_latest(
                exhibit, f"{basis}_to_ultimate", "CDF", f"{basis}_cdf", triangle, **look
            )
            ladders[basis] = _ladder(basis, triangle, estimate)
            notes += (f"{noun.capitalize()}: {note}" for note in estimate.notes)
        else:
            cdf = _read_cdf(cdfs[basis], origins, basis, notes)
            exhibit = exhibit.then(title, origins)
            exhibit = exhibit.given(f"{basis}_latest", noun.capitalize(), amounts[basis])
            exhibit = exhibit.given(f"{basis}_to_ultimate", "CDF", cdf, **look)
        heading = f"Ultimate, from {basis}" if bases[1:] else "Ultimate claims"
        formula = f"{basis}_latest * {basis}_to_ultimate"
        exhibit = exhibit.computed(ultimate, heading, formula, also=(f"{basis} ultimate",))

    exhibit = _with_reserves(exhibit, amounts, bases)
    notes += _doubts(exhibit, amounts, bases)
    return DevelopmentResult(exhibit=exhibit, warnings=warn_of(notes), bases=bases, **ladders)


def _name(basis: str, quantity: str, bases: tuple[str, ...]) -> str:
    """A lone projection has the columns "ultimate" and "reserve", as any method does."""
    if bases[1:]:
        return f"{basis}_{quantity}"
    return (
        "reserve" if (basis, quantity) in (("reported", "ibnr"), ("paid", "unpaid")) else quantity
    )


def _with_reserves(
    exhibit: Exhibit, amounts: dict[str, pd.Series], bases: tuple[str, ...]
) -> Exhibit:
    """Case, IBNR and unpaid, for the origins that have all the amounts."""
    origins = tuple(min(amounts.values(), key=len).index)
    if bases[1:] or origins != exhibit.origins:
        exhibit = exhibit.then("IBNR and unpaid claims", origins)
    for basis in (basis for basis in amounts if basis not in bases):
        exhibit = exhibit.given(f"{basis}_latest", f"{basis.capitalize()} claims", amounts[basis])
    if len(amounts) == 2:
        also = ("case reserves", "case O/S")
        formula = "reported_latest - paid_latest"
        exhibit = exhibit.computed("case", "Case outstanding", formula, also=also)
    for quantity, word, less, other, advice in (
        ("ibnr", "IBNR", "reported", "paid", "Subtract reported claims, whatever was developed."),
        ("unpaid", "Unpaid", "paid", "reported", "Subtract paid claims: unpaid is case plus IBNR."),
    ):
        for basis in bases if less in amounts else ():
            name, ultimate = _name(basis, quantity, bases), _name(basis, "ultimate", bases)
            heading = f"{word}, from {basis}" if bases[1:] else word
            formula = f"{ultimate} - {less}_latest"
            exhibit = exhibit.computed(name, heading, formula, also=(f"{basis} {word}",))
            exhibit = exhibit.slip(f"ultimate for {word}", advice, **{name: ultimate})
            if other in amounts:
                slip = "unpaid for IBNR" if quantity == "ibnr" else "IBNR for unpaid"
                exhibit = exhibit.slip(slip, advice, **{name: f"{ultimate} - {other}_latest"})
    return exhibit


def _with_factor_slips(exhibit: Exhibit, basis: str) -> Exhibit:
    factor, cdf = f"{basis}_factor", f"{basis}_cdf"
    advice = "Multiply all the factors from that age on."
    exhibit = exhibit.slip("link ratio for CDF", advice, **{cdf: factor})
    no_tail = np.append(exhibit.values(factor)[:-1], 1)
    return exhibit.slip("tail left out", "Every CDF includes the tail factor.", **{factor: no_tail})


def _ladder(basis: str, triangle: Triangle, estimate: Estimate) -> ChainLadderResult:
    return ChainLadderResult(
        method=f"Development of {basis} claims",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=project(triangle, estimate.pattern),
        estimate=estimate,
        warnings=estimate.notes,
    )


def _selections(
    data: dict[str, Any], cdfs: dict[str, Any], own: dict[str, Any], shared: tuple[Any, Any]
) -> dict[str, dict[str, Any]]:
    """The factors and tail of each triangle that is developed. Nothing given goes unused."""
    developed = [b for b, x in data.items() if isinstance(x, Triangle) and b not in cdfs]
    for basis in BASES:
        if basis in cdfs and basis not in data:
            raise DataError(f"There are {basis} CDFs, but no {basis} claims. Give those too.")
        if basis not in developed and any(x is not None for x in own[basis]):
            raise DataError(
                f"The {basis} factors and tail need a {basis} triangle, with no CDFs. For latest "
                "amounts, give each origin's CDF, with any tail in it."
            )
    if not developed and not cdfs:
        raise DataError("Give a triangle of paid or reported claims, or latest amounts with CDFs.")
    if any(x is not None for x in shared) and len(developed) != 1:
        raise DataError(
            "Say whose these are, with paid_factors, reported_factors, paid_tail or reported_tail."
            if developed
            else "CDFs already run to ultimate. Leave out the factors and the tail."
        )
    found = {}
    for basis in developed:
        pairs = zip(("factors", "tail"), own[basis], shared, strict=True)
        given = [(name, x) for name, *both in pairs for x in both if x is not None]
        found[basis] = dict(given)
        if len(found[basis]) < len(given):
            raise DataError(f"The {basis} factors or tail are given twice. Keep one.")
    return found


def _latest_amounts(data: dict[str, Any], cdfs: dict[str, Any]) -> dict[str, pd.Series]:
    """Each by origin. One may have only some of the other's origins."""
    data = {basis: x.latest if isinstance(x, Triangle) else x for basis, x in data.items()}

    def labels(values: Any) -> list[Hashable]:
        return [*values.keys()] if isinstance(values, pd.Series | Mapping) else []

    first = next(iter(data.values()))
    usual = next(filter(None, map(labels, [*data.values(), *cdfs.values()])), None)
    usual = usual or [*range(len(first) if is_list(first) else 1)]
    amounts = {}
    for basis, values in data.items():
        if not is_list(values) and usual[1:]:
            raise DataError(
                f"There is one figure for {basis} claims, and {len(usual)} origins. Give it with "
                "its origin, or give one for each."
            )
        origins = labels(values) or usual
        amounts[basis] = pd.Series(by_origin(values, origins, f"{basis} amount"), origins)
    few, *many = sorted(([*map(str, x.index)] for x in amounts.values()), key=len)
    if many and not {*few} <= {*many[0]}:
        raise DataError(
            f"The reported claims have the origins {listed(amounts['reported'].index, 12)}, and "
            f"the paid have {listed(amounts['paid'].index, 12)}. Give both the same."
        )
    return amounts


def _read_cdf(values: Any, origins: pd.Index, basis: str, notes: list[str]) -> Any:
    if not is_list(values) and len(origins) > 1:
        raise DataError(f"There is one {basis} CDF, and {len(origins)} origins. Give one for each.")
    cdf = by_origin(values, [*origins], f"{basis} CDF", above=0)
    if cdf.min() < 0.8 or cdf[0] > max(cdf[-1], 1):
        notes.append(
            f"The {basis} CDFs are unusual. Check that they are factors, not shares, and that the "
            "youngest origin has the factor for the youngest age."
        )
    return cdf


def _doubts(exhibit: Exhibit, amounts: dict[str, pd.Series], bases: tuple[str, ...]) -> list[str]:
    notes = [
        f"Origin {listed(amounts[basis].index[zero])} has no {basis} claims, so no factor can "
        "give it an ultimate above 0. Use expected claims or Bornhuetter-Ferguson there."
        for basis in bases
        if (zero := amounts[basis] == 0).any()
    ]
    if "case" not in exhibit.columns:
        return notes
    case = exhibit["case"]
    if len(case) < max(map(len, amounts.values())):
        notes.append(
            f"Only origin {listed(case.index)} has both paid and reported claims, so the IBNR, "
            "the unpaid claims and their totals leave out the other origins."
        )
    if (case < 0).any():
        notes.append(
            f"Origin {listed(case.index[case < 0])} has paid more than is reported. Check that "
            "the two are the right way round, and both cumulative."
        )
    if "paid_cdf" in exhibit.columns and exhibit.values("paid_factor")[-1] == 1:
        oldest = exhibit["paid_to_ultimate"].rename(str)[str(case.index[0])]
        if oldest == 1 and case.iloc[0] > 0:
            notes.append(
                f"Origin {case.index[0]} still has case outstanding, but the paid projection has "
                "no tail, so it takes that origin as fully paid. Give a paid tail factor."
            )
    return notes
