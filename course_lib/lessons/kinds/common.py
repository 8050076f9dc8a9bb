"""Parts that several kinds of question ask."""

from course_lib.core.marking import Slip, Target
from course_lib.core.result import ReserveResult
from course_lib.lessons.kit import slips
from course_lib.lessons.kit.parts import Calculation, Steps, about, calculate
from course_lib.lessons.working import chain_ladder as ladder
from course_lib.lessons.working import discounting
from course_lib.methods.chain_ladder import ChainLadderResult


def named(result: ReserveResult, row: int) -> str:
    """A row, as a question names it."""
    return f"accident {result.triangle.period} {result.triangle.origins[row]}"


def factor_part(result: ChainLadderResult, j: int) -> Calculation:
    """One volume-weighted factor."""
    triangle, f = result.triangle, result.pattern.f
    used = result.estimate.used[:, j]
    ratios, paid = triangle.ratios[used, j], triangle.increments[used]
    whole_column = triangle.values[triangle.observed[:, j], j].sum()
    target = about(
        f[j],
        0,
        slips.slip("simple for weighted average", ratios.mean()),
        slips.slip(
            "latest amount left in the denominator", result.estimate.numerators[j] / whole_column
        ),
        slips.slip("incremental read as cumulative", paid[:, j + 1].sum() / paid[:, j].sum()),
        *(
            slips.slip("development year off by one", f[k])
            for k in (j - 1, j + 1)
            if 0 <= k < len(f)
        ),
    )
    return calculate(
        f"the chain-ladder factor f̂_{{{j}}}, from development {triangle.development} "
        f"{j} to {j + 1}",
        1,
        target,
        lambda: [ladder.factor_step(triangle, result.estimate, [j])],
        decimals=4,
    )


def reserve_part(
    result: ReserveResult,
    row: int | None,
    steps: Steps,
    marks: int = 2,
    method: str = "chain-ladder",
) -> Calculation:
    """The reserve of one row, or the total."""
    what = (
        f"the total {method} reserve"
        if row is None
        else f"the {method} reserve for {named(result, row)}"
    )
    return calculate(what, marks, slips.reserve_target(result, row), steps, show=row is None)


def ladder_part(result: ChainLadderResult, row: int | None, marks: int = 2) -> Calculation:
    """The chain-ladder reserve of one row, or the total."""
    return reserve_part(result, row, lambda: ladder.steps(result, row), marks)


def cash_flow_target(result: ReserveResult, t: int) -> Target:
    """The payments of future period t, where 1 is the next."""

    def paid_in(other: ReserveResult, period: int = t) -> float:
        return float(other.payments.sum(where=other.future & (other.periods_ahead == period)))

    advice = "Cell (i, j) is paid j periods after origin i begins."
    neighbours = [
        Slip("the wrong diagonal", advice, paid_in(result, k)) for k in (t - 1, t + 1) if k
    ]
    return slips.amount_target(result, paid_in, *neighbours)


def present_value_part(
    result: ReserveResult, rate: float, marks: int = 3, before: Steps = list
) -> Calculation:
    """The total reserve, discounted."""
    return calculate(
        "the total discounted reserve",
        marks,
        slips.present_value_target(result, None, rate),
        lambda: [*before(), *discounting.steps(result, None, rate)],
        show=True,
        given=f"The effective rate of interest is {rate:.1%} a year, and payments are made "
        f"halfway through each {result.triangle.development}.",
    )
