"""The development technique: the chain ladder on reported and paid claims, side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_parts import Part
from course_lib.core.exhibit_result import ExhibitResult
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import ChainLadderResult, Estimate, Links, Selection, project
from course_lib.methods.steps.balances import BALANCES, with_balance, with_to_date
from course_lib.methods.steps.checks import require_alike
from course_lib.methods.steps.developed import with_cdf, with_factors, with_latest
from course_lib.methods.steps.paid_and_reported import latest_amounts, read_cdf, selections_of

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

    def shown_parts(self) -> list[Part]:
        return [part for part in self.exhibit.parts if not part.is_triangle]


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
    selections = selections_of(data, cdfs, own, (factors, tail))
    bases = tuple(basis for basis in data if basis in cdfs or basis in selections)
    if triangles:
        require_alike(**triangles)
    amounts = latest_amounts(data, cdfs)

    exhibit, notes, ladders = Exhibit("Development technique", ["start"]), list[str](), {}
    for basis in bases:
        noun, ultimate = f"{basis} claims", _name(basis, "ultimate", bases)
        title, origins = f"Projection of {noun}", amounts[basis].index
        if basis in selections:
            triangle = triangles[basis]
            exhibit = exhibit.then("", triangle).given(basis, noun.capitalize(), triangle)
            pattern = {"average": average, "exclude": exclude, "latest": latest}
            pattern |= {"round_factors": round_factors, **selections[basis]}
            exhibit, estimate = with_factors(exhibit, basis, triangle, noun, **pattern)
            exhibit = _with_factor_slips(exhibit, basis).then(title, origins)
            exhibit = with_latest(exhibit, f"{basis}_latest", noun.capitalize(), basis, triangle)
            exhibit = with_cdf(exhibit, f"{basis}_to_ultimate", "CDF", f"{basis}_cdf", triangle)
            ladders[basis] = _ladder(basis, triangle, estimate)
            notes += (f"{noun.capitalize()}: {note}" for note in estimate.notes)
        else:
            cdf = read_cdf(cdfs[basis], origins, basis, notes)
            exhibit = with_to_date(exhibit.then(title, origins), basis, amounts[basis])
            exhibit = with_cdf(exhibit, f"{basis}_to_ultimate", "CDF", cdf)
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
        exhibit = with_to_date(exhibit, basis, amounts[basis])
    if len(amounts) == 2:
        also = ("case reserves", "case O/S")
        formula = "reported_latest - paid_latest"
        exhibit = exhibit.computed("case", "Case outstanding", formula, also=also)
    for less in amounts:
        for basis in bases:
            word, ultimate = BALANCES[less], _name(basis, "ultimate", bases)
            name = _name(basis, word.lower(), bases)
            heading = f"{word}, from {basis}" if bases[1:] else word
            exhibit = with_balance(exhibit, less, name, heading, ultimate, basis)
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
