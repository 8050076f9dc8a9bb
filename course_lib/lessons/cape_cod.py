"""Cape Cod and Benktander. Their working, slips, sheets and questions come from their exhibits."""

from functools import partial

import numpy as np

from course_lib.core.arrays import Array
from course_lib.core.triangle import Triangle
from course_lib.lessons.bornhuetter_ferguson import working
from course_lib.lessons.bornhuetter_ferguson.family import ExhibitSlips, write_sheets
from course_lib.lessons.kit import portfolios as data
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.exhibits import (
    cell_target,
    column_steps,
    exhibit_of,
    input_target,
    steps_up_to,
    with_blanks,
)
from course_lib.lessons.kit.lesson import Lesson, Method, Sheet
from course_lib.lessons.kit.maths import figure, fraction
from course_lib.lessons.kit.parts import (
    calculate,
    named,
    one_line,
)
from course_lib.lessons.kit.portfolios import Draws, pick
from course_lib.lessons.kit.question import Draft
from course_lib.methods.benktander import BenktanderResult, benktander
from course_lib.methods.cape_cod import CapeCodResult, cape_cod

_GIVEN = {"latest": 0, "to_ultimate": 3, "premium": 0}
_LATEST = "Latest is the amount paid to date."


def pooled_loss_ratio(draws: Draws) -> Draft:
    """Cape Cod's used-up premium, its loss ratio, and its reserve."""
    triangle, f, premium, _ = _portfolio(draws)
    result, i = cape_cod(triangle, premium, factors=f), pick(draws, [2, 3])
    exhibit, rows = exhibit_of(result), range(4)
    return Draft(
        [
            f"You are reserving {data.book(draws)} by the Cape Cod method. {_LATEST}",
            with_blanks(exhibit, _GIVEN, ["used_up", "reserve"]),
        ],
        [
            calculate(
                f"the used-up premium of {named(result, i)}",
                1,
                cell_target(exhibit, "used_up", i),
                lambda: steps_up_to(exhibit, "used_up", [i]),
            ),
            calculate(
                "the loss ratio, as a proportion",
                2,
                cell_target(exhibit, "loss_ratio"),
                lambda: steps_up_to(exhibit, "loss_ratio", rows),
                decimals=4,
            ),
            calculate(
                "the total reserve",
                2,
                cell_target(exhibit, "reserve"),
                lambda: column_steps(exhibit, rows, totals=["reserve"])[-3:-1],
            ),
        ],
    )


def second_step(draws: Draws) -> Draft:
    """Benktander's reserve, by way of the Bornhuetter-Ferguson ultimate."""
    triangle, f, premium, ratio = _portfolio(draws)
    result = benktander(triangle, premiums=premium, loss_ratio=ratio, factors=f)
    exhibit, i = exhibit_of(result), pick(draws, [2, 3])
    # Where the year is on course, the second step changes too little to show that it was taken.
    data.require(abs(exhibit.values("reserve")[i] / exhibit.values("bf_reserve")[i] - 1) > 0.02)
    return Draft(
        [
            f"You are reserving {data.book(draws)}, with an expected loss ratio of {ratio:.0%}. "
            f"{_LATEST}",
            with_blanks(exhibit, _GIVEN, ["bf_ultimate", "reserve"]),
        ],
        [
            calculate(
                f"the Bornhuetter-Ferguson ultimate of {named(result, i)}",
                2,
                cell_target(exhibit, "bf_ultimate", i),
                lambda: steps_up_to(exhibit, "bf_ultimate", [i]),
            ),
            calculate(
                "that year's Benktander reserve",
                2,
                cell_target(exhibit, "reserve", i),
                lambda: column_steps(exhibit.up_to("reserve"), [i])[-1:],
            ),
        ],
    )


def loss_ratio_behind(draws: Draws) -> Draft:
    """The expected loss ratio, worked back from one year's Benktander reserve."""
    triangle, f, premium, ratio = _portfolio(draws)
    result = benktander(triangle, premiums=premium, loss_ratio=ratio, factors=f)
    exhibit, reserve = exhibit_of(result), round(result.reserves[3])
    target = input_target(exhibit, "loss_ratio", "reserve", 3, reserve)
    q, paid = figure(exhibit.values("to_come")[3], 6), figure(triangle.diagonal[3])
    step = one_line(
        "Solve R = (1 − β) × (C + (1 − β) × κ × P) for the loss ratio κ",
        "κ = " + fraction("R / (1 − β) − C", "(1 − β) × P"),
        fraction(f"{reserve:,} / {q} − {paid}", f"{q} × {figure(premium[3])}"),
        target.value,
        4,
    )
    return Draft(
        [
            f"A report on {data.book(draws)} gives a Benktander reserve of {reserve:,} for "
            f"{named(result, 3)}, but not the expected loss ratio behind it. {_LATEST}",
            with_blanks(exhibit, _GIVEN, []),
        ],
        [
            calculate(
                "the expected loss ratio, as a proportion",
                3,
                target,
                lambda: [*steps_up_to(exhibit, "to_come", [3]), step],
                decimals=3,
            )
        ],
    )


def _portfolio(draws: Draws) -> tuple[Triangle, Array, Array, float]:
    """Four years whose factors to ultimate have three decimals, with premiums and a loss ratio."""
    to_ultimate = np.append(data.factors(draws, 3), 1)[::-1].cumprod()[::-1].round(3)
    f = to_ultimate[:-1] / to_ultimate[1:]
    triangle, ratio = data.triangle_behind(draws, f), pick(draws, range(65, 91)) / 100
    return triangle, f, data.premiums(draws, triangle.diagonal * to_ultimate[::-1], ratio), ratio


def _write_cape_cod(book: Book) -> None:
    if given := book.by_origin("Cape Cod", "premiums"):
        result = cape_cod(book.triangle, given["premiums"], factors=book.base.pattern)
        write_sheets(book, "Cape Cod", result)


def _write_benktander(book: Book) -> None:
    if given := book.prior("Benktander"):
        result = benktander(book.triangle, **given, factors=book.base.pattern)
        write_sheets(book, "Benktander", result, "bf_ultimate")


LESSON = Lesson(
    name="cape-cod",
    title="Cape Cod and Benktander",
    notebook="05_bornhuetter_ferguson",
    letters="CC",
    methods=(
        Method(
            name="cape_cod",
            title="Cape Cod",
            run=cape_cod,
            result=CapeCodResult,
            needs=(settings.PREMIUMS,),
            takes=settings.PATTERN,
            working=working.steps,
            slips=ExhibitSlips(),
            sheet=Sheet("Cape Cod", _write_cape_cod),
            from_latest=True,
        ),
        Method(
            name="benktander",
            title="Benktander",
            run=benktander,
            result=BenktanderResult,
            needs=(settings.PRIOR,),
            takes=settings.PATTERN,
            working=partial(working.steps, weight="1 − (1 − β̂_{k})²"),
            slips=ExhibitSlips("bf_ultimate"),
            sheet=Sheet("Benktander", _write_benktander),
            from_latest=True,
        ),
    ),
    questions={
        1: pooled_loss_ratio,
        2: second_step,
        3: loss_ratio_behind,
    },
)
