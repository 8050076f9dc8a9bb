"""The reserve review: a case study that needs no code from the learner."""

import itertools
import random
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from course_lib.apps.form.parts import Panel, look, menu, step_title
from course_lib.apps.practice.cards import button, panel, row
from course_lib.apps.review import pages
from course_lib.apps.review.pages import CHANGES, OWN, WORDS, Selection
from course_lib.apps.safe_write import write_file
from course_lib.apps.worksheets.pages import page
from course_lib.core.errors import DataError, listed
from course_lib.core.markup import NOTHING, Html, bold, formatted, heading, paragraph, quiet
from course_lib.display.chart import Chart
from course_lib.display.widget import display_live
from course_lib.lessons.kit.settings import plain_number
from course_lib.simulate.insurer import ORIGINS
from course_lib.simulate.review_case import CASES, case_code, case_insurer, checked_code
from course_lib.simulate.review_methods import AVERAGES, METHODS, diagnostics, run_methods

STEPS = ("1. The data", "2. Diagnostics", "3. Methods", "4. Your selections", "5. The truth")
SELECT = (
    "Tick what you think has changed. Then give each year a method, or a figure of your own in "
    "thousands, and say why. A method's figure follows the average in step 3."
)


def _text(hint: str, width: int) -> widgets.Text:
    return widgets.Text(placeholder=hint, layout={"width": f"{width}px"})


def _tick(label: str) -> widgets.Checkbox:
    return widgets.Checkbox(False, description=label, indent=False, layout={"width": "250px"})


class _Figure:
    """A panel with a chart below it."""

    def __init__(self) -> None:
        self.panel, self._caption = Panel(), panel()
        self._image = widgets.Image(layout={"max_width": "100%", "height": "auto"})
        self.box = widgets.VBox([self.panel.widget, self._image, self._caption])

    def attempt(self, step: Callable[[], tuple[Html, Chart | None]]) -> None:
        def draw() -> Html:
            self._image.layout.display, self._caption.value = "none", ""
            content, chart = step()
            if chart:
                self._image.value, self._image.width = chart.png(fast=True), chart.pixels_wide
                self._image.layout.display = None
                self._caption.value = quiet(chart.alt, small=True).html
            return content

        self.panel.attempt(draw)


class _Year:
    """The controls with which one year's ultimate is selected."""

    def __init__(self, year: int) -> None:
        self.year = year
        self.source = widgets.Dropdown(options=["", *METHODS, OWN], layout={"width": "215px"})
        self.figure, self.reason = _text("Own figure", 100), _text(f"Reason for {year}", 340)
        self.amount = widgets.Label(layout={"width": "70px", "justify_content": "flex-end"})
        label = widgets.Label(str(year), layout={"width": "40px"})
        self.box = row(label, self.source, self.figure, self.amount, self.reason)

    def use_figure(self) -> None:
        if self.figure.value:
            self.source.value = OWN

    def selection(self, found: pd.DataFrame, paid: float) -> Selection:
        source, reason = self.source.value, self.reason.value.strip()
        if source != OWN:
            return Selection(source, found.loc[source, self.year], reason)
        try:
            figure = plain_number(self.figure.value.strip())
        except DataError:
            raise DataError(f"Type your figure for {self.year} as a number.") from None
        if not paid <= figure <= 10 * found[self.year].max():
            raise DataError(
                f"Your figure for {self.year} is {self.figure.value}, and {paid:,.0f} has been "
                "paid. Give the ultimate, which includes that, in thousands."
            )
        return Selection(source, figure, reason)


class ReviewForm:
    """One insurer at a time: its data, diagnostics and methods, your selections, and the truth."""

    def __init__(self, code: str | None) -> None:
        self._fixed, self._code = code is not None, ""
        code = _any_code() if code is None else checked_code(code)
        self._kept: dict[str, list[Any]] = {}
        self._revealed: set[str] = set()
        self._loading = False
        self._panels = {k: Panel() for k in ("code", "data", "total", "truth", "saved")}
        self._figures = {"diagnostic": _Figure(), "methods": _Figure()}
        self._entry, self._name = _text("Code", 130), _text("Your name, for the file", 220)
        self._diagnostic = menu("Diagnostic", diagnostics(case_insurer(code)))
        self._average = menu("Average of link ratios", AVERAGES)
        self._methods = {name: _tick(name) for name in METHODS}
        self._changes = {key: _tick(words["label"]) for key, words in CHANGES.items()}
        self._every = menu("Set every year to", ["", *METHODS])
        self._years = [_Year(year) for year in ORIGINS]
        hint = "Your evidence, and any reason that covers all the years"
        self._why = widgets.Textarea(placeholder=hint, rows=4, **look("Reasons", 790))
        self._answers = [self._average, self._why, *self._changes.values()]
        self._answers += [c for y in self._years for c in (y.figure, y.source, y.reason)]
        self._blank = [control.value for control in self._answers]
        actions: dict[str, tuple[str, Callable[[], Html]]] = {
            "Open": ("code", lambda: self._open(self._entry.value)),
            "New insurer": ("code", lambda: self._open(_any_code())),
            "Reveal": ("truth", self._reveal),
            "Save my review": ("saved", self._save),
        }
        self._buttons = {k: self._button(k, *action) for k, action in actions.items()}
        self._box = self._laid_out()
        self._panels["code"].show(self._open(code))
        self._wire()

    def _button(self, label: str, name: str, step: Callable[[], Html]) -> widgets.Button:
        return button(label, lambda: self._panels[name].attempt(step), main=label == "Reveal")

    def _laid_out(self) -> widgets.VBox:
        shown = {name: part.widget for name, part in self._panels.items()}
        open_code, new, reveal, save = self._buttons.values()
        data, diagnose, run, select, truth = map(step_title, STEPS)
        return widgets.VBox(
            [
                *(row(self._entry, open_code, new), shown["code"], panel(data), shown["data"]),
                panel(diagnose + paragraph(WORDS["diagnostics"])),
                *(self._diagnostic, self._figures["diagnostic"].box),
                panel(run + paragraph(WORDS["methods"])),
                *(row(*self._methods.values()), self._average, self._figures["methods"].box),
                panel(select + paragraph(SELECT)),
                *(row(*self._changes.values()), self._why, self._every),
                *(year.box for year in self._years),
                shown["total"],
                panel(truth + paragraph("Revealing the truth locks your selections.")),
                *(row(reveal), shown["truth"], row(self._name, save), shown["saved"]),
            ]
        )

    def _wire(self) -> None:
        def on(control: widgets.Widget, action: Callable[[], Any]) -> None:
            control.observe(lambda _: self._loading or action(), names="value")

        def submitted(_: object, content: dict[str, Any], __: object) -> None:
            if content.get("event") == "submit":
                self._buttons["Open"].click()

        def wire_year(year: _Year) -> None:
            on(year.figure, year.use_figure)
            on(year.figure, self._show_total)
            on(year.source, self._show_total)

        self._entry.on_msg(submitted)
        on(self._diagnostic, self._show_diagnostic)
        on(self._average, self._run)
        on(self._every, self._set_every_year)
        for tick in self._methods.values():
            on(tick, self._show_methods)
        for year in self._years:
            wire_year(year)
        for control in self._answers:
            on(control, self._clear_messages)

    def _clear_messages(self) -> None:
        """What Reveal asked for, or what was saved, is out of date once an answer changes."""
        if self._code not in self._revealed:
            self._panels["truth"].show(NOTHING)
            self._panels["saved"].show(NOTHING)

    def _open(self, typed: str) -> Html:
        """Each insurer's answers are kept, so that opening another loses nothing."""
        code, answers = checked_code(typed), [control.value for control in self._answers]
        if self._code and answers != self._blank:
            self._kept[self._code] = answers
        else:
            self._kept.pop(self._code, None)
        self._code = self._entry.value = code
        self._insurer = case_insurer(code)
        self._diagnostics, self._loading = diagnostics(self._insurer), True
        for control, value in zip(self._answers, self._kept.get(code, self._blank), strict=True):
            control.value = value
        self._loading = False
        self._panels["data"].show(pages.data(self._code, self._insurer))
        self._panels["saved"].show(NOTHING)
        self._show_diagnostic()
        self._run()
        self._lock()
        self._panels["truth"].show(self._reveal() if code in self._revealed else NOTHING)
        shown = paragraph(f"Anyone who opens the code {code} gets this same insurer.")
        others = ", ".join(other for other in self._kept if other != code)
        kept = f"Until this cell is run again, you can go back to your work on {others}."
        return shown + (quiet(kept) if others else NOTHING)

    def _show_diagnostic(self) -> None:
        title, trend = self._diagnostic.value, self._insurer.trend
        self._figures["diagnostic"].attempt(
            lambda: pages.diagnostic(title, self._diagnostics[title], trend)
        )

    def _run(self) -> None:
        self._found, self._warned = run_methods(self._insurer, self._average.value)
        self._show_methods()
        self._show_total()

    def _show_methods(self) -> None:
        found = self._found.loc[[name for name, tick in self._methods.items() if tick.value]]
        self._figures["methods"].attempt(lambda: pages.compared(self._insurer, found, self._warned))

    def _set_every_year(self) -> None:
        if method := self._every.value:
            for year in self._years:
                year.source.value = method
            self._every.value = ""

    def _show_total(self) -> None:
        paid = self._insurer.paid.latest

        def total() -> Html:
            if not all(year.source.value for year in self._years):
                self._selections(partial=True)
                return NOTHING
            selections = self._selections()
            ultimate = sum(selection.ultimate for selection in selections)
            return bold(
                f"Your ultimate is {ultimate:,.0f}, with {ultimate - paid.sum():,.0f} unpaid."
            ) + pages.below_paid(self._insurer, selections)

        for year in self._years:
            try:
                chosen = year.source.value and year.selection(self._found, paid[year.year]).ultimate
            except DataError:
                chosen = "?"
            year.amount.value = formatted(chosen)
        self._panels["total"].attempt(total)

    def _selections(self, *, partial: bool = False) -> list[Selection]:
        if (missing := [y.year for y in self._years if not y.source.value]) and not partial:
            raise DataError(f"First select an ultimate for {listed(missing, 8)}, in step 4.")
        paid = self._insurer.paid.latest
        return [y.selection(self._found, paid[y.year]) for y in self._years if y.source.value]

    def _ticked(self) -> list[tuple[str, str]]:
        return [key for key, tick in self._changes.items() if tick.value]

    def _review(self) -> Html:
        return pages.review(self._insurer, self._ticked(), self._selections(), self._why.value)

    def _reveal(self) -> Html:
        selections = self._selections()
        if not self._ticked():
            raise DataError("First tick at least one change, in step 4.")
        bare = [year for year, s in zip(ORIGINS, selections, strict=True) if not s.reason]
        if bare and not self._why.value.strip():
            raise DataError(f"First give a reason for {listed(bare, 8)}, or one for all the years.")
        truth = pages.revealed(self._insurer, self._ticked(), selections, self._average.value)
        self._revealed.add(self._code)
        self._lock()
        return heading("Your review") + self._review() + truth

    def _lock(self) -> None:
        for control in (*self._answers, self._every, self._buttons["Reveal"]):
            control.disabled = self._code in self._revealed

    def _save(self) -> Html:
        """A name that is taken is never replaced."""
        title, known = f"Reserve review of insurer {self._code}", self._code in self._revealed
        facts = [
            f"By {name}." if (name := self._name.value.strip()) else "",
            f"Saved {'after' if known else 'before'} the truth was revealed in this form.",
            f"Average of link ratios: {self._average.value.lower()}. Amounts are in thousands.",
        ]
        body = paragraph(" ".join(facts).strip()) + (self._reveal() if known else self._review())
        # A folded part would not print.
        html = body.html.replace("<details>", "<div>").replace("</details>", "</div>")
        content = page(title, [f"<h1>{escape(title)}</h1>{html}"]).encode("utf-8", "replace")
        for n in itertools.count(1):
            path = Path(f"review-{self._code}{f'-{n}' * (n > 1)}.html")
            try:
                write_file(path, content, overwrite=False)
                break
            except FileExistsError:
                continue
            except OSError as error:
                raise DataError(f"{path} could not be saved: {error.strerror}.") from None
        return paragraph(f"Saved {path}. In the file browser, a right click downloads it.")

    def _ipython_display_(self) -> None:
        """The stored view holds no answer, and no insurer unless the cell names one."""
        note = f"Static view. Run the notebook to take the steps: {'; '.join(STEPS)}."
        brief = pages.data(self._code, self._insurer) if self._fixed else paragraph(WORDS["brief"])
        display_live(self._box, quiet(note) + brief)


def _any_code() -> str:
    return case_code(random.Random().randrange(CASES))


def reserve_review(code: str | None = None) -> ReviewForm:
    """A case study: find what has changed at a simulated insurer, and select its ultimates.

    The form shows the data, the diagnostics and ten methods. Once you have selected and given
    reasons, it reveals the one or two hidden changes and the true future. It can save your review
    as a web page in the notebook's folder.

    Parameters
    ----------
    code : str, optional
        An insurer's code, such as "RR1-24FVM", which gives everyone the same insurer. By default
        one is drawn at random, and its code is shown.

    Returns
    -------
    ReviewForm
        It displays itself as the last line of a cell.

    Examples
    --------
    >>> import course_lib as cl
    >>> form = cl.reserve_review("RR1-24FVM")
    """
    return ReviewForm(code)
