"""Claim numbers times cost per claim: Hardy, chapter 6."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from course_lib.core.arrays import Array, Mask
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.result import ReserveResult
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.methods.chain_ladder import ChainLadderResult, estimate_pattern, project

SEVERITIES = {
    "incremental": "cost by period of settlement",
    "cumulative": "chain ladder on average cost",
}
COUNTS = {
    "reported": "reported claims",
    "settled": "settled claims alone",
    "open": "open claims",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FrequencySeverityResult(ReserveResult):
    """Reserves from projected claim numbers and costs.

    Attributes
    ----------
    reported, settled : ChainLadderResult
        The chain ladder on the numbers of claims reported, and on the numbers settled.
    settlements : DataFrame
        The number of claims settled in each period, observed and projected.
    severities : DataFrame
        The cost per claim settled, observed and projected: in each period, or to date if the
        severity is "cumulative". It is NaN where there is no claim to average.
    triangle : Triangle
        The payments.
    pattern : Pattern
        The pattern of the numbers settled, not of the payments.
    reserve, ultimate : Series
        The amount still to be paid and the final cost, by origin.
    total_reserve : float
        The sum of the reserves.
    cash_flows : Series
        The projected payments by future calendar period.
    method, projected, future_payments, warnings
        As in `ReserveResult`.
    """

    reported: ChainLadderResult
    settled: ChainLadderResult
    count_basis: str
    settled_counts: Array
    """The number settled in each cell, observed and projected."""
    cell_severities: Array
    """The cost per claim of each cell, observed and projected."""
    average_costs: ChainLadderResult | None
    """The chain ladder on cumulative cost per claim, where that is the basis."""

    @property
    def settlements(self) -> pd.DataFrame:
        """The number of claims settled in each period, observed and projected."""
        return self.triangle.as_frame(self.settled_counts)

    @property
    def severities(self) -> pd.DataFrame:
        """Cost per settled claim, observed and projected. NaN where there is none to average."""
        return self.triangle.as_frame(self.cell_severities)


def frequency_severity(
    paid: Triangle,
    reported: Triangle,
    settled: Triangle,
    *,
    severity: str = "incremental",
    counts: str = "reported",
    average: str = "simple",
) -> FrequencySeverityResult:
    """Project the numbers of claims settled and their cost separately, and multiply.

    Parameters
    ----------
    paid : Triangle
        The payments.
    reported, settled : Triangle
        The numbers of claims reported and settled, with the same origins and cells as `paid`.
    severity : {"incremental", "cumulative"}, default "incremental"
        What a future settlement costs:

        - "incremental": its column's average of payments per claim settled;
        - "cumulative": the chain ladder on paid to date per claim settled to date, as in Hardy's
          Table 6.6. The `counts` "reported" and "open" then both cost every reported claim.
    counts : {"reported", "settled", "open"}, default "reported"
        How many claims settle in a future cell, with γ_j from the settled numbers:

        - "reported": γ_j times the ultimate number reported, the formula of Hardy's section 6.1;
        - "settled": the chain ladder on the settled numbers alone, as in Hardy's Table 6.8;
        - "open": the ultimate number reported less those settled, shared in proportion to γ_j.
    average : {"simple", "volume"}, default "simple"
        Whether a column's incremental costs count equally, or by the numbers settled.

    Returns
    -------
    FrequencySeverityResult
        ``.reserve`` and ``.ultimate``, with the ``.settlements`` and ``.severities`` behind them,
        and the chain ladders on the numbers, ``.reported`` and ``.settled``.

    Notes
    -----
    Hardy's chapter 6 counts future settlements in more than one way, so no option is the one right
    reading of it. With the defaults, an origin that has settled fewer claims than usual never
    catches up, and its `settlements` add to less than its ultimate number reported. With
    ``counts="open"`` they add to that number.

    Examples
    --------
    >>> rows = [[100, 400], [120]], [[20, 20], [30]], [[10, 20], [12]]
    >>> frequency_severity(*map(Triangle.from_cumulative, rows)).total_reserve
    450.0
    """
    _check_choice("severity", severity, list(SEVERITIES))
    _check_choice("counts", counts, list(COUNTS))
    _check_choice("average", average, ["simple", "volume"])
    _check_counts(require_triangle(paid, "paid"), reported, settled)
    reports = _chain_ladder_on(reported, "Reported numbers")
    closures = _chain_ladder_on(settled, "Settled numbers")
    notes = [*reports.warnings, *closures.warnings]

    if counts == "settled":
        numbers = closures.payments
    elif counts == "reported" and severity == "incremental":
        expected = np.outer(reports.completed[:, -1], _shares(closures))  # X̃_ij = γ_j Ĉ_iJ
        numbers = np.where(settled.observed, settled.increments, expected)
    else:
        numbers = share_open_claims(reports, closures, notes)
    future = np.arange(numbers.shape[1]) > paid.ages[:, None]
    if (ignored := ~future.any(axis=1) & (numbers.sum(axis=1) < reported.diagonal - 1e-6)).any():
        notes.append(
            f"Origin {_origins_named(paid, ignored)} has claims still open in the last column, "
            "and the reserve allows nothing for them. Use counts='open' to cost them."
        )
    if (negative := future & (numbers < -1e-9)).any():
        notes.append(
            f"A negative number of claims is projected to settle in {_cells_named(paid, negative)}"
            ". Check the numbers for reopened or withdrawn claims."
        )

    average_costs = None
    if severity == "incremental":
        observed, by_column = incremental_severities(paid, settled, average, notes)
        costs = np.where(future, _widened(by_column[None], future), _widened(observed, future))
        _check_costed(paid, future & (numbers != 0) & np.isnan(costs))
        payments = np.where(future & (numbers != 0), numbers * costs, 0)
        projected = paid.diagonal[:, None] + payments.cumsum(axis=1)
    else:
        average_costs = _chain_ladder_on(cumulative_severities(paid, settled), "Average costs")
        notes += average_costs.warnings
        costs = _widened(average_costs.completed, future)
        projected = costs * numbers.cumsum(axis=1)

    return FrequencySeverityResult(
        method=f"Frequency-severity ({COUNTS[counts]}, {SEVERITIES[severity]})",
        triangle=paid,
        pattern=closures.pattern,
        completed=np.where(future, projected, _widened(paid.values, future)),
        reported=reports,
        settled=closures,
        count_basis=counts,
        settled_counts=numbers,
        cell_severities=costs,
        average_costs=average_costs,
        warnings=warn_of(notes),
    )


def share_open_claims(
    reports: ChainLadderResult, closures: ChainLadderResult, notes: list[str]
) -> Array:
    """X̃_ij = (ultimate number reported − number settled to date) γ_j / (1 − β_I−i)."""
    settled = closures.triangle
    still_open = (reports.completed[:, -1] - settled.diagonal).round(9)
    shares = np.where(closures.future, _shares(closures), 0)
    left = shares.sum(axis=1, keepdims=True)
    spread = np.divide(shares, left, out=np.zeros_like(shares), where=left > 1e-12)
    numbers = np.where(closures.future, still_open[:, None] * spread, settled.increments)
    if (overdue := (still_open != 0) & ~spread.any(axis=1)).any():
        notes.append(
            f"Origin {_origins_named(settled, overdue)} has open claims at an age after which "
            "none has been seen to settle. They are settled in the next period, at the last cost "
            "per claim that is known by then."
        )
        following = settled.ages[overdue] + 1
        numbers = np.pad(numbers, [(0, 0), (0, int(following.max() == numbers.shape[1]))])
        numbers[overdue, following] = still_open[overdue]
    return numbers


def incremental_severities(
    paid: Triangle, settled: Triangle, average: str, notes: list[str]
) -> tuple[Array, Array]:
    """Each cell's payments per claim settled, and each column's average: Hardy's Table 6.7.

    A column in which nothing was settled takes the average of the last one in which some were.
    """
    payments, numbers = paid.increments, settled.increments
    cells = payments / np.where(numbers > 0, numbers, np.nan)
    if average == "simple":
        top, bottom = np.nansum(cells, axis=0), (numbers > 0).sum(axis=0)
    else:
        top, bottom = np.nansum(payments, axis=0), np.nansum(numbers, axis=0)
    counted = numbers > 0 if average == "simple" else bottom > 0
    if (lost := paid.observed & (payments != 0) & ~counted).any():
        notes.append(
            "The average costs leave out payments made while the number settled did not rise: "
            f"{_cells_named(paid, lost)}. The reserve allows for no such payments in future."
        )
    return cells, pd.Series(top / np.where(bottom > 0, bottom, np.nan)).ffill().to_numpy()


def cumulative_severities(paid: Triangle, settled: Triangle) -> Triangle:
    """Paid to date per claim settled to date: Hardy's Table 6.5."""
    if (none := settled.values == 0).any():
        raise DataError(
            f"No claim has been settled by {_cells_named(paid, none)}, so there is no average "
            "cost to project. Use severity='incremental'."
        )
    return paid.with_cumulative(paid.values / settled.values)


def _chain_ladder_on(triangle: Triangle, name: str) -> ChainLadderResult:
    """The chain ladder, with errors and notes that say which triangle they concern."""
    try:
        estimate = estimate_pattern(triangle)
    except DataError as error:
        cause = str(error).partition(" Select ")[0]
        raise DataError(f"{name}: {cause} Use longer development periods.") from None
    return ChainLadderResult(
        method=f"Chain ladder on {name.lower()}",
        triangle=triangle,
        pattern=estimate.pattern,
        completed=project(triangle, estimate.pattern),
        estimate=estimate,
        warnings=tuple(f"{name}: {note}" for note in estimate.notes),
    )


def _shares(closures: ChainLadderResult) -> Array:
    """γ_j, the share of claims that is settled in period j."""
    for j in np.flatnonzero(closures.pattern.f == 0)[:1]:
        raise DataError(f"The settled numbers fall to zero at development {j + 1}. Check them.")
    return closures.pattern.gamma


def _widened(values: Array, like: Mask) -> Array:
    """`values`, with its last column repeated if claims settle past the triangle's edge."""
    return np.pad(values, [(0, 0), (0, like.shape[1] - values.shape[1])], mode="edge")


def _origins_named(triangle: Triangle, rows: Mask) -> str:
    return listed(triangle.origins[i] for i in np.flatnonzero(rows))


def _cells_named(triangle: Triangle, cells: Mask) -> str:
    return listed(f"origin {triangle.origins[i]} at {j}" for i, j in np.argwhere(cells))


def _check_choice(name: str, value: str, choices: list[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise DataError(f"`{name}` is {value!r}. Choose from: {', '.join(map(repr, choices))}.")


def _check_costed(paid: Triangle, uncosted: Mask) -> None:
    for j in np.flatnonzero(uncosted.any(axis=0))[:1]:
        raise DataError(
            f"Claims are projected to settle in {_cells_named(paid, uncosted)}, but none was "
            f"settled by development {j}, so their cost is unknown. Check the settled numbers."
        )


def _check_counts(paid: Triangle, reported: Triangle, settled: Triangle) -> None:
    for name, numbers in {"reported": reported, "settled": settled}.items():
        origins = list(map(str, require_triangle(numbers, name).origins))
        if origins != list(map(str, paid.origins)):
            raise DataError(
                f"`{name}` has origins {listed(origins)}, but `paid` has {listed(paid.origins)}. "
                "Give all three triangles the same origins."
            )
        for i in np.flatnonzero(numbers.ages != paid.ages)[:1]:
            raise DataError(
                f"Origin {origins[i]} runs to development {numbers.ages[i]} in `{name}`, but to "
                f"{paid.ages[i]} in `paid`. Give all three triangles the same cells."
            )
        if (negative := numbers.values < 0).any():
            raise DataError(
                f"The number {name} to date is negative for {_cells_named(paid, negative)}. "
                "Give numbers of claims."
            )
    if (excess := settled.values > reported.values * (1 + 1e-12)).any():
        raise DataError(
            f"More claims are settled than reported for {_cells_named(paid, excess)}. Check the "
            "order (paid, reported, settled), and whether each was read as cumulative."
        )
    if not settled.diagonal.any():
        raise DataError("No claim has been settled, so there is no cost per claim to go on.")
