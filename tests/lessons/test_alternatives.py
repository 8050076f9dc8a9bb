"""Bühlmann-Straub's first credibility estimate earns the marks wherever the iterated one does."""

import math

import numpy as np
import pytest
from hand_formulas import Page, page_of
from results import HARDY, PREMIUMS

import course_lib as cl
from course_lib.core.marking import Slip, Target, judge
from course_lib.lessons.kit.parts import calculate

PAID = [1000, 1080, 560, 560]
SMALL = cl.Triangle.from_incremental([[320, 340, 240, 100], [500, 380, 200], [380, 180], [560]])
RESULT = cl.buhlmann_straub(SMALL, v=9000, a=40_000)


def first_estimates(paid, shares, ratio, premiums=None):
    premiums = premiums or [1] * len(paid)
    own = [c / m / p for c, m, p in zip(paid, shares, premiums, strict=True)]
    z = [m / (m + ratio) for m in shares]
    mu = sum(w * u for w, u in zip(z, own, strict=True)) / sum(z)
    return [p * (w * u + (1 - w) * mu) for p, w, u in zip(premiums, z, own, strict=True)]


FIRST = first_estimates(PAID, [1, 0.9, 0.7, 0.4], 0.225)


@pytest.fixture
def said(monkeypatch):
    shown = []
    monkeypatch.setattr("course_lib.apps.exercise.display", shown.append)
    return lambda exercise, attempt: exercise.check(attempt) or shown.pop().text


def test_the_result_has_the_first_estimate():
    assert list(RESULT.first_estimate) == pytest.approx(FIRST)


@pytest.mark.parametrize(
    ("figure", "options"),
    [
        (FIRST[3] - 560, {"origin": 3}),
        (FIRST[3], {"origin": 3, "quantity": "ultimate"}),
        (sum(FIRST[1:]) - sum(PAID[1:]), {}),
        (sum(FIRST[1:]) + PAID[0], {"quantity": "ultimate"}),
    ],
)
def test_diagnose_accepts_it_and_nothing_else_near_it(figure, options):
    found = cl.diagnose(RESULT, f"{figure:.4f}", **options)
    assert (found.verdict, found.accepted, found.slip) == ("alternative", True, None)
    assert "first credibility estimate" in found.message and "rounding" not in found.message
    assert "By the main method" in found.message and abs(found.answer - figure) > 10
    for wrong in (figure - 5, figure + 5):
        assert not cl.diagnose(RESULT, f"{wrong:.4f}", **options).accepted


def test_over_all_origins_the_two_totals_differ_only_with_premiums():
    assert cl.diagnose(RESULT, f"{sum(FIRST) - sum(PAID):.4f}").verdict == "right"
    result = cl.buhlmann_straub(HARDY, PREMIUMS)
    total = (result.first_estimate - HARDY.latest).sum()
    assert cl.diagnose(result, f"{total:.4f}").verdict == "alternative"


@pytest.mark.parametrize("decimals", [3, 4])
def test_it_may_be_worked_from_rounded_factors(decimals):
    result = cl.buhlmann_straub(HARDY)
    f = result.pattern.factors.round(decimals).tolist()
    shares = [1 / math.prod(f[9 - i :]) for i in range(10)]
    figure = first_estimates(HARDY.latest.tolist(), shares, result.v / result.a)[9] - 7014
    found = cl.diagnose(result, f"{figure:.2f}", origin=9)
    assert found.verdict == "alternative" and "with some rounding" in found.message


def test_it_may_be_given_in_round_figures():
    found = cl.diagnose(RESULT, round(FIRST[1], -1), origin=1, quantity="ultimate")
    assert found.verdict == "alternative" and "to the nearest 10" in found.message


def test_the_prior_less_what_is_paid_is_still_a_slip_in_bornhuetter_ferguson():
    found = cl.diagnose(cl.bornhuetter_ferguson(SMALL, FIRST), FIRST[3] - 560, origin=3)
    assert found.slip == "prior less paid"


@pytest.mark.parametrize(("kind", "letter"), [("BS1", "c"), ("BS3", "b")])
def test_a_practice_question_accepts_it_and_works_it_in_the_key(kind, letter):
    verdicts = set()
    for seed in range(25):
        question = cl.practice_question(f"{kind}-{seed}")
        page = Page(page_of(question))
        *premiums, paid = page.tables[1]
        ratio, i = page.number("v̂ =") / page.number("â ="), page.row()
        figure = first_estimates(paid, page.tables[0][0][::-1], ratio, *premiums)[i] - paid[i]
        part = question.parts[letter]
        assert "iterated" not in part.prompt
        assert part.steps()[-1].lines[0].value == pytest.approx(figure)
        assert all(part.check(np.round(figure) + off).accepted for off in (-1, 0, 1))
        verdicts.add(part.check(f"{figure:.0f}").verdict)
    assert verdicts - {"right"} == {"alternative"}


def test_a_part_drops_a_slip_that_rounding_of_an_alternative_could_give():
    other = Target(200, 2, roundings={"factors rounded to 2 decimals": 230})
    slips = [Slip("near", "", 202), Slip("far", "", 210)]
    target = Target(100, 1, slips, alternatives={"another": other})
    assert judge(target, 202, 0).slip == "near" and judge(target, 230, 0).accepted
    part = calculate("it", 1, target, list)
    verdicts = [part.check(figure).verdict for figure in (202, 210, 230)]
    assert verdicts == ["alternative", "slip", "unknown"]


def test_an_exercise_accepts_a_results_alternative(said):
    exercise = cl.Exercise([RESULT, 7], hint="Blend.", origin=3)
    assert said(exercise, [FIRST[3] - 560, 7]).startswith("Part 1: Right, by an accepted")
    assert "1 of the 2 are right" in said(exercise, [FIRST[3] - 560, 8])


def test_an_exercise_accepts_its_own_alternatives(said):
    options = {"hint": "Blend.", "slips": {"No.": 4000}, "alternatives": {"Or that.": 5250}}
    exercise = cl.Exercise(5700, **options)
    assert [said(exercise, figure) for figure in (5700, 5250, 5253)] == [
        "Right.",
        *["Right. Or that."] * 2,
    ]
    assert said(exercise, 4000).endswith("Not yet. No.")
    assert said(exercise, 5300).endswith("Hint: Blend.")
    word = cl.Exercise("iterated", hint="Which?", alternatives={"Or that.": "first"})
    assert said(word, "First") == "Right. Or that."
