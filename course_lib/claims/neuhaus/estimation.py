"""Estimating every parameter from claim records: Neuhaus, section 7."""

from typing import Any

import numpy as np

from course_lib.claims.dates import period_number
from course_lib.claims.delays import padded, up_to
from course_lib.claims.neuhaus.parameters import NeuhausParameters
from course_lib.claims.neuhaus.prior_estimation import estimate_prior
from course_lib.claims.neuhaus.priors import FrequencyPrior
from course_lib.claims.neuhaus.roots import root
from course_lib.claims.neuhaus.smoothing import geometric_fit, smoothed_factors
from course_lib.claims.records import ClaimRecords
from course_lib.claims.sparse_origins import trust
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array, Integers, ratio, whole_number
from course_lib.core.errors import DataError, listed
from course_lib.core.pattern import Pattern

_ALPHA_RANGE = (0.01, 1e6)


def estimate_parameters(
    records: ClaimRecords,
    tetrahedron: Tetrahedron,
    *,
    prior: str | FrequencyPrior,
    exposure: Any,
    keep: int | None,
    tail_periods: int | None,
    censor: int,
) -> tuple[NeuhausParameters, list[str]]:
    """The parameters, and the fallbacks taken. Payments stand in for missing case estimates."""
    if tetrahedron.size < 3:
        raise DataError(
            f"The records cover fewer than three {tetrahedron.period}s: too few to estimate from. "
            "Choose a shorter period, or give `parameters`."
        )
    rows, notes = records.rows, list[str]()

    def shares(quantity: str, by: str, name: str) -> Array:
        triangle = tetrahedron.triangle(quantity, by=by)
        if not triangle.latest.any():
            raise DataError(f"The records have no {quantity} amounts to estimate a pattern from.")
        N = len(rows.ids)
        z = trust(triangle.diagonal, triangle.ages, N)[1:] if quantity == "reported" else 1.0
        f, said = smoothed_factors(triangle, keep, tail_periods, f"The {name} pattern", N, z)
        notes.extend(said)
        if name == "payment" and (f < 1).any():
            notes.append(
                f"Payment factor {listed(np.flatnonzero(f < 1))} is below 1 and is taken as 1, "
                "because Dirichlet shares cannot be negative."
            )
            f = np.maximum(f, 1)
        return Pattern(f).gamma

    pi, upsilon = shares("reported", "accident", "reporting"), shares("paid", "report", "payment")
    if not isinstance(prior, FrequencyPrior):
        prior, said = estimate_prior(tetrahedron.triangle("reported"), pi, prior, exposure)
        notes += said

    report = period_number(rows.report, tetrahedron.period)
    delay = report - period_number(rows.accident, tetrahedron.period)
    claim_age = tetrahedron.first_period + tetrahedron.size - 1 - report
    reported = tetrahedron.to_date("reported") > 0
    U, age = tetrahedron.cells("paid")[reported], tetrahedron.cohort_ages[reported]
    omega = eta = None
    paid = rows.total_by_claim(rows.payment)
    if rows.case_estimate is not None:
        incurred = paid + rows.latest(rows.case_estimate)
        omega = shares("incurred", "report", "revaluation")
        W = tetrahedron.cells("incurred")[reported]
        xi, cv, said = severities(incurred, up_to(omega, claim_age), delay)
        alpha = alpha_given_cost(U, ratio(W.sum(axis=1), up_to(omega, age)), age, upsilon)
        # An η of exactly 0 would leave the weights ω_t / η_t undefined.
        eta = max(estimate_eta(W, age, omega, censor), 1e-12 * xi.min())
    else:
        xi, cv, said = severities(paid, up_to(upsilon, claim_age), delay)
        alpha = alpha_from_payments(U, age, upsilon)
    if alpha == _ALPHA_RANGE[0]:
        said.append(f"Payments are lumpier than any Dirichlet model allows. α is taken as {alpha}.")
    parameters = NeuhausParameters(
        prior=prior,
        reporting=pi,
        severity=xi,
        cv=cv,
        payment=upsilon,
        alpha=alpha,
        revaluation=omega,
        eta=eta,
    )
    return parameters, notes + said


def severities(to_date: Array, developed: Array, delay: Integers) -> tuple[Array, float, list[str]]:
    """ξ_d = a r^d up to the longest delay that several claims show, and one cv for all delays.

    Each claim is grossed up to Y = amount to date / share `developed`, and weighted by that share.
    """
    if to_date.sum() <= 0:
        raise DataError("The claims' amounts add to zero or less. Check their signs.")
    # The curve is not carried out to a lone late report: several is 1% of the claims, at most 10.
    delay = np.minimum(delay, np.sort(delay)[-min(10, 1 + len(delay) // 100)])
    amounts, volumes = (np.bincount(delay, values).astype(float) for values in (to_date, developed))
    fit = geometric_fit(amounts, volumes)
    a, r = fit or (amounts.sum() / volumes.sum(), 1.0)
    xi = a * r ** np.arange(len(amounts))
    relative = ratio(to_date, developed) / xi[delay]
    cv = np.sqrt(np.average((relative - 1) ** 2, weights=developed))
    flat = fit is None and np.count_nonzero(volumes) > 1
    note = "No trend in severity by reporting delay can be fitted, so all delays get the same mean."
    return xi, float(cv), [note] if flat else []


def alpha_given_cost(U: Array, Y: Array, age: Integers, upsilon: Array) -> float:
    """α from E (U_t − υ_t Y)² = Y² υ_t (1 − υ_t) / (α + 1), summed over the cells seen.

    This is (7.1) centred. The paper's equation is for E U_t², and can give a negative α.
    `U` has a row of payments for each cohort, and `Y` is the cohort's estimated cost.
    """
    u = _seen(upsilon, age, U.shape[1]) * (Y != 0)[:, None]
    scatter = ((U * (Y != 0)[:, None] - u * Y[:, None]) ** 2).sum()
    return float(
        np.clip(ratio(Y**2 @ (u * (1 - u)).sum(axis=1), scatter, np.inf) - 1, *_ALPHA_RANGE)
    )


def alpha_from_payments(U: Array, age: Integers, upsilon: Array) -> float:
    """α without an estimate of the cost: shares s of what is paid so far are Dirichlet too.

    E (U_t − s_t U≤)² = U≤² s_t (1 − s_t) / (α υ≤ + 1), with s_t = υ_t / υ≤.
    """
    paid, done = U.sum(axis=1), up_to(upsilon, age)
    s = ratio(_seen(upsilon, age, U.shape[1]), done[:, None])
    scatter, spread = ((U - s * paid[:, None]) ** 2).sum(), paid**2 * (s * (1 - s)).sum(axis=1)

    def excess(alpha: float) -> tuple[float, float]:
        """The scatter less its expected value, and the slope of that."""
        expected = spread / (alpha * done + 1)
        return float(scatter - expected.sum()), float(expected @ (done / (alpha * done + 1)))

    low, high = _ALPHA_RANGE
    if excess(high)[0] <= 0:
        return high
    return low if excess(low)[0] >= 0 else root(excess, low, high, start=low)


def estimate_eta(W: Array, age: Integers, omega: Array, censor: int = 0) -> float:
    """η from E (W_t − ω_t Y)² = η Y |ω_t| (1 − |ω_t| / Σ |ω|), summed over the cells seen.

    This is not (7.2) as printed, which is for E W_t². It is centred, and its last factor allows for
    Y being estimated from the same cells by (5.16). The `censor` cohorts with the largest squares
    are left out.
    """
    w = _seen(omega, age, W.shape[1])
    size = np.abs(w).sum(axis=1)
    Y = ratio((np.sign(w) * W).sum(axis=1), size)
    squares = ((W - w * Y[:, None]) ** 2).sum(axis=1)
    expected = Y * (size - ratio((w**2).sum(axis=1), size))
    if (censor := whole_number(censor, "`censor`")) >= len(W):
        raise DataError(f"`censor` is {censor}, but there are only {len(W)} cohorts. Lower it.")
    kept = np.argsort(squares, kind="stable")[: len(W) - censor]
    if not squares[kept].any():
        return 0.0
    if expected[kept].sum() <= 0:
        raise DataError(
            "η cannot be estimated: no cohort with a positive cost has been revalued. "
            "Lower `censor`, leave out the case estimates, or give `parameters`."
        )
    return float(squares[kept].sum() / expected[kept].sum())


def _seen(shares: Array, age: Integers, columns: int) -> Array:
    """A row for each cohort: the shares of the delays that it has reached, and zeros after."""
    return padded(shares, columns) * (np.arange(columns) <= age[:, None])
