"""How soon does a cohort's own development deserve to be believed?"""

import numpy as np

from course_lib.claims.neuhaus.parameters import NeuhausParameters, require_parameters
from course_lib.claims.neuhaus.rbns import from_incurred, from_payments
from course_lib.core.arrays import Array
from course_lib.core.errors import KNOWN_PARAMETERS
from course_lib.display.chart import COLOURS, Chart
from course_lib.display.widget import Explorer, View, choice, slider


def explore_cohort_credibility(parameters: NeuhausParameters) -> Explorer:
    """The credibility factor z by age under both models of section 5, for claims with d = 0."""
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
        claims=slider("Claims in the cohort N", 20, 1, 300),
        alpha_scale=choice("α", scales, 1.0),
        eta_scale=choice("η", scales, 1.0),
    )
