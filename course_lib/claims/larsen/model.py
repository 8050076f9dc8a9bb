"""Larsen's model in one call, its simulation (section 6) and its bootstrap (section 7)."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from course_lib.claims.larsen.counts import count_grid, fit_counts
from course_lib.claims.larsen.diagnostics import FitTables
from course_lib.claims.larsen.exposure import exposure_cells
from course_lib.claims.larsen.fallbacks import (
    count_notes,
    delay_notes,
    regression_notes,
    tail_notes,
)
from course_lib.claims.larsen.histories import claim_histories, names_in
from course_lib.claims.larsen.movements import (
    Marks,
    fit_marks,
    fit_tails,
    movement_table,
    refit_marks,
)
from course_lib.claims.larsen.result import LarsenResult
from course_lib.claims.larsen.simulation import Future, Outcomes
from course_lib.claims.records import ClaimRecords, require_records
from course_lib.claims.split.result import completed
from course_lib.core.arrays import Array, number
from course_lib.core.draws import Progress, batches, generator, how_many
from course_lib.core.errors import DataError, warn_of
from course_lib.core.pattern import Pattern

MOST_RUNS = 10_000_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LarsenModel(FitTables):
    """Larsen's fitted components. `simulate` and `bootstrap` turn them into reserves.

    Attributes
    ----------
    components : DataFrame
        Each regression's family, observations, parameters, mean response and gamma φ. Its row
        labels are the names that `factors` takes.
    tails : DataFrame
        For each state with large movements: how many were fitted, and α and β of (4.6).
    counts : DataFrame
        Each cell's exposure, number of claims (NaN in the future) and fitted mean.
    movements : DataFrame
        Each claim in each period: its state and levels at the start, and how far it moved.
    pooled : DataFrame
        The sparse levels that share a factor, by component and term.
    threshold : float
        L: a rise of this much or more is large. It is infinite if none is.
    bands : tuple of float
        The upper ends of the bands of the accumulated amount. The last band has none.
    warnings : tuple of str
        The fallbacks that had to be taken.
    """

    limit: float
    tail_fit: str
    _origin_effect: str

    def simulate(
        self,
        runs: int = 500,
        seed: int = 0,
        *,
        retention: float | None = None,
        progress: Progress = None,
    ) -> LarsenResult:
        """Draw the future from the fitted parameters, which shows process error alone.

        Parameters
        ----------
        runs : int, default 500
            The number of futures, from 2 to 10 million.
        seed : int, default 0
            The same seed and arguments give the same draws.
        retention : float, optional
            Adds net figures, which leave out each claim's excess over this amount. The gross
            figures are the same at any retention.
        progress : callable, optional
            Told how many are done and how many there are, after each batch. See `progress_bar`.

        Returns
        -------
        LarsenResult
            With ``.reserve``, ``.ibnr`` and ``.rbns`` as means by origin, and the runs'
            ``.totals``, ``.quantile(level)`` and ``.distribution()``.
        """
        runs, random = how_many(runs, "runs", most=MOST_RUNS), generator(seed)
        kept = _ceiling(retention, "The retention")
        future = self.future(self.count_fit.means, self.marks)
        outcomes = (
            future.run(batch.stop - batch.start, kept, random)
            for batch in batches(runs, future.runs_in_batch, progress)
        )
        return self._result("Larsen's model", outcomes, runs, kept)

    def bootstrap(
        self,
        runs: int = 500,
        seed: int = 0,
        *,
        retention: float | None = None,
        progress: Progress = None,
    ) -> LarsenResult:
        """As `simulate`, but refit to resampled claims before each run, to add parameter error.

        The threshold, the bands and the pooled levels stay as in the original fit.

        Parameters
        ----------
        runs : int, default 500
            The number of futures, from 2 to 10 million.
        seed : int, default 0
            The same seed and arguments give the same draws.
        retention : float, optional
            Adds net figures, which leave out each claim's excess over this amount. The gross
            figures are the same at any retention.
        progress : callable, optional
            Told how many are done and how many there are, after each batch. See `progress_bar`.

        Returns
        -------
        LarsenResult
            As from `simulate`.
        """
        runs, random = how_many(runs, "runs", most=MOST_RUNS), generator(seed)
        kept = _ceiling(retention, "The retention")
        N, faults = len(self.histories.ids), {"counts": 0, "tail": 0}

        def one_run() -> Outcomes:
            sample = random.randint(N, size=random.poisson(N))  # Steps 1 and 2
            weights = np.bincount(sample, minlength=N).astype(float)
            counts = fit_counts(self.grid, weights, self.count_fit)  # Step 3
            marks = refit_marks(self.marks, self.y_data, weights, self.tail_fit)
            endless = [s for s, t in marks.tails.items() if t.alpha <= 1 and self.limit == np.inf]
            marks.tails.update({state: self.marks.tails[state] for state in endless})
            faults["counts"] += counts is None
            faults["tail"] += bool(endless)
            future = self.future((counts or self.count_fit).means, marks)
            return future.run(1, kept, random)  # Step 4, from the original claims

        outcomes = (one_run() for _ in batches(runs, 1, progress))
        result = self._result("Larsen's model, bootstrapped", outcomes, runs, kept)
        causes = {"counts": "the counts could not be fitted", "tail": "a tail had no finite mean"}
        notes = warn_of(
            f"In {times:,} of the {runs:,} bootstrap samples {causes[part]}, and the original "
            "fit was kept. That understates the uncertainty."
            for part, times in faults.items()
            if times
        )
        return replace(result, warnings=result.warnings + notes, refitted=True)

    def with_threshold(self, threshold: float, tail_fit: str) -> "LarsenModel":
        """The model with its movements fitted anew, and with their warnings alone."""
        data = replace(self.y_data, threshold=threshold)
        if threshold == self.threshold:
            marks = replace(self.marks, tails=fit_tails(data, self.marks.rows, tail_fit))
        else:
            marks = fit_marks(data, self._origin_effect, tail_fit)
        notes = (
            *regression_notes(self.histories, data, marks),
            *tail_notes(data, marks, self.limit),
        )
        return replace(self, y_data=data, marks=marks, tail_fit=tail_fit, warnings=notes)

    def future(self, means: Array, marks: Marks) -> Future:
        return Future(self.histories, self.y_data, self.grid, means, marks, self.limit)

    def _result(
        self, method: str, outcomes: Iterable[Outcomes], runs: int, retention: float
    ) -> LarsenResult:
        triangle, D = self.histories.triangle, self.histories.D
        totals, movements, ibnr = [], np.zeros((D, D)), np.zeros(D)
        for outcome in outcomes:
            totals.append(outcome.totals)
            movements += outcome.movements / runs
            ibnr += outcome.ibnr / runs
        amounts = completed(triangle, movements)
        sums = amounts.sum(axis=0)
        implied = np.divide(sums[1:], sums[:-1], out=np.ones(D - 1), where=sums[1:] * sums[:-1] > 0)
        return LarsenResult(
            method=f"{method}: {self.histories.basis} amounts",
            triangle=triangle,
            pattern=Pattern(implied),
            retention=None if retention == np.inf else retention,
            warnings=self.warnings,
            completed=amounts,
            run_totals=np.vstack(totals),
            mean_ibnr=ibnr,
            case_estimates=self.histories.case_estimates,
            on_payments=self.histories.basis == "paid",
        )


def larsen(
    records: ClaimRecords,
    *,
    exposure: Any = None,
    covariates: Iterable[Hashable] | None = None,
    threshold: float | None = None,
    bands: Iterable[float] | None = None,
    limit: float | None = None,
    period: str = "year",
    seasons: int = 1,
    delay_by: Iterable[Hashable] = (),
    basis: str | None = None,
    settlement: bool = True,
    origin_in_counts: str = "factor",
    origin_in_amounts: str = "trend",
    tail_fit: str = "likelihood",
) -> LarsenModel:
    """Fit Larsen's (2007) model of how single claims are reported and then move.

    There is no tail in time: no claim is reported, and none moves, at a later development period
    than some claim in the records did.

    Parameters
    ----------
    records : ClaimRecords
        Cut at the end of a period with ``.at``.
    exposure : DataFrame, float, list or Series, optional
        Policies, with a start_date, an end_date and any of the covariates. Or a table with an
        origin and an exposure, which may be split by covariates and by season, counted from 1. Or a
        number for each origin. By default each origin has 1.
    covariates : list of str, optional
        The columns to use as factors, each with at most 50 levels. By default, all of them.
    threshold : float, optional
        L, the amount from which a rise is large and has a Pareto tail. By default about 5% of the
        rises are large, or none if there are under 200.
    bands : list of float, optional
        The upper ends of the bands of a claim's accumulated amount. By default, its quantiles.
    limit : float, optional
        The most that one claim can reach in the simulation. By default there is no limit.
    period : {"year", "half-year", "quarter", "month"}, default "year"
        The length of an origin, and of a step of development.
    seasons : int, default 1
        The number of equal parts of a period, each with its own factors and reporting pattern.
    delay_by : list of str, default ()
        The covariates whose levels each have their own reporting pattern.
    basis : {"incurred", "paid"}, optional
        The amounts to follow. By default "incurred", if there are case estimates.
    settlement : bool, default True
        Whether to model closing. With no closed flag, a case estimate of 0 is closed.
    origin_in_counts : {"factor", "trend"}, default "factor"
        Whether the number of claims has a factor for each origin, or one rate of growth.
    origin_in_amounts : {"trend", "factor", "none"}, default "trend"
        The same for the other components, which can also ignore the origin.
    tail_fit : {"likelihood", "distance"}, default "likelihood"
        How the Pareto tails are fitted. "distance" is the paper's section 5.2, and is less steady.

    Returns
    -------
    LarsenModel
        With ``.components``, ``.tails`` and ``.factors(component)`` to inspect the fit, and
        ``.simulate()`` and ``.bootstrap()`` to give reserves.
    """
    _option(origin_in_counts, "origin_in_counts", "factor", "trend")
    _option(origin_in_amounts, "origin_in_amounts", "trend", "factor", "none")
    _option(tail_fit, "tail_fit", "distance", "likelihood")
    cap = _ceiling(limit, "The limit")
    claims = claim_histories(
        require_records(records), covariates, period, seasons, basis, settlement
    )
    cells, notes = exposure_cells(claims, exposure)
    patterns = names_in(delay_by)
    grid = count_grid(claims, cells, patterns, trend=origin_in_counts == "trend")
    if (counts := fit_counts(grid)) is None:
        raise DataError(
            "The claim counts are too sparse to project: some factor has no finite estimate, as "
            "when the older origins had no claims at a delay where the newer ones do. Use a "
            "longer period, fewer seasons or covariates, or origin_in_counts='trend'."
        )
    data = movement_table(claims, threshold, bands)
    marks = fit_marks(data, origin_in_amounts, tail_fit)
    notes += [
        *count_notes(grid),
        *delay_notes(claims, grid, counts.means, patterns),
        *regression_notes(claims, data, marks),
        *tail_notes(data, marks, cap),
    ]
    return LarsenModel(
        warnings=warn_of([*claims.notes, *notes]),
        histories=claims,
        grid=grid,
        count_fit=counts,
        y_data=data,
        marks=marks,
        limit=cap,
        tail_fit=tail_fit,
        _origin_effect=origin_in_amounts,
    )


def require_model(value: Any) -> LarsenModel:
    """`value` if it is a fitted model."""
    if not isinstance(value, LarsenModel):
        raise DataError(f"`model` is a {type(value).__name__}. Make one with larsen(records).")
    return value


def _option(value: str, name: str, *options: str) -> None:
    if value not in options:
        raise DataError(f"`{name}` is {value!r}. Choose {' or '.join(map(repr, options))}.")


def _ceiling(amount: float | None, name: str) -> float:
    return np.inf if amount is None else number(amount, name, above=0)
