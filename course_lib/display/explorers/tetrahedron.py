"""Chapter 13: the three dimensions of time, and Neuhaus's credibility estimates."""

from typing import Any

import numpy as np

from course_lib.claims.neuhaus.from_triangles import neuhaus_from_triangles
from course_lib.claims.neuhaus.ibnr import neuhaus_ibnr
from course_lib.claims.neuhaus.parameters import NeuhausParameters, require_parameters
from course_lib.claims.neuhaus.prior_estimation import estimate_frequency_prior
from course_lib.claims.neuhaus.priors import MODELS, FrequencyPrior
from course_lib.claims.neuhaus.rbns import from_incurred, from_payments
from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array
from course_lib.core.errors import KNOWN_PARAMETERS
from course_lib.core.markup import formatted, suitable_decimals
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.diagrams import draw_tetrahedron, size_to_draw
from course_lib.display.tables import triangle_table
from course_lib.display.widget import Explorer, View

# The turn and tilt from which the cells of each sum hide behind one another.
_ALONG_THE_LIGHT = {"accident": (0, 45), "report": (45, 0), "reporting_delay": (0, 90)}


def explore_tetrahedron(tetrahedron: Tetrahedron) -> Explorer:
    """Turn the tetrahedron, and slice it and the future around it in any direction.

    Parameters
    ----------
    tetrahedron : Tetrahedron
        From ``records.tetrahedron()``, with 2 to 20 origins.

    Returns
    -------
    Explorer
        Its controls are ``turn`` and ``tilt`` in degrees, the ``direction`` and ``place`` of the
        slice, and whether to show it ``alone``.
    """
    n, period = size_to_draw(tetrahedron), tetrahedron.period
    j, d, t = np.indices((n, n, n))
    regions = {
        "Observed": j + d + t < n,
        "RBNS": (j + d < n) & (j + d + t >= n),
        "IBNR": j + d >= n,
    }
    paid = tetrahedron.cells("paid")
    directions = {
        f"accident {period} j": j,
        "reporting delay d": d,
        "valuation delay t": t,
        f"reporting {period} j + d": j + d,
        f"calendar {period} j + d + t": j + d + t,
    }

    def view(turn: int, tilt: int, direction: str, place: int, alone: bool) -> View:
        kept = directions[direction] == place if alone else directions[direction] <= place
        cells = {name: region & kept for name, region in regions.items()}
        chart = draw_tetrahedron(
            "Three axes of time. Observed cells fill a tetrahedron with large blocks, RBNS rises "
            "as thin rods above its sloping face, and IBNR stands as small dots beside its floor.",
            cells,
            turn,
            tilt,
        )
        return [
            f"{direction[0].upper()}{direction[1:]} {'=' if alone else '≤'} {place}: "
            f"{formatted(paid[kept].sum())} paid. Cells shown: {cells['Observed'].sum()} observed, "
            f"{cells['RBNS'].sum()} RBNS and {cells['IBNR'].sum()} IBNR.",
            chart,
        ]

    return Explorer(
        view,
        turn=Explorer.slider("Turn (degrees)", 60, 0, 360, 15),
        tilt=Explorer.slider("Tilt (degrees)", 20, 0, 90, 5),
        direction=Explorer.choice("Slice by", directions.keys()),
        place=Explorer.slider("At", n - 1, 0, n - 1),
        alone=Explorer.choice("Show", {"everything up to it": False, "that slice alone": True}),
    )


def explore_shadows(tetrahedron: Tetrahedron) -> Explorer:
    """Pick a cell of any of the three paid triangles, and see the line of cells behind it.

    Parameters
    ----------
    tetrahedron : Tetrahedron
        From ``records.tetrahedron()``, with 2 to 20 origins.

    Returns
    -------
    Explorer
        Its controls are what the triangle is ``by``, whether to look ``along`` the line of cells,
        and the ``row`` and ``column``.
    """
    n = size_to_draw(tetrahedron)
    j, d, t = np.indices((n, n, n))
    inside, paid = j + d + t < n, tetrahedron.cells("paid")
    places = {"accident": (j, d + t), "report": (j + d, t), "reporting_delay": (j, d)}

    def view(by: str, row: int, column: int, along: bool) -> View:
        cells = tetrahedron.triangle("paid", by=by).incremental
        decimals = suitable_decimals(cells.to_numpy())
        summed = inside & (places[by][0] == row) & (places[by][1] == column)
        focus = np.outer(np.arange(n) == row, np.arange(n) == column)
        terms = " + ".join(formatted(amount, decimals) for amount in paid[summed])
        total = f"is {terms} = {formatted(paid[summed].sum(), decimals)}"
        if abs(paid[summed].round(decimals).sum() - paid[summed].sum()) > 0.5 * 10.0**-decimals:
            total += ", adding before rounding"
        return [
            f"Row {row}, column {column} {total if summed.any() else 'is in the future'}.",
            triangle_table(cells, decimals, caption="Payments, rounded", marks={"focus": focus}),
            draw_tetrahedron(
                "The tetrahedron's cells as small blocks. Those that add up to the chosen cell "
                "of the triangle are large, and lie on one straight line.",
                {"Summed": summed, "Not summed": inside & ~summed},
                *(_ALONG_THE_LIGHT[by] if along else (65, 15)),
            ),
        ]

    triangles = {
        "j by d + t (the usual one)": "accident",
        "j + d by t": "report",
        "j by d": "reporting_delay",
    }
    return Explorer(
        view,
        by=Explorer.choice("Triangle", triangles),
        along=Explorer.switch("Look along the light"),
        row=Explorer.slider("Row", min(1, n - 2), 0, n - 1),
        column=Explorer.slider("Column", n // 2, 0, n - 1),
    )


def explore_frequency_prior(counts: Triangle, reporting: Any, *, exposure: Any = 1.0) -> Explorer:
    """Change the prior for claim frequency, and watch it pull on each origin's own experience.

    The hierarchical prior and the random walk have λ_0 = τ².

    Parameters
    ----------
    counts : Triangle
        Numbers of claims reported, by origin and reporting delay.
    reporting : array-like
        The share of claims reported at each delay, from 0.
    exposure : float or array-like, default 1.0
        One for all origins, or one for each.

    Returns
    -------
    Explorer
        Its controls are the prior's ``model``, its ``mean`` τ and its ``deviation`` √λ, in claims
        per unit of exposure.
    """
    start = estimate_frequency_prior(counts, reporting, exposure=exposure)
    step = 10.0 ** (np.floor(np.log10(start.mean)) - 1)
    tau, spread = (step * round(value / step) for value in (start.mean, start.variance**0.5))
    show = f",.{max(0, -round(np.log10(step)))}f"

    def view(model: str, mean: float, deviation: float) -> View:
        level = 0.0 if model == "buhlmann_straub" else mean**2
        prior = FrequencyPrior(model, mean, deviation**2, level)
        estimate = neuhaus_ibnr(counts, reporting, prior, exposure=exposure)
        chart = Chart(
            "Each origin's chain-ladder frequency, and its credibility estimate with error bars.",
            x=f"Origin j (0 is {counts.origins[0]})",
            y="Claims per unit of exposure",
            whole_x=True,
        )
        j, theta, error = np.arange(counts.shape[0]), estimate.frequency, estimate.frequency_error
        chart.ax.axhline(mean, color=COLOURS["grey"], linestyle=":", label="Prior mean τ")
        chart.ax.plot(j, estimate.own_frequency, "x", color=COLOURS["red"], label="Chain ladder")
        chart.ax.errorbar(j, theta, error, fmt="o-", ms=4, lw=1, label="Credibility ± root MSEP")
        return [
            f"{estimate.counts.sum():,.1f} claims are unreported, with a root MSEP of "
            f"{estimate.total_count_error:,.1f}. The newest origin gives its own experience a "
            f"weight of {estimate.credibility.iloc[-1, -1]:.2f}.",
            KNOWN_PARAMETERS,
            chart.legend(),
        ]

    return Explorer(
        view,
        model=Explorer.choice("Prior", {name: key for key, name in MODELS.items()}),
        mean=Explorer.slider("Mean τ", tau, step, 2 * tau, step, show=show),
        deviation=Explorer.slider(
            "Spread √λ", spread, 0.0, max(2 * tau, 2 * spread), step, show=show
        ),
    )


def explore_cohort_credibility(parameters: NeuhausParameters) -> Explorer:
    """Plot a cohort's credibility factor z by age, from payments and from reported incurred.

    These are the two models of Neuhaus's section 5, for claims with a reporting delay of 0.

    Parameters
    ----------
    parameters : NeuhausParameters
        They must include ``revaluation`` and ``eta``.

    Returns
    -------
    Explorer
        Its controls are the number of ``claims`` in the cohort, and ``alpha_scale`` and
        ``eta_scale``, which multiply α and η.
    """
    model = require_parameters(parameters, "incurred")
    age = np.arange(min(max(len(model.payment), len(model.revaluation)), 40))
    xi, sigma2, nothing = model.xi(1), model.sigma2(1), np.zeros((len(age), 1))
    scales = {"a tenth": 0.1, "a half": 0.5, "as given": 1.0, "twice": 2.0, "ten times": 10.0}

    def view(claims: int, alpha_scale: float, eta_scale: float) -> View:
        N: Array = np.full(len(age), float(claims))
        alpha, eta = alpha_scale * model.alpha, eta_scale * model.eta_t
        paid = from_payments(N, nothing[:, 0], age, xi, sigma2, model.payment, alpha)
        incurred = from_incurred(N, nothing, age, xi, sigma2, model.revaluation, eta)
        chart = Chart(
            "The credibility factor against the cohort's age, from payments and from incurred.",
            x="Periods since the report",
            y="Credibility factor z",
            whole_x=True,
        )
        chart.ax.plot(age, paid.z, "o-", color=COLOURS["blue"], label="From payments")
        chart.ax.plot(age, incurred.z, "s--", color=COLOURS["red"], label="From reported incurred")
        chart.ax.set_ylim(0, 1.05)
        k = min(1, age[-1])
        return [
            f"At age {k}, z is {paid.z[k]:.2f} from payments and {incurred.z[k]:.2f} from "
            f"incurred. The root MSEPs are {paid.msep[k] ** 0.5:,.0f} and "
            f"{incurred.msep[k] ** 0.5:,.0f}.",
            KNOWN_PARAMETERS,
            chart.legend(),
        ]

    return Explorer(
        view,
        claims=Explorer.slider("Claims in the cohort N", 20, 1, 300),
        alpha_scale=Explorer.choice("α", scales, 1.0),
        eta_scale=Explorer.choice("η", scales, 1.0),
    )


def explore_smoothing(
    counts: Triangle, incurred: Triangle, incurred_by_report: Triangle, *, cv: float, eta: float
) -> Explorer:
    """Redo `neuhaus_from_triangles` with more or fewer factors smoothed, and another tail.

    Parameters
    ----------
    counts : Triangle
        Numbers of claims reported, by origin.
    incurred, incurred_by_report : Triangle
        Reported incurred amounts, by accident period and by reporting period.
    cv : float
        The coefficient of variation of a claim's cost.
    eta : float
        Neuhaus's η, as for `neuhaus_from_triangles`.

    Returns
    -------
    Explorer
        Its controls are how many factors to ``keep`` unsmoothed and the number of ``tail_periods``.
    """
    factors = require_triangle(counts, "counts").shape[1] - 1

    def view(keep: int, tail_periods: int) -> View:
        estimate = neuhaus_from_triangles(
            counts,
            incurred,
            incurred_by_report,
            cv=cv,
            eta=eta,
            keep=keep,
            tail_periods=tail_periods,
        )
        total = estimate.summary().loc["Total"]
        return [
            f"Revaluations {total['revaluations']:z,.0f}, and {total['IBNR count']:,.0f} "
            f"unreported claims that cost {total['IBNR']:,.0f}.",
            estimate,
        ]

    return Explorer(
        view,
        keep=Explorer.slider("Factors left as they are", factors // 3, 0, factors),
        tail_periods=Explorer.slider("Periods of tail", factors, 0, 2 * factors),
    )
