"""Berquist and Sherman (1977): restate the past as claims are handled today, then develop it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array
from course_lib.core.errors import DataError, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.exhibit_result import TechniqueResult
from course_lib.core.markup import Html, suitable_decimals, table
from course_lib.core.triangle import Triangle
from course_lib.methods.chain_ladder import Links, Selection, project, with_past
from course_lib.methods.steps.balances import BALANCES, with_balance
from course_lib.methods.steps.checks import require_counts
from course_lib.methods.steps.developed import with_cdf, with_factors, with_latest
from course_lib.methods.steps.restated import in_common, today
from course_lib.methods.steps.restated_case import with_case
from course_lib.methods.steps.restated_paid import with_settlement


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BerquistShermanResult(TechniqueResult):
    """A triangle restated as claims are handled today, and the chain ladder on it.

    Attributes
    ----------
    adjusted : Triangle
        The restated triangle that is developed: paid claims for the settlement adjustment alone,
        and otherwise reported claims. Its latest diagonal is the actual one.
    reserve, ultimate : Series
        By origin. The reserve is the ultimate less the latest amount, so on reported claims it is
        the IBNR, and `cash_flows` is then when that will be reported.
    unpaid : Series
        By origin, the ultimate less the paid claims.
    total_reserve : float
        The sum of the reserves.
    exhibit : Exhibit
        Every step. Its triangles include "average_case", "adjusted_average", "adjusted_reported",
        "disposal", "adjusted_closed", "adjusted_open" and "adjusted_paid", where they are used.
    triangle : Triangle
        The actual claims, before the adjustment.
    pattern : Pattern
        The development pattern of the adjusted triangle.
    method, cash_flows, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    adjusted: Triangle

    @property
    def unpaid(self) -> pd.Series:
        """By origin, the ultimate less the paid claims."""
        return (self.ultimate - self.exhibit.values("paid_latest")).rename("unpaid")

    def below_table(self) -> Html:
        basis = "reported" if "adjusted_reported" in self.exhibit.columns else "paid"
        cells, places = self.exhibit[f"adjusted_{basis}"], suitable_decimals(self.adjusted.values)
        return table(cells, places, caption=f"Adjusted {basis} claims")


def berquist_sherman_case(
    paid: Triangle,
    reported: Triangle,
    open_counts: Triangle,
    trend: float,
    *,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> BerquistShermanResult:
    """Restate reported claims at today's strength of case estimates, and develop them.

    Each age's average case outstanding is taken from the latest diagonal, and divided by
    1 + trend for each year up its column. Adjusted reported = paid + that × open count.

    Parameters
    ----------
    paid, reported : Triangle
        Cumulative paid claims, and reported (incurred) claims: paid plus case outstanding.
    open_counts : Triangle
        The number of claims open at each age.
    trend : float
        The yearly growth in the cost of a claim, such as 0.05.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development of the adjusted triangle, as in `chain_ladder`.

    Returns
    -------
    BerquistShermanResult
        With the `adjusted` reported claims, `ultimate`, `unpaid`, and the IBNR as `reserve`.

    Examples
    --------
    >>> rows = [[40, 150], [44]], [[90, 180], [154]], [[10, 3], [10]]
    >>> result = berquist_sherman_case(*map(Triangle.from_cumulative, rows), trend=0.1)
    >>> result.adjusted.cumulative[0].round().tolist(), result.ultimate.round().tolist()
    ([140.0, 154.0], [180.0, 198.0])
    """
    data = {"paid": paid, "reported": reported, "open_counts": open_counts}
    (paid, reported, open_counts), unused = in_common(**data)
    exhibit = _start("case outstanding", paid, reported=reported, open_counts=open_counts)
    exhibit, notes = with_case(exhibit, paid, trend)
    pattern = _options(factors, tail, average, exclude, latest, round_factors)
    result = _developed(exhibit, reported, "reported", unused + notes, pattern)
    warn_of(result.warnings)
    return result


def berquist_sherman_settlement(
    paid: Triangle,
    closed: Triangle,
    ultimate_counts: Any,
    *,
    interpolation: str = "exponential",
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> BerquistShermanResult:
    """Restate paid claims at today's speed of settlement, and develop them.

    A disposal rate is closed count / ultimate count. Each origin is given the latest diagonal's
    rates, and what it had paid by those counts is read off its own (closed, paid) points.

    Parameters
    ----------
    paid, closed : Triangle
        Cumulative paid claims, and cumulative numbers of claims closed.
    ultimate_counts : list, Series, dict or Triangle
        Each origin's final number of claims, or reported counts for the chain ladder to develop.
    interpolation : {"exponential", "linear"}, default "exponential"
        The curve between two points. Outside a row's points the nearest curve is extended, except
        that a line below the first point starts from (0, 0).
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development of the adjusted triangle, as in `chain_ladder`.

    Returns
    -------
    BerquistShermanResult
        With the `adjusted` paid claims, `ultimate`, and the unpaid claims as `reserve`.

    Examples
    --------
    >>> paid, closed = map(Triangle.from_cumulative, ([[100, 400], [250]], [[40, 100], [70]]))
    >>> result = berquist_sherman_settlement(paid, closed, [100, 100], interpolation="linear")
    >>> result.adjusted.cumulative[0].tolist(), result.total_reserve
    ([250.0, 250.0], 150.0)
    """
    pattern = _options(factors, tail, average, exclude, latest, round_factors)
    result = for_settlement(paid, closed, ultimate_counts, interpolation, pattern)
    warn_of(result.warnings)
    return result


def berquist_sherman(
    paid: Triangle,
    reported: Triangle,
    closed: Triangle,
    reported_counts: Triangle,
    trend: float,
    *,
    ultimate_counts: Any = None,
    interpolation: str = "exponential",
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    latest: int | None = None,
    round_factors: int | None = None,
) -> BerquistShermanResult:
    """Restate reported claims for both the speed of settlement and the strength of case estimates.

    Adjusted reported = adjusted paid + adjusted average case × (reported count − adjusted closed
    count), with the adjustments of `berquist_sherman_settlement` and `berquist_sherman_case`.

    Parameters
    ----------
    paid, reported : Triangle
        Cumulative paid claims, and reported (incurred) claims: paid plus case outstanding.
    closed, reported_counts : Triangle
        Cumulative numbers of claims closed, and reported.
    trend : float
        The yearly growth in the cost of a claim, such as 0.05.
    ultimate_counts : list, Series or dict, optional
        Each origin's final number of claims. By default, the chain ladder's on `reported_counts`.
    interpolation : {"exponential", "linear"}, default "exponential"
        As in `berquist_sherman_settlement`.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development of the adjusted triangle, as in `chain_ladder`.

    Returns
    -------
    BerquistShermanResult
        With the `adjusted` reported claims, `ultimate`, `unpaid`, and the IBNR as `reserve`.

    Examples
    --------
    >>> rows = [[100, 400], [250]], [[280, 400], [400]], [[40, 100], [70]], [[100, 100], [100]]
    >>> triangles = map(Triangle.from_cumulative, rows)
    >>> result = berquist_sherman(*triangles, trend=0, interpolation="linear")
    >>> result.adjusted.cumulative[0].round().tolist(), result.unpaid.round().tolist()
    ([400.0, 400.0], [0.0, 150.0])
    """
    pattern = _options(factors, tail, average, exclude, latest, round_factors)
    data = paid, reported, closed, reported_counts
    result = for_both(*data, trend, ultimate_counts, interpolation, pattern)
    warn_of(result.warnings)
    return result


def for_settlement(
    paid: Triangle,
    closed: Triangle,
    ultimate_counts: Any,
    interpolation: str,
    pattern: dict[str, Any],
    reported: Any = None,
    **given: Any,
) -> BerquistShermanResult:
    """The settlement adjustment, with any latest `reported` and options of `with_settlement`."""
    if isinstance(ultimate_counts, Triangle):
        data = {"paid": paid, "closed_counts": closed, "reported_counts": ultimate_counts}
        (paid, closed, ultimate_counts), unused = in_common(**data)
    else:
        (paid, closed), unused = in_common(paid=paid, closed_counts=closed)
    exhibit = _start("settlement rate", paid, closed=closed)
    exhibit, notes = with_settlement(exhibit, paid, ultimate_counts, interpolation, **given)
    return _developed(exhibit, paid, "paid", unused + notes, pattern, reported)


def for_both(
    paid: Triangle,
    reported: Triangle,
    closed: Triangle,
    reported_counts: Triangle,
    trend: float,
    ultimate_counts: Any,
    interpolation: str,
    pattern: dict[str, Any],
    **given: Any,
) -> BerquistShermanResult:
    """Both adjustments, with any options of `with_settlement`."""
    if isinstance(ultimate_counts, Triangle):
        raise DataError("Give `ultimate_counts` as one number for each origin, or leave it out.")
    (paid, reported, closed, reported_counts), unused = in_common(
        paid=paid, reported=reported, closed_counts=closed, reported_counts=reported_counts
    )
    counts = {"reported_counts": reported_counts}
    require_counts(reported=reported_counts, closed=closed)
    exhibit = _start("both adjustments", paid, reported=reported, closed=closed, **counts).computed(
        "open_counts", "Open counts", "reported_counts - closed"
    )
    ultimate_counts = reported_counts if ultimate_counts is None else ultimate_counts
    exhibit, notes = with_settlement(exhibit, paid, ultimate_counts, interpolation, **given)
    # Rounded selections move the diagonal's counts a little, where its payments are left alone.
    x, actual = exhibit.grid("adjusted_closed"), exhibit.grid("adjusted_paid") == paid.values
    keep = today(paid) & actual & ~np.isclose(x, closed.values, rtol=1e-12, atol=0)
    exhibit, more = with_case(exhibit, paid, trend, keep)
    return _developed(exhibit, reported, "reported", unused + notes + more, pattern)


def _options(*values: Any) -> dict[str, Any]:
    names = "factors", "tail", "average", "exclude", "latest", "round_factors"
    return dict(zip(names, values, strict=True))


def _start(title: str, paid: Triangle, **others: Triangle) -> Exhibit:
    """An exhibit of the data."""
    headings = {"reported": "Reported claims", "closed": "Closed counts"}
    exhibit = Exhibit(f"Berquist-Sherman, {title}", paid).given("paid", "Paid claims", paid)
    for name, triangle in others.items():
        heading = headings.get(name, name.replace("_", " ").capitalize())
        exhibit = exhibit.given(name, heading, triangle)
    return exhibit


def _developed(
    exhibit: Exhibit,
    actual: Triangle,
    basis: str,
    notes: list[str],
    pattern: dict[str, Any],
    reported: Any = None,
) -> BerquistShermanResult:
    """The chain ladder on the adjusted triangle of the `basis`, which is "paid" or "reported"."""
    name, noun = f"adjusted_{basis}", f"adjusted {basis} claims"
    values: Array = exhibit.grid(name)
    values = np.where(np.isclose(values, actual.values, rtol=1e-12, atol=0), actual.values, values)
    adjusted = actual.with_cumulative(values)
    exhibit, estimate = with_factors(exhibit, name, actual, noun, **pattern)

    exhibit = exhibit.then(exhibit.title, actual.origins)
    exhibit = with_latest(exhibit, "paid_latest", "Paid", "paid", actual)
    if basis == "reported":
        exhibit = with_latest(exhibit, "reported_latest", "Reported", "reported", actual)
    elif reported is not None:
        exhibit = exhibit.given("reported_latest", "Reported", reported)
    # An origin that left the triangle before the valuation date goes on from its actual amount.
    start = f"{basis}_latest"
    base = actual.with_cumulative(np.where(today(actual), values, actual.values))
    if not np.array_equal(base.diagonal, actual.diagonal):
        start, note = "adjusted_latest", "on the latest diagonal"
        own: dict[str, Any] = {"only": today(actual), "otherwise": actual.diagonal}
        exhibit = exhibit.taken(start, f"Adjusted {basis}", name, note, **own)
    exhibit = with_cdf(exhibit, "cdf", "Factor to ultimate", f"{name}_cdf", actual)
    exhibit = exhibit.computed("ultimate", "Ultimate", f"{start} * cdf", also=("ultimate claims",))
    if (tail := estimate.pattern.tail) != 1:
        advice = "The factor to ultimate includes the tail."
        exhibit = exhibit.slip("tail left out", advice, cdf=exhibit.values("cdf") / tail)

    for less, word in BALANCES.items():
        if f"{less}_latest" in exhibit.columns:
            column = "reserve" if less == basis else word.lower()
            exhibit = with_balance(exhibit, less, column, f"{word} (ultimate less {less})")

    completed = project(base, estimate.pattern)
    if start == "adjusted_latest":  # Even the oldest origin may then have something to come.
        completed = np.column_stack([completed, completed[:, -1]])
    return BerquistShermanResult(
        method=exhibit.title,
        triangle=actual,
        adjusted=adjusted,
        pattern=estimate.pattern,
        completed=with_past(actual, completed),
        exhibit=exhibit,
        warnings=tuple(dict.fromkeys([*notes, *estimate.notes])),
    )
