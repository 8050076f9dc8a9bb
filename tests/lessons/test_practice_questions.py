"""Every kind of question, over 200 seeds, against a solution worked from the page."""

import re

import hand_formulas_models  # noqa: F401
import pytest
import topics  # noqa: F401
from arithmetic import check_lines
from hand_formulas import SOLVERS, Page, exact, four_decimals, page_of

import course_lib as cl
from course_lib.lessons.catalogue import KINDS
from course_lib.lessons.kit.parts import Choice

SHOW_THAT = re.compile(r"Show that .* is ([\d,]+) to the nearest ([\d,]+)\.")
# These give some figures rounded, so their answers from the page differ a little from the key's.
GIVEN_ROUNDED = {"AS3", "BS2", "MK1", "MK2", "MK3", "MK6", "OD2"}


def check_choice(part, by_hand, rounded):
    assert by_hand == rounded == part.answer
    assert [option for option in part.options if part.check(option).accepted] == [by_hand]


def check_calculation(part, by_hand, rounded, slack):
    answer, unit = part.target.value, 10.0**-part.decimals
    assert answer == pytest.approx(by_hand, rel=max(slack, 1e-9), abs=slack)
    assert part.check(part.answer).verdict == "right"
    for figure in (by_hand, rounded):
        assert part.check(f"{figure:,.{part.decimals}f}").accepted, figure

    # A wrong amount is out by 1.5%. A statistic such as σ² is more sensitive to honest rounding.
    statistic = part.decimals in (2, 3)
    gap = 2 * unit + (0.03 * abs(by_hand) + 0.02 if statistic else 0.015 * abs(by_hand))
    for figure in (by_hand + gap, by_hand - gap):
        # Factors to three decimals are honest rounding, and can move a small payment this far.
        found = part.check(figure)
        if found.verdict == "alternative":  # test_alternatives.py works these from the page.
            others = [other.value for other in part.target.alternatives.values()]
            assert pytest.approx(figure, rel=0.003, abs=2) in others
            continue
        assert not found.accepted or found.message.endswith("rounded to 3 decimals.")
    for slip in part.target.slips:
        found = part.check(f"{slip.value:.{part.decimals}f}")
        assert found.verdict == "slip" and not found.accepted

    if shown := SHOW_THAT.search(part.prompt):
        figure, nearest = map(Page.read, shown.groups())
        assert figure == nearest * round(by_hand / nearest) == nearest * round(rounded / nearest)
        assert not part.check(figure).accepted
    return bool(shown)


def test_every_kind_has_a_hand_formula():
    assert set(SOLVERS) == set(KINDS) and len(KINDS) >= 25


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seeds", [5, pytest.param(200, marks=pytest.mark.slow)])
def test_the_key_agrees_with_a_solution_from_the_page(kind, seeds):
    pages, choices = set(), {}
    for seed in range(seeds):
        question = cl.practice_question(f"{kind}-{seed}")
        page = Page(page_of(question))
        assert not re.search(r"\b(nan|inf)\b|[_^]\{", page.words)
        pages.add(repr(page.tables))
        solutions = SOLVERS[kind](page, exact), SOLVERS[kind](page, four_decimals)
        for (letter, part), *answers in zip(question.parts.items(), *solutions, strict=True):
            try:
                if isinstance(part, Choice):
                    check_choice(part, *answers)
                    choices.setdefault(tuple(part.options), set()).add(part.answer)
                else:
                    check_calculation(part, *answers, 0.001 * (kind in GIVEN_ROUNDED))
            except AssertionError as error:
                error.add_note(
                    f"{question.code} ({letter}): {answers}, {getattr(part, 'target', '')}"
                )
                raise
    assert len(pages) > 0.9 * seeds
    if seeds == 200:  # A few seeds need not reach every option.
        assert all(set(options) == seen for options, seen in choices.items())


@pytest.mark.parametrize("kind", KINDS)
def test_the_working_adds_up_and_reaches_the_answer(kind):
    for seed in range(4):
        question = cl.practice_question(f"{kind}-{seed}")
        assert check_lines(question.key().text) >= 1
        for part in question.parts.values():
            if not isinstance(part, Choice):
                values = [line.value for step in part.steps() for line in step.lines]
                assert pytest.approx(part.target.value) in values, (question.code, part.prompt)
