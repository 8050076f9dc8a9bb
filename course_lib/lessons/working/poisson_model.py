"""The working of the Poisson model."""

from collections.abc import Iterable
from statistics import NormalDist

import numpy as np

from course_lib.lessons.kit.maths import figure, places, term
from course_lib.lessons.kit.steps import Line, Step
from course_lib.lessons.working import chain_ladder as cl
from course_lib.methods.poisson_model import PoissonResult


def steps(result: PoissonResult, row: int | None) -> list[Step]:
    """The maximum likelihood estimates, which are the chain ladder's, and a 95% interval."""
    rows, pattern = cl.open_rows(result, row), result.pattern
    start, last = cl.first_age(result, rows), len(pattern.f)
    return [
        cl.factor_step(result.triangle, result.estimate, range(start, last)),
        cl.to_ultimate_step(pattern, start),
        cl.cumulative_share_step(pattern, range(start, last + 1)),
        cl.incremental_share_step(pattern, range(start + bool(start), last + 1)),
        mean_step(result, rows),
        cl.reserve_step(result, rows, total=row is None),
        interval_step(result, row),
    ]


def mean_step(result: PoissonResult, rows: Iterable[int]) -> Step:
    """μ̂, which is the chain ladder's ultimate, Hardy (3.16)."""
    return cl.ultimate_step(
        result, rows, "Maximum likelihood means: μ̂ is the chain-ladder ultimate"
    )


def interval_step(result: PoissonResult, row: int | None, level: float = 0.95) -> Step:
    """The normal interval of one row, or of the total."""
    lower, reserve, upper = result.interval(level).iloc[-1 if row is None else row]
    z, sd = term(NormalDist().inv_cdf((1 + level) / 2), 3), np.sqrt(reserve)
    mean, shown = figure(reserve, 6), places(upper)
    below = f"{mean} − {z} × {figure(sd)}"
    lines = [
        Line("s.d.", f"√{mean}", sd),
        Line("lower limit", below if lower > 0 else f"max(0; {below})", lower, shown),
        Line("upper limit", f"{mean} + {z} × {figure(sd)}", upper, shown),
    ]
    note = (
        "What is still to come is a sum of independent Poisson variables, so its variance equals "
        "its mean. The interval takes the parameters as known, and leaves out estimation error."
    )
    return Step(
        f"A {100 * level:g}% interval, by the normal approximation", "R̂ ± z × √R̂", lines, note
    )
