"""The form's steps, each of which follows from the one before."""

from collections.abc import Callable
from pathlib import Path

import ipywidgets as widgets

from course_lib.apps.diagnose import diagnose, quantities
from course_lib.apps.form import parts
from course_lib.apps.form.parts import (
    Panel,
    line,
    menu,
    refill,
    step_title,
)
from course_lib.apps.form.source import EXAMPLES, SourceControls
from course_lib.apps.options import label_of, with_labels
from course_lib.apps.solved import Solved
from course_lib.apps.solving import solve
from course_lib.core.errors import DataError
from course_lib.core.marking import Target, judge
from course_lib.core.markup import NOTHING, Html, notice, paragraph, quiet
from course_lib.core.result import ReserveResult
from course_lib.display.role_grid import role_grid
from course_lib.display.tables import folded
from course_lib.display.widget import display_live
from course_lib.lessons.catalogue import METHODS, SETTINGS
from course_lib.lessons.kit.settings import Setting
from course_lib.readers.inputs import Inputs
from course_lib.readers.number_formats import read_figure

_TITLES = {
    "table": "2. Check how it was understood",
    "result": "3. Choose a method",
    "check": "4. Why is mine different?",
    "working": "5. See the working",
    "export": "6. Take it to Excel",
}
_CSS = "<style>.rw-paste textarea{font-family:monospace;white-space:pre;tab-size:10}</style>"
_AMOUNTS = ("reserve", "ultimate")
_OWN_TABLE = "Paste your columns under their headings, to find the first one that is off"
_WAITING = quiet("This needs a result from step 3.")


def triangle_form() -> "TriangleForm":
    """A form that takes a pasted or uploaded triangle through any method, and needs no code.

    It shows how the table was read, the result and its working. It checks the reader's own figure
    or table, and saves an Excel workbook.

    Returns
    -------
    TriangleForm
        It displays itself as the last line of a cell.
    """
    return TriangleForm()


class TriangleForm:
    """The controls and panels. A change to one step brings every later step up to date."""

    def __init__(self) -> None:
        self._inputs: Inputs | None = None
        self._solved: Solved | None = None
        self._busy = False
        self._panels = {name: Panel() for name in ("grid", "own table", *_TITLES)}
        self._source = SourceControls(self._read)
        self._method = menu("Method", [(method.title, name) for name, method in METHODS.items()])
        self._settings = {name: _control(setting) for name, setting in SETTINGS.items()}
        self._figure = line("My figure", "such as 6,648; then press Enter")
        self._quantity, self._figure_of = menu("It is meant to be the", []), menu("For", [])
        self._own_table = parts.table_box("Or my whole table", _OWN_TABLE, 6)
        self._origin = menu("Working for", [])
        self._name = line("File name", value="reserves.xlsx")
        self._overwrite = widgets.Checkbox(False, description="Overwrite", indent=False)
        self._save = widgets.Button(description="Save the workbook", layout={"width": "170px"})

        self._on(self._solve, self._method, *self._settings.values())
        self._on(self._check, self._figure, self._quantity, self._figure_of)
        self._on(self._check_table, self._own_table)
        self._on(self._work, self._origin)
        self._save.on_click(lambda _: self._panels["export"].attempt(self._export))
        self._settings_box = widgets.VBox()
        saving = [self._name, self._save, self._overwrite]
        controls = {
            "table": [self._panels["grid"].widget, self._source.corrections.box],
            "result": [self._method, self._settings_box],
            "check": [self._figure, self._quantity, self._figure_of],
            "working": [self._origin],
            "export": [widgets.HBox(saving, layout={"flex_flow": "row wrap"})],
        }
        rows = [widgets.HTML(_CSS + step_title("1. Bring your triangle").html), self._source.box]
        for name, title in _TITLES.items():
            rows += [widgets.HTML(step_title(title).html), *controls.get(name, [])]
            rows.append(self._panels[name].widget)
            rows += [self._own_table, self._panels["own table"].widget] * (name == "check")
        self._box = widgets.VBox(rows)
        self._source.example.value = next(iter(EXAMPLES))

    def _on(self, step: Callable[[], None], *controls: widgets.Widget) -> None:
        for control in controls:
            control.observe(lambda _: None if self._busy else step(), "value")

    def _read(self) -> None:
        source = self._source
        self._inputs = source.sheet = None
        try:
            self._panels["table"].attempt(self._understood)
        finally:
            self._panels["grid"].show(role_grid(source.sheet) if source.sheet else NOTHING)
            source.corrections.offer(source.sheet)
            source.corrections.box.layout.display = None if source.name else "none"
            self._solve()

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
        shown = METHODS[self._method.value].settings
        self._settings_box.children = [self._settings[name] for name in shown]
        try:
            self._panels["result"].attempt(self._result)
        finally:
            self._offer_choices()
            self._check()
            self._check_table()
            self._work()
            solved = self._solved
            self._panels["export"].show(quiet(solved.export_offer()) if solved else _WAITING)

    def _result(self) -> Html:
        if self._inputs is None:
            return quiet("This needs a triangle.")
        name = self._method.value
        texts = {key: self._settings[key].value for key in METHODS[name].settings}
        self._panels["result"].show(quiet("Working…"))
        read = self._source.read_other
        solved = solve(name, self._inputs, texts, read, _quoted_label, progress=self._progress)
        self._solved = solved
        shown = sum(map(notice, map(with_labels, solved.remarks())), solved.shown())
        if not solved.has_reserve:
            return shown
        flows = folded("Cash flows", solved.cash_flows())
        return _doubt(solved) + shown + solved.projection() + flows

    def _progress(self, done: int, total: int) -> None:
        self._panels["result"].show(quiet(f"Working… {100 * done // total}% of the draws"))

    def _offer_choices(self) -> None:
        """Fill the lists of origins and quantities, keeping what was chosen where it still is."""
        if self._solved is None:
            return
        origins = [(f"origin {label}", str(label)) for label in self._solved.origins]
        total = [("the total", "")] if self._solved.only is None else []
        known = [(name, name) for name in quantities(self._solved.result)]
        self._busy = True
        try:
            refill(self._quantity, known, 0)
            refill(self._figure_of, [*total, *origins], 0)
            refill(self._origin, [("all origins", ""), *origins], -1)
        finally:
            self._busy = False

    def _check(self) -> None:
        self._panels["check"].attempt(self._verdict)

    def _verdict(self) -> Html:
        if self._solved is None:
            return _WAITING
        if not self._solved.has_reserve and not self._solved.method.is_test:
            return quiet("There is no reserve to check. Compare your factors with the working.")
        if not self._figure.value.strip():
            return quiet(
                "Type your own answer to learn whether it is right, or which slip gives it."
            )
        quantity, origin = self._quantity.value, self._figure_of.value or None
        discounting = self._solved.discounting if quantity == "present value" else {}
        if quantity == "present value" and not discounting:
            raise DataError(f"Give a {_quoted_label('rate')} in step 3.")
        result, figure = self._solved.result, self._figure.value
        found = diagnose(result, figure, quantity=quantity, origin=origin, **discounting)
        if found.verdict == "unknown" and quantity in _AMOUNTS and self._solved.only is None:
            return found.render() + _another_row(result, quantity, figure)
        return found.render()

    def _check_table(self) -> None:
        has_exhibit = self._solved is not None and self._solved.exhibit is not None
        self._own_table.layout.display = None if has_exhibit else "none"
        self._panels["own table"].attempt(self._table_verdict)

    def _table_verdict(self) -> Html:
        exhibit = self._solved.exhibit if self._solved else None
        if exhibit is None or not self._own_table.value.strip():
            return NOTHING
        return diagnose(exhibit, self._own_table.value).render()

    def _work(self) -> None:
        self._panels["working"].attempt(self._steps)

    def _steps(self) -> Html:
        if (solved := self._solved) is None:
            return _WAITING
        return solved.working(self._origin.value or None)

    def _export(self) -> Html:
        if self._solved is None:
            return _WAITING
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


def _another_row(result: ReserveResult, quantity: str, figure: str) -> Html:
    """A pointer to the origin, or the total, for which `figure` is right."""
    value, decimals = read_figure(figure)
    amounts = result.reserve if quantity == "reserve" else result.ultimate
    rows = {"the total": amounts.sum()} | {f"origin {i}": x for i, x in amounts.items()}
    for row, amount in rows.items():
        if value and judge(Target(amount), value, decimals).accepted:
            return paragraph(f"It is right for {row}. If you meant that, choose it under “For”.")
    return NOTHING


def _quoted_label(name: str) -> str:
    return f"“{label_of(name)}”"


def _control(setting: Setting) -> widgets.ValueWidget:
    if setting.is_triangle:
        return parts.table_box(setting.label, f"Paste {setting.help}, or name a file", 4)
    if setting.choices:
        first, *others = setting.choices
        options = [(first, ""), *zip(others, others, strict=True)]
        return menu(setting.label, [(words.replace("_", " "), value) for words, value in options])
    return line(setting.label, setting.help)
