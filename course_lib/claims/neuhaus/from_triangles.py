"""Neuhaus's Table 6 when only triangles are at hand, as for the paper's own example."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from course_lib.claims.delays import up_to
from course_lib.claims.neuhaus.ibnr import neuhaus_ibnr, read_counts
from course_lib.claims.neuhaus.prior_estimation import estimate_prior
from course_lib.claims.neuhaus.priors import not_negative
from course_lib.claims.neuhaus.rbns import from_incurred
from course_lib.claims.neuhaus.smoothing import smoothed_factors
from course_lib.core.arrays import Array, number, ratio
from course_lib.core.errors import KNOWN_PARAMETERS, DataError, warn_of
from course_lib.core.markup import Displayed, Html, notice, table, with_footnote
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle, require_triangle


@dataclass(frozen=True, eq=False, repr=False)
class TriangleEstimate(Displayed):
    """Revaluations and unreported claims, with severities inferred from triangles.

    The estimates are in `summary`.

    Attributes
    ----------
    severity : Series
        ξ_d, a claim's mean cost by reporting delay.
    warnings : tuple of str
        The fallbacks that had to be taken.
    """

    _frame: pd.DataFrame
    _xi: Array
    warnings: tuple[str, ...]

    @property
    def severity(self) -> pd.Series:
        """ξ_d, by reporting delay."""
        return pd.Series(self._xi, name="ξ", copy=True).rename_axis("reporting delay")

    def summary(self) -> pd.DataFrame:
        """The estimates by origin, then their "Total" and its "root MSEP"."""
        return with_footnote(self._frame.copy(), KNOWN_PARAMETERS, "root MSEP")

    def render(self) -> Html:
        totals = np.arange(len(self._frame))[:, None] == len(self._frame) - 2
        shown = table(self.summary(), caption="Neuhaus, from triangles", marks={"total": totals})
        return sum(map(notice, self.warnings), shown)


def neuhaus_from_triangles(
    counts: Triangle,
    incurred: Triangle,
    incurred_by_report: Triangle,
    *,
    cv: float,
    eta: float,
    exposure: Any = 1.0,
    keep: int | None = None,
    tail_periods: int | None = None,
) -> TriangleEstimate:
    """An approximation to `neuhaus` on the incurred basis, with the Bühlmann-Straub prior.

    Triangles do not show the cohorts' amounts, so each origin's reported incurred is shared among
    its cohorts as the model expects.

    Parameters
    ----------
    counts, incurred : Triangle
        The numbers of reported claims and their incurred amounts, by accident period.
    incurred_by_report : Triangle
        The same amounts by reporting period and valuation delay.
    cv : float
        The coefficient of variation of one claim's cost, which triangles cannot show.
    eta : float
        η, which sets the variance of revaluations, as in `NeuhausParameters`.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.
    keep : int, optional
        How many of the first factors are left unsmoothed. By default, a third.
    tail_periods : int, optional
        How far the fitted curve runs past the triangle. By default, as many periods as there are
        factors.

    Returns
    -------
    TriangleEstimate
        Its ``.summary()`` has the revaluations to come and the IBNR by origin, with totals and
        their errors. ``.severity`` is the fitted mean cost by reporting delay.
    """
    cv, eta = not_negative(cv, "The cv"), number(eta, "eta", above=0)
    read_counts(counts, exposure)
    require_triangle(incurred_by_report, "incurred_by_report")
    same = require_triangle(incurred, "incurred").origins == counts.origins
    if not same or not np.array_equal(incurred.observed, counts.observed):
        raise DataError("`counts` and `incurred` must have the same origins and the same shape.")
    if incurred_by_report.development != counts.development:
        raise DataError("All three triangles must have the same development period.")
    f, notes = smoothed_factors(counts, keep, tail_periods, "The reporting pattern")
    g, said = smoothed_factors(incurred_by_report, keep, tail_periods, "The revaluation pattern")
    pi, omega = Pattern(f).gamma, Pattern(g).gamma
    prior, also_said = estimate_prior(counts, pi, "buhlmann_straub", exposure)

    N, d = np.nan_to_num(counts.increments), np.arange(counts.shape[1])
    age = counts.now - counts.calendar()
    xi = severity_curve(N, np.minimum(age, d[::-1]), np.nan_to_num(incurred.increments), omega)
    expected = N * xi * up_to(omega, age)
    to_date = ratio(expected, expected.sum(axis=1, keepdims=True)) * incurred.diagonal[:, None]
    seen = np.arange(len(omega)) <= age[:, :, None]
    W = ratio(to_date, up_to(omega, age))[:, :, None] * omega * seen
    cohorts = from_incurred(N, W, age, xi, (cv * xi) ** 2, omega, eta * np.abs(omega))
    ibnr = neuhaus_ibnr(counts, pi, prior, exposure=exposure, severity=xi, cv=cv)

    revaluations = counts.as_series(cohorts.to_come.sum(axis=1), "revaluations")
    both = (revaluations + ibnr.amounts).rename("both")
    frame = pd.concat([revaluations, ibnr.counts, ibnr.amounts, both], axis=1)
    errors = [np.sqrt(cohorts.msep.sum()), ibnr.total_count_error, ibnr.total_amount_error]
    errors.append(np.hypot(errors[0], errors[2]))
    ending = pd.DataFrame([frame.sum().tolist(), errors], ["Total", "root MSEP"], frame.columns)
    frame = pd.concat([frame, ending]).rename_axis("origin")
    return TriangleEstimate(frame, xi, warn_of([*notes, *said, *also_said]))


def severity_curve(N: Array, age: Any, increments: Array, omega: Array) -> Array:
    """ξ_d = a r^d, such that Σ N_jd ξ_d ω_t has the triangle's total and its mean delay d + t."""
    from scipy.optimize import brentq

    d = np.arange(N.shape[1])
    developed = (N * up_to(omega, age)).sum(axis=0)
    delays = d * developed + (N * up_to(np.arange(len(omega)) * omega, age)).sum(axis=0)

    def gap(r: float) -> float:
        return float(r**d @ delays / (r**d @ developed) * increments.sum() - (increments @ d).sum())

    if increments.sum() <= 0 or not gap(0.2) < 0 < gap(5):
        raise DataError(
            "No severities by reporting delay fit these counts and incurred amounts. "
            "Check that they are of the same claims, or use `neuhaus` on the claim records."
        )
    r = brentq(gap, 0.2, 5, xtol=1e-14)
    return increments.sum() / (r**d @ developed) * r**d
