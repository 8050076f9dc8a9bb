"""The practice form, by its widgets and in a real browser."""

import ipywidgets
import pytest
from jupyter_lab import open_lab
from playwright.sync_api import expect

import course_lib as cl
from course_lib.apps.practice.written import WRITTEN
from course_lib.lessons.catalogue import TOPICS


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return cl.practice_form(topics=["chain-ladder", "inflation"])


def open_codes(form, codes):
    form._code.value = codes
    form._buttons["Open"].click()
    return [answer for card in form._cards for answer in card.answers]


def type_in(answer, text):
    answer.entry.value = text
    answer.check_button.click()
    return answer.verdict.value


def test_nothing_is_written_until_an_answer_is_marked(form, tmp_path):
    first, *_ = open_codes(form, "CL3-4821")
    assert "Give an answer" in type_in(first, " ")
    assert "&lt;b&gt;" in type_in(first, "<b>12")
    assert list(tmp_path.iterdir()) == []
    assert "Right." in type_in(first, first.part.answer)
    assert "1 of 1" in cl.practice_form()._scores.value


def test_opening_the_working_uses_up_the_first_try(form):
    first, second = open_codes(form, "CL3-4821")
    type_in(second, second.part.answer)
    for answer in (first, second):
        answer.working_button.click()
        assert f"Answer: {answer.part.answer}" in answer.working.value
    type_in(first, first.part.answer)
    assert form._score.by_topic() == {"chain-ladder": {"first": 2, "later": 1, "missed": 0}}


def test_new_questions_go_through_the_ticked_topics_and_leave_no_widgets_behind(form):
    form._ticks["chain-ladder"].value = False
    kinds = []
    for _ in range(4):
        form._buttons["New question"].click()
        kinds.append(form._cards[0].question.code[:3])
    assert sorted(kinds) == ["IN1", "IN1", "IN2", "IN2"]
    counts = []
    for _ in range(2):
        open_codes(form, "CL1-1, AS1-1")
        counts.append(len(ipywidgets.widgets.widget._instances))
    assert counts[0] == counts[1]


def test_a_bad_request_is_explained_and_keeps_the_question(form):
    before = form._sheet.children
    for code, words in (
        ("", "Type a"),
        ("hello", "CL3-4821"),
        ("ZZ1-5", "no questions of kind"),
        ("WCL99", "no written question"),
    ):
        open_codes(form, code)
        assert words in form._message.value
    form._buttons["Tick all or none"].click()
    form._buttons["Tick all or none"].click()
    for label in ("New question", "Written question", "Mock paper"):
        form._buttons[label].click()
        assert "Tick at least one" in form._message.value
    assert form._sheet.children == before


def test_a_paper_is_marked_when_it_is_handed_in(form):
    form._buttons["Mock paper"].click()
    assert {card.question.topic for card in form._cards} == {"chain-ladder", "inflation"}
    codes = ", ".join(card.question.code for card in form._cards)
    assert codes in form._sheet.children[0].value

    right, typo, *rest = answers = open_codes(form, codes)
    assert all(answer.locked for answer in answers)
    essay = form._cards[-1]
    assert essay.reveal_button.layout.display == "none"
    right.entry.value, typo.entry.value = right.part.answer, "12o"
    form._buttons["Hand in"].click()
    assert "Not handed in" in form._outcome.value and form._score.by_topic() == {}
    typo.entry.value = "-1"
    form._buttons["Hand in"].click()
    total = sum(answer.part.marks for answer in answers)
    assert f"You scored {right.part.marks} of {total}" in form._outcome.value
    assert "Not answered" in rest[0].verdict.value and not rest[0].locked
    assert essay.reveal_button.layout.display is None


def test_a_written_question_is_marked_by_the_learner(form):
    open_codes(form, "wcl1")
    (card,) = form._cards
    assert card.model.value == ""
    card.reveal_button.click()
    assert card.question.answer.html in card.model.value
    card.ticks[0].value = True
    card.record_button.click()
    missed = card.question.marks - 1
    assert form._score.by_topic() == {"chain-ladder": {"first": 1, "later": 0, "missed": missed}}


@pytest.mark.parametrize("topic", TOPICS)
def test_every_written_question_of_a_topic_comes_up(topic):
    form = cl.practice_form(topics=topic, score_file=None)
    bank = {question.code for question in WRITTEN if question.topic == topic}
    form._buttons["Written question"].click()
    seen = {form._cards[0].question.code}
    for _ in range(len(bank) - 1):
        form._buttons["Next question"].click()
        seen.add(form._cards[0].question.code)
    assert seen == bank


@pytest.mark.slow
def test_a_learner_slips_puts_it_right_and_sees_the_score_after_a_restart(tmp_path):
    with open_lab(tmp_path) as lab:
        lab.open("B_exam_practice")
        lab.run_all()
        form = lab.cell("cl.practice_form()")
        form.get_by_label("Code").fill("CL3-4821")
        form.get_by_role("button", name="Open").click()
        expect(form).to_contain_text("Question CL3-4821")

        form.get_by_label("Answer (a)").fill("8,772")
        form.get_by_role("button", name="Check").first.click()
        expect(form).to_contain_text("ultimate for reserve")
        form.get_by_label("Answer (a)").fill("5,623")
        form.get_by_role("button", name="Check").first.click()
        expect(form).to_contain_text("Right.")
        form.get_by_label("Answer (b)").fill("10059")
        form.get_by_label("Answer (b)").press("Enter")
        expect(form).to_contain_text("2 of 3")
        form.get_by_role("button", name="Show working").first.click()
        expect(form).to_contain_text("Answer: 5,623")

        lab.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        lab.command("notebook:clear-all-cell-outputs")
        lab.wait_until_idle()
        expect(form).not_to_contain_text("2 of 3")
        lab.run_all()
        expect(form).to_contain_text("2 of 3")
        expect(form).to_contain_text("Start with chapter 2")
