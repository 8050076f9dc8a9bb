"""The form's steps, each of which follows from the one before."""

from collections.abc import Callable
from pathlib import Path

import ipywidgets as widgets

from course_lib.apps.form.check import CheckControls
from course_lib.apps.form.parts import WAITING, Panel, line, menu, refill, step_title
from course_lib.apps.form.settings import SettingControls
from course_lib.apps.form.source import EXAMPLES, SourceControls
from course_lib.apps.options import label_of, with_labels
from course_lib.apps.solved import Solved
from course_lib.apps.solving import solve
from course_lib.apps.techniques.gather import Gathered
from course_lib.apps.techniques.solving import (
    SolvedTechnique,
    named_as,
    solve_technique,
    techniques_for,
)
from course_lib.core.errors import DataError
from course_lib.core.markup import NOTHING, Html, notice, paragraph, quiet
from course_lib.display.role_grid import role_grid
from course_lib.display.tables import folded
from course_lib.display.widget import display_live
from course_lib.lessons.catalogue import DEFAULT, LESSONS, METHODS, TECHNIQUES
from course_lib.lessons.kit.technique import Technique
from course_lib.readers.inputs import Inputs
from course_lib.readers.page.read import Page

_TITLES = {
    "table": "2. Check how it was understood",
    "result": "3. Choose a method",
    "check": "4. Why is mine different?",
    "working": "5. See the working",
    "export": "6. Take it to Excel",
}
_CSS = "<style>.rw-paste textarea{font-family:monospace;white-space:pre;tab-size:10}</style>"


def triangle_form() -> "TriangleForm":
    """A form that takes a pasted or uploaded triangle through any method, and needs no code.

    It shows how the table was read, the result and its working. It checks the reader's own figure
    or table, and saves an Excel workbook. The practitioners' techniques take a whole question.

    Returns
    -------
    TriangleForm
        It displays itself as the last line of a cell.
    """
    return TriangleForm()


class TriangleForm:
    """The controls and panels. A change to one step brings every later step up to date."""

    def __init__(self) -> None:
        self._inputs: Inputs | Page | None = None
        self._solved: Solved | SolvedTechnique | None = None
        self._busy = False
        self._panels = {name: Panel() for name in ("grid", "given", "own table", *_TITLES)}
        self._source = SourceControls(self._read, self._replaced)
        methods = [(method.title, name) for name, method in METHODS.items()]
        methods += (
            (f"Chapter {lesson.chapter}: {technique.title}", technique.name)
            for lesson in LESSONS
            for technique in lesson.techniques
        )
        self._method = menu("Method", methods)
        self._method.layout.width = self._source.example.layout.width = "680px"
        self._settings = SettingControls(self._solve)
        self._check = CheckControls(self._panels["check"], self._panels["own table"])
        self._origin = menu("Working for", [])
        self._name = line("File name", value="reserves.xlsx")
        self._overwrite = widgets.Checkbox(False, description="Overwrite", indent=False)
        self._save = widgets.Button(description="Save the workbook", layout={"width": "170px"})

        self._on(self._choose, self._method)
        self._on(self._work, self._origin)
        self._save.on_click(lambda _: self._panels["export"].attempt(self._export))
        saving = [self._name, self._save, self._overwrite]
        shown = {name: panel.widget for name, panel in self._panels.items()}
        steps = {
            "table": [shown["grid"], self._source.corrections.box, shown["table"]],
            "result": [self._method, self._settings.box, shown["given"], shown["result"]],
            "check": self._check.widgets,
            "working": [self._origin, shown["working"]],
            "export": [widgets.HBox(saving, layout={"flex_flow": "row wrap"}), shown["export"]],
        }
        rows = [widgets.HTML(_CSS + step_title("1. Bring your triangle").html), self._source.box]
        for name, title in _TITLES.items():
            rows += [widgets.HTML(step_title(title).html), *steps[name]]
        self._box = widgets.VBox(rows)
        self._source.example.value = next(iter(EXAMPLES))

    @property
    def _technique(self) -> Technique | None:
        return TECHNIQUES.get(self._method.value)

    def _on(self, step: Callable[[], None], control: widgets.Widget) -> None:
        control.observe(lambda _: None if self._busy else step(), "value")

    def _replaced(self, example: Technique | None) -> None:
        """A new table is on its way. An example brings its own method."""
        self._busy = True
        try:
            if example or (self._technique and self._source.example.value in EXAMPLES):
                self._method.value = example.name if example else DEFAULT
        finally:
            self._busy = False
        self._settings.reset(*((example.name, example.example.typed) if example else ()))

    def _choose(self) -> None:
        """A technique reads the page in its own way."""
        (self._read if self._technique or not isinstance(self._inputs, Inputs) else self._solve)()

    def _read(self) -> None:
        source, is_question = self._source, bool(self._technique)
        self._inputs = source.sheet = None
        try:
            self._panels["table"].attempt(self._question if is_question else self._understood)
        finally:
            grid = role_grid(source.sheet) if source.sheet else NOTHING
            is_folded = is_question and source.sheet and self._inputs
            self._panels["grid"].show(folded("Each cell's role", grid) if is_folded else grid)
            source.corrections.offer(source.sheet)
            corrects = source.name and not is_question
            source.corrections.box.layout.display = None if corrects else "none"
            self._solve()

    def _question(self) -> Html:
        self._inputs = page = self._source.read_question()
        if not self._source.name:
            return quiet("Paste the whole question, or type its figures in step 3.")
        return quiet(f"From {self._source.name}.") + page.render()

    def _understood(self) -> Html:
        source = self._source
        if not source.name:
            return quiet("Paste a triangle, upload a file or name one.")
        if source.cumulative.value is None:
            return notice(
                "Say above whether the amounts are cumulative or incremental. The same numbers "
                "give very different reserves, so that is never guessed."
            )
        try:
            self._inputs = inputs = source.read()
        except DataError as error:
            if any(f"`{name}`" in str(error) for name in source.rare):
                source.more.selected_index = 0
            raise
        remarks = [*map(notice, map(with_labels, inputs.warnings))]
        remarks += (paragraph(with_labels(n)) for n in inputs.notes if n not in inputs.cautions)
        return sum(remarks, quiet(f"From {source.name}.") + inputs.amounts_table())

    def _solve(self) -> None:
        self._solved = None
        self._settings.show(self._method.value)
        self._panels["given"].show(NOTHING)
        try:
            self._panels["result"].attempt(self._result)
        finally:
            if solved := self._solved:
                origins = [(f"origin {label}", str(label)) for label in solved.origins]
                self._busy = True
                refill(self._origin, [("all origins", ""), *origins], -1)
                self._busy = False
            self._check.show(solved)
            self._work()
            self._panels["export"].show(quiet(solved.export_offer()) if solved else WAITING)

    def _result(self) -> Html:
        name, inputs = self._method.value, self._inputs
        texts = {key: control.value for key, control in self._settings.of(name).items()}
        if self._technique:
            return self._answer(self._technique, inputs, texts)
        if not isinstance(inputs, Inputs) or inputs.leaves_something:
            self._panels["given"].show(self._other_methods())
        if not isinstance(inputs, Inputs):
            return quiet("This needs a triangle.")
        self._panels["result"].show(quiet("Working…"))
        read = self._source.read_other
        solved = solve(name, inputs, texts, read, _quoted_label, progress=self._progress)
        self._solved = solved
        shown = sum(map(notice, map(with_labels, solved.remarks())), solved.shown())
        if not solved.has_reserve:
            return shown
        flows = folded("Cash flows", solved.cash_flows())
        return _doubt(solved) + shown + solved.projection() + flows

    def _answer(self, technique: Technique, page: object, texts: dict[str, str]) -> Html:
        """A technique's result, under a table of what it took from the page."""
        if not isinstance(page, Page):
            return quiet("This needs a question that can be read.")

        def name_of(name: str) -> str:
            item = technique.controls.get(name)
            return f"“{item.label}”" if item else _quoted_label(name)

        def spelled(message: str) -> str:
            return with_labels(named_as(message, technique, name_of))

        def show(gathered: Gathered) -> None:
            remarks = [paragraph(spelled(note)) for note in gathered.notes]
            remarks += (notice(spelled(caution)) for caution in gathered.cautions)
            self._panels["given"].show(sum(remarks, gathered.shown))

        try:
            solved = solve_technique(technique, page, texts, name_of, self._source.read_file, show)
        except DataError:
            self._settings.unfold()
            raise
        self._solved, exhibit = solved, solved.exhibit
        whole = folded("The whole exhibit", exhibit.render()) if exhibit.parts[1:] else NOTHING
        return solved.shown() + whole

    def _other_methods(self) -> Html:
        """A pointer to the techniques that can work the page as a whole question."""
        source = self._source
        found = techniques_for(lambda: source.read_question(aside=True)) if source.name else []
        titles = "; ".join(f"“{technique.title}”" for technique in found)
        return (
            notice(f"To work the page as a whole question, choose: {titles}.") if found else NOTHING
        )

    def _progress(self, done: int, total: int) -> None:
        self._panels["result"].show(quiet(f"Working… {100 * done // total}% of the draws"))

    def _work(self) -> None:
        self._panels["working"].attempt(self._steps)

    def _steps(self) -> Html:
        if (solved := self._solved) is None:
            return WAITING
        return solved.working(self._origin.value or None)

    def _export(self) -> Html:
        if self._solved is None:
            return WAITING
        if not (name := self._name.value.strip()):
            raise DataError("Type a file name, such as reserves.xlsx.")
        path = Path(name if Path(name).suffix else f"{name}.xlsx")
        message = self._solved.export(
            path, overwrite=self._overwrite.value, sources=self._source.contents
        )
        self._overwrite.value = False  # Leave to replace a file is given for one save.
        return paragraph(
            f"{message} Find it in the file browser, where a right click downloads it."
        )

    def _ipython_display_(self) -> None:
        static = quiet("Static view of the example. Run the notebook to use your own triangle.")
        for name in ("table", "result", "working"):
            static += step_title(_TITLES[name].partition(" ")[2])
            static += self._panels["grid"].content if name == "table" else NOTHING
            static += self._panels[name].content
        display_live(self._box, static)


def _doubt(solved: Solved) -> Html:
    """A notice for a result that more often comes from a slip in the input than from the claims."""
    result = solved.result
    if len(result.triangle.origins) == 1 and not solved.inputs.latest_only:
        return notice("The table has one origin. If it should have more, give each its own line.")
    if result.total_reserve < 0 and solved.only is None:
        return notice(
            "The total reserve is negative. If you did not expect that, check the kind of amounts "
            "in step 1, and write any factor in full: 1.05 for a growth of 5%."
        )
    return NOTHING


def _quoted_label(name: str) -> str:
    return f"“{label_of(name)}”"
