"""Neuhaus's model from claim records to reserves, in one call."""

from typing import Any

import numpy as np

from course_lib.claims.delays import up_to
from course_lib.claims.neuhaus.estimation import estimate_parameters
from course_lib.claims.neuhaus.ibnr import ibnr_payments, neuhaus_ibnr
from course_lib.claims.neuhaus.parameters import NeuhausParameters, require_parameters
from course_lib.claims.neuhaus.priors import FrequencyPrior
from course_lib.claims.neuhaus.rbns import Cohorts, from_incurred, from_payments, rbns_payments
from course_lib.claims.neuhaus.result import NeuhausResult
from course_lib.claims.records import ClaimRecords, require_records
from course_lib.claims.sparse_origins import exposures
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array, ratio
from course_lib.core.errors import DataError, listed, warn_of
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle


def neuhaus(
    records: ClaimRecords,
    *,
    period: str = "year",
    basis: str | None = None,
    exposure: Any = 1.0,
    prior: str | FrequencyPrior | None = None,
    keep: int | None = None,
    tail_periods: int | None = None,
    censor: int = 0,
    parameters: NeuhausParameters | None = None,
) -> NeuhausResult:
    """RBNS and IBNR from claim records, by Neuhaus's (2004) credibility model.

    Parameters
    ----------
    records : ClaimRecords
        Cut at the end of a period with ``.at``. Estimation needs at least three periods.
    period : {"year", "half-year", "quarter", "month"}, default "year"
        The length of an origin, and of a step of development.
    basis : {"incurred", "paid"}, optional
        What reported claims are estimated from. By default "incurred", if there are case estimates.
    exposure : float, list or Series, default 1
        One number for each origin, or one for them all.
    prior : FrequencyPrior or str, optional
        The prior of the claim frequencies, or the kind to estimate: "buhlmann_straub" (the
        default), "hierarchical" or "random_walk".
    keep : int, optional
        How many of the first factors are left unsmoothed. By default, a third.
    tail_periods : int, optional
        How far the fitted curve runs past the triangle. By default, as many periods as there are
        factors.
    censor : int, default 0
        The number of outlying cohorts to leave out of the estimate of η.
    parameters : NeuhausParameters, optional
        All the parameters, in place of estimates. Leave out the four arguments above with it.

    Returns
    -------
    NeuhausResult
        With ``.rbns`` (case estimates included), ``.ibnr``, ``.reserve`` and ``.standard_error`` by
        origin, the ``.parameters``, and each cohort's working in ``.cohorts``.

    Notes
    -----
    The reserves and their errors follow the paper. The estimates of the parameters depart from it.

    - α and η come from the squared gaps between a cohort's amounts and their expected values, and
      η allows for the cohort's cost being fitted to the same amounts. The paper's (7.1) and (7.2)
      use the squares of the amounts themselves, and can give very different figures: on the rows of
      its Tables 4 and 5, α = −20 and η = 140, where the centred forms give 8.4 and 482. Without
      case estimates, α comes from how each cohort's payments so far are shared among the delays.
    - The paper does not say how it smoothed. The patterns are those of `smoothed_pattern`, and the
      mean severity changes by the same percentage with each period of reporting delay.

    If there are case estimates, the severities and α use reported incurred, even on the paid basis.

    On the incurred basis, a cohort's changes in reported incurred add up to its number of claims
    times its severity only on average. So that product is not its ultimate cost.
    """
    tetrahedron = require_records(records).quiet_tetrahedron(period)
    basis, notes = records.choose_basis(basis), list(tetrahedron.warnings)
    if parameters is None:
        parameters, fallbacks = estimate_parameters(
            records,
            tetrahedron,
            prior="buhlmann_straub" if prior is None else prior,
            exposure=exposure,
            keep=keep,
            tail_periods=tail_periods,
            censor=censor,
        )
        notes += fallbacks
    elif (prior, keep, tail_periods, censor) != (None, None, None, 0):
        raise DataError(
            "With `parameters` nothing is estimated, so leave out prior, keep, tail_periods and "
            "censor. Change a parameter with parameters.replace(...)."
        )
    model = require_parameters(parameters, basis)

    counts, paid = tetrahedron.triangle("reported"), tetrahedron.triangle("paid")
    unreported = neuhaus_ibnr(
        counts,
        model.reporting,
        model.prior,
        exposure=exposure,
        severity=model.severity,
        cv=model.cv,
    )
    p, _, said = exposures(exposure, counts, "exposure")
    claims, notes = p * unreported.theta, notes + said
    cohorts, outstanding = _reported_claims(tetrahedron, model, basis)
    if (negative := (outstanding.sum(axis=1) < -1e-9 * np.abs(paid.diagonal))).any():
        notes.append(
            f"RBNS is negative for origin {listed(np.array(counts.origins)[negative])}: more has "
            "been paid than the model expects those claims to cost."
        )

    pi, upsilon, xi = model.reporting, model.payment, model.xi(len(model.reporting))
    horizon = len(pi) + len(upsilon)
    on_reported = rbns_payments(outstanding, tetrahedron.cohort_ages, upsilon, horizon)
    on_unreported = ibnr_payments(claims, pi, xi, upsilon, horizon)
    return NeuhausResult(
        method=f"Neuhaus, {basis} basis",
        triangle=paid,
        pattern=_paid_pattern(np.convolve(pi * xi, upsilon), paid.shape[1]),
        completed=_completed(paid, on_reported + on_unreported),
        warnings=warn_of(notes),
        basis=basis,
        parameters=model,
        unreported=unreported,
        tetrahedron=tetrahedron,
        reported_counts=tetrahedron.to_date("reported"),
        expected_claims=claims,
        cohort_estimates=cohorts,
        outstanding=outstanding,
        rbns_ahead=on_reported,
        ibnr_ahead=on_unreported,
    )


def _reported_claims(
    tetrahedron: Tetrahedron, model: NeuhausParameters, basis: str
) -> tuple[Cohorts, Array]:
    """Each cohort's estimate, and its future payments."""
    N, age = tetrahedron.to_date("reported"), tetrahedron.cohort_ages
    xi, sigma2 = model.xi(len(N)), model.sigma2(len(N))
    if basis == "paid":
        U = tetrahedron.to_date("paid")
        cohorts = from_payments(N, U, age, xi, sigma2, model.payment, model.alpha)
        return cohorts, cohorts.to_come
    W = tetrahedron.cells("incurred")
    cohorts = from_incurred(N, W, age, xi, sigma2, model.revaluation, model.eta_t)
    return cohorts, tetrahedron.to_date("case_estimate") + cohorts.to_come


def _completed(paid: Triangle, future: Array) -> Array:
    """The paid triangle carried on by payments listed by periods ahead, until they stop."""
    n, horizon = future.shape
    payments = np.hstack([np.where(paid.observed, paid.increments, 0), np.zeros((n, horizon))])
    np.put_along_axis(payments, paid.ages[:, None] + 1 + np.arange(horizon), future, axis=1)
    columns = np.max(np.flatnonzero(payments.any(axis=0)) + 1, initial=n)
    return payments[:, :columns].cumsum(axis=1)


def _paid_pattern(expected: Array, columns: int) -> Pattern:
    """The usual pattern that the model implies, from expected payments by d + t."""
    beta = up_to(expected / expected.sum(), np.arange(columns))
    beta = np.append(beta, beta[-1] if len(expected) <= columns else 1.0)
    f = ratio(beta[1:], beta[:-1], np.where(beta[1:] > 0, np.inf, 1.0))
    return Pattern(f[:-1], float(f[-1]))
