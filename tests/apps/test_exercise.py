import pytest

from course_lib import Exercise


@pytest.mark.parametrize(
    ("attempt", "verdict"),
    [
        (None, "Not tried"),
        ([1, None], "Part 2 is still None"),
        (6648, "Right."),
        (6650, "Right, within"),
        (86_837, "Not yet. That is the ultimate."),
        (7000, "Not yet. Hint: Subtract."),
        ("6,648", "Give one number"),
        ((6, 648), "Give one number"),
        (float("nan"), "Give one number"),
    ],
)
def test_verdicts_do_not_give_the_answer_away(attempt, verdict):
    exercise = Exercise(6647.69, hint="Subtract.", slips={"That is the ultimate.": 86_836.69})
    shown = exercise._verdict(attempt).text
    assert shown.startswith(verdict)
    assert "64" not in shown + repr(exercise)


def test_a_list_is_told_how_many_are_right():
    assert "1 of the 2 are right" in Exercise([1, 20], hint="")._verdict([1, 30]).text
