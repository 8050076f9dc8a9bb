"""Can any factor beat the chain ladder's on the Poisson likelihood?"""

import numpy as np
import pandas as pd
from scipy.special import xlogy

from course_lib.core.errors import DataError
from course_lib.core.markup import formatted, table
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle
from course_lib.display.widget import Explorer, View, choice, slider
from course_lib.methods.poisson_model import poisson_model


def explore_likelihood(triangle: Triangle) -> Explorer:
    """Move one factor off its estimate, refit every μ_i, and watch the log-likelihood."""
    best = poisson_model(triangle)
    x, observed = triangle.increments, triangle.observed
    growing = np.flatnonzero(best.pattern.f > 1).tolist()
    if not growing:
        raise DataError("Every factor is 1, so there is no growth to move.")
    if ((best.estimate.denominators == 0) & (best.estimate.numerators > 0)).any():
        raise DataError("A column grows from zero, so its factor has no finite estimate to move.")
    peak = best.log_likelihood

    def view(j: int, change: float) -> View:
        f = best.pattern.f.copy()
        f[j] += (f[j] - 1) * change
        pattern = Pattern(f)
        mu = triangle.diagonal / pattern.beta[triangle.ages]
        fitted = np.outer(mu, pattern.gamma)
        loss = (xlogy(x, best.fitted_values) - best.fitted_values - xlogy(x, fitted) + fitted)[
            observed
        ].sum()
        sums = {"observed": np.nansum(x, axis=0), "fitted": fitted.sum(axis=0, where=observed)}
        return [
            f"With f{j} = {f[j]:.5f} the log-likelihood is {formatted(peak - loss, 2)}, which is "
            f"{formatted(loss, 2)} below the chain ladder's.",
            table(pd.DataFrame(sums).rename_axis("j").T, 1, caption="Column sums"),
            f"The reserve is {formatted((mu - triangle.diagonal).sum())}, against the chain "
            f"ladder's {formatted(best.total_reserve)}.",
        ]

    return Explorer(
        view,
        j=choice("Factor", {f"f{j}": j for j in growing}),
        change=slider("Change in f − 1", 0.1, -0.5, 0.5, 0.02, show="+.0%"),
    )
