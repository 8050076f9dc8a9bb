"""The reserve review, driven by its controls."""

from pathlib import Path

import ipywidgets
import pytest

import course_lib as cl
from course_lib.apps.review import form as module
from course_lib.apps.review.pages import CHANGES, OWN
from course_lib.simulate.review_case import SIZES, case_code, case_insurer, checked_code
from course_lib.simulate.review_methods import AVERAGES

CODE = "RR1-24FVM"
INSURER = case_insurer(CODE)
DEALT = [(name, "up" if size > 0 else "down") for name, size in INSURER.changes.items()]
TRUTH = f"{INSURER.true_ultimate[2025]:,.0f}"


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return cl.reserve_review(CODE)


def press(form, label, panel):
    form._buttons[label].click()
    return form._panels[panel].content.text


def on_screen(widget):
    own = widget.value if isinstance(widget, ipywidgets.HTML | ipywidgets.Label) else ""
    return own + "".join(map(on_screen, getattr(widget, "children", ())))


def answer(form):
    form._every.value = "Reported development"
    form._changes[DEALT[0]].value = True
    form._why.value = "The averages moved."


def test_every_change_that_is_dealt_has_its_words():
    ways = {(k, "up" if low > 0 else "down") for k, ranges in SIZES.items() for low, _ in ranges}
    assert set(CHANGES) == ways
    for words in CHANGES.values():
        assert set(words) == {"label", "mechanism", "signs"}
        assert words["mechanism"].format(size=0.3) != words["mechanism"]


def test_every_diagnostic_and_method_is_shown_and_none_gives_the_truth(form):
    pictures = set()
    for title in form._diagnostic.options:
        form._diagnostic.value = title
        assert form._figures["diagnostic"].panel.content.text.startswith(title)
        pictures.add(bytes(form._figures["diagnostic"]._image.value))
    assert len(pictures) == len(form._diagnostic.options)
    methods = form._figures["methods"]
    for tick in form._methods.values():
        tick.value = False
    assert (methods.panel.content.text, methods._image.layout.display) == (
        "Tick a method to run it.",
        "none",
    )
    for tick in form._methods.values():
        tick.value = True
    for average, options in AVERAGES.items():
        form._average.value = average
        expected = cl.chain_ladder(INSURER.paid, **options)
        line = methods.panel.content.text.splitlines()[2].split()
        assert line[-2:] == [f"{expected.ultimate[2025]:,.0f}", f"{expected.total_reserve:,.0f}"]
    assert all(name in methods.panel.content.text for name in form._methods)
    assert TRUTH not in on_screen(form._box)


def test_no_method_runs_until_it_is_ticked(form):
    assert form._figures["methods"].panel.content.text == "Tick a method to run it."


def test_a_methods_warning_is_shown_with_it_and_with_a_selection_of_it():
    form = cl.reserve_review("RR1-V5NXJ")
    insurer, methods = form._insurer, form._figures["methods"].panel
    assert (insurer.premiums * insurer.expected_loss_ratio < insurer.paid.latest)[2018]
    form._methods["Paid development"].value = True
    assert "negative" not in methods.content.text
    form._methods["Expected claims"].value = True
    assert "Expected claims: The reserve is negative for origin 2018" in methods.content.text
    form._every.value = "Expected claims"
    assert "2018 is less than has been paid" in form._panels["total"].content.text
    assert "2018 is less than has been paid" in form._review().text
    form._years[0].source.value = "Paid development"
    assert "less than" not in form._panels["total"].content.text


def test_a_request_goes_once_it_is_answered(form):
    assert "First select" in press(form, "Reveal", "truth")
    form._every.value = "Cape Cod"
    assert not form._panels["truth"].content.text


def test_the_truth_waits_for_selections_a_tick_and_reasons(form):
    form._years[0].source.value = "Paid BF"
    assert "select an ultimate for 2019" in press(form, "Reveal", "truth")
    form._every.value = "Paid BF"
    assert "tick at least one" in press(form, "Reveal", "truth")
    form._changes[DEALT[0]].value = True
    for year in form._years[:-1]:
        year.reason.value = "Steady."
    assert "reason for 2025," in press(form, "Reveal", "truth")
    assert not form._why.disabled
    form._years[-1].reason.value = "Young."
    assert TRUTH in press(form, "Reveal", "truth")


@pytest.mark.parametrize(
    ("typed", "words"),
    [("lots", "as a number"), ("nan", "as a number"), ("380", "been paid"), ("4e8", "thousands")],
)
def test_a_figure_that_cannot_be_the_ultimate_is_refused(form, typed, words):
    answer(form)
    form._years[-1].figure.value = typed
    assert form._years[-1].amount.value == "?"
    assert words in form._panels["total"].content.text
    assert words in press(form, "Reveal", "truth")


def test_the_reveal_marks_the_review_and_locks_it(form):
    answer(form)
    wrong = next(key for key in CHANGES if key not in DEALT)
    form._changes[wrong].value = True
    form._years[-1].figure.value = "400,000"
    form._years[-1].reason.value = "<b>$1 and $2</b>"
    assert form._years[-1].source.value == OWN
    text = press(form, "Reveal", "truth")
    selected = cl.chain_ladder(INSURER.reported).ultimate.iloc[:-1].sum() + 400_000
    unpaid = INSURER.true_ultimate.sum() - INSURER.paid.latest.sum()
    error = selected - INSURER.true_ultimate.sum()
    assert f"were {unpaid:,.0f}. You held {unpaid + error:,.0f}" in text
    assert f"{abs(error) / unpaid:.1%} too {'high' if error > 0 else 'low'}" in text
    assert f"{CHANGES[DEALT[0]]['label']}: you found it" in text
    assert f"{CHANGES[wrong]['label']}: you ticked it, but" in text
    assert "2025: &lt;b&gt;$1 and $2&lt;/b&gt;" in on_screen(form._box)
    assert all(control.disabled for control in (*form._answers, form._every))
    assert not form._diagnostic.disabled


def test_a_change_that_was_not_ticked_is_missed(form):
    answer(form)
    for key, tick in form._changes.items():
        tick.value = key not in DEALT
    assert press(form, "Reveal", "truth").count("you missed it") == len(DEALT)


def test_nothing_typed_is_lost(form):
    answer(form)
    year = form._years[-1]
    year.figure.value, year.reason.value = "400000", "Mine."
    form._every.value = "Cape Cod"
    form._average.value = form._average.options[-1]
    form._diagnostic.index = 3
    before = [control.value for control in form._answers]
    assert (year.figure.value, year.reason.value) == ("400000", "Mine.")
    form._entry.value = "RR1-24FVN"
    assert "not an insurer's code" in press(form, "Open", "code")
    assert CODE in form._panels["data"].content.text
    assert f"your work on {CODE}" in press(form, "New insurer", "code")
    assert checked_code(form._entry.value) != CODE
    assert [control.value for control in form._answers] == form._blank
    form._entry.value = CODE.lower()
    press(form, "Open", "code")
    assert [control.value for control in form._answers] == before


def test_a_revealed_insurer_stays_locked_and_another_does_not(form):
    answer(form)
    truth = press(form, "Reveal", "truth")
    form._entry.value = case_code(1)
    form._buttons["Open"].click()
    assert TRUTH not in on_screen(form._box)
    assert not form._why.disabled
    form._entry.value = CODE
    assert press(form, "Open", "truth") == truth
    assert form._why.disabled


def test_a_review_is_saved_and_never_replaces_a_file(form, tmp_path):
    assert "First select" in press(form, "Save my review", "saved")
    assert not list(tmp_path.iterdir())
    answer(form)
    form._name.value = "<script>é"
    assert f"review-{CODE}.html" in press(form, "Save my review", "saved")
    form._buttons["Reveal"].click()
    assert f"review-{CODE}-2.html" in press(form, "Save my review", "saved")
    before, after = (Path(f"review-{CODE}{n}.html").read_text("utf-8") for n in ("", "-2"))
    assert (TRUTH in before, TRUTH in after) == (False, True)
    for html, when in ((before, "before"), (after, "after")):
        assert f"By &lt;script&gt;é. Saved {when}" in html
        assert "The averages moved." in html


def test_a_failed_save_says_so(form, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    answer(form)
    monkeypatch.setattr(module, "write_file", full)
    assert "could not be saved: No space" in press(form, "Save my review", "saved")


def test_the_static_view_is_fixed_and_gives_nothing_away(form, monkeypatch):
    shown = []
    monkeypatch.setattr(module, "display_live", lambda _, static: shown.append(static.html))
    form._ipython_display_()
    answer(form)
    form._buttons["Reveal"].click()
    for each in (form, cl.reserve_review(), cl.reserve_review()):
        each._ipython_display_()
    assert (shown[0], shown[2]) == (shown[1], shown[3])
    assert TRUTH not in shown[0]
    assert f"{INSURER.paid.latest[2025]:,.0f}" in shown[0]


def test_a_mistyped_code_is_refused_in_a_cell():
    with pytest.raises(cl.DataError, match="not an insurer's code"):
        cl.reserve_review("RR1-24FMV")
