"""The form's step "Why is mine different?": a reader's own figure, or their whole table."""

from collections.abc import Callable

from course_lib.apps.diagnose import diagnose, quantities
from course_lib.apps.form.parts import WAITING, Panel, line, menu, refill, table_box
from course_lib.apps.options import label_of
from course_lib.apps.solved import Solved
from course_lib.apps.techniques.solving import SolvedTechnique
from course_lib.core.errors import DataError
from course_lib.core.marking import Target, judge
from course_lib.core.markup import NOTHING, Html, paragraph, quiet
from course_lib.core.result import ReserveResult
from course_lib.readers.number_formats import read_figure

_AMOUNTS = ("reserve", "ultimate")
_OWN_TABLE = "Paste your columns under their headings, to find the first one that is off"


class CheckControls:
    """The controls of the step, and the two panels in which it answers."""

    def __init__(self, figure_panel: Panel, table_panel: Panel) -> None:
        self._solved: Solved | SolvedTechnique | None = None
        self._figure_panel, self._table_panel, self._busy = figure_panel, table_panel, False
        self.figure = line("My figure", "such as 6,648; then press Enter")
        self.quantity, self.figure_of = menu("It is meant to be the", []), menu("For", [])
        self.own_table = table_box("Or my whole table", _OWN_TABLE, 6)
        self.part = menu("It is meant to be", [])
        self.widgets = [self.figure, self.quantity, self.figure_of, figure_panel.widget]
        self.widgets += [self.own_table, self.part, table_panel.widget]
        for control in (self.figure, self.figure_of):
            control.observe(lambda _: self._unless_busy(self._check), "value")
        self.quantity.observe(lambda _: self._unless_busy(lambda: self.show(self._solved)), "value")
        for control in (self.own_table, self.part):
            control.observe(lambda _: self._unless_busy(self._check_table), "value")

    def show(self, solved: Solved | SolvedTechnique | None) -> None:
        """Offer what can be checked in a result, keeping what was chosen, and check it."""
        self._solved, self._busy = solved, True
        parts = solved.exhibit.parts if solved and solved.exhibit else []
        try:
            if isinstance(solved, SolvedTechnique):
                refill(self.quantity, solved.quantities(), 0)
                refill(self.figure_of, solved.rows(self.quantity.value), 0)
            elif solved:
                origins = [(f"origin {label}", str(label)) for label in solved.origins]
                refill(self.quantity, [(name, name) for name in quantities(solved.result)], 0)
                refill(self.figure_of, [("the total", "")] * (solved.only is None) + origins, 0)
            if parts:
                refill(self.part, [(part.title, part.names[-1]) for part in parts], -1)
        finally:
            self._busy = False
        self.own_table.layout.display = None if parts else "none"
        self.part.layout.display = None if parts[1:] else "none"
        self._check()
        self._check_table()

    def _unless_busy(self, step: Callable[[], None]) -> None:
        if not self._busy:
            step()

    def _check(self) -> None:
        self._figure_panel.attempt(self._verdict)

    def _verdict(self) -> Html:
        if (solved := self._solved) is None:
            return WAITING
        if isinstance(solved, Solved) and not solved.has_reserve and not solved.method.is_test:
            return quiet("There is no reserve to check. Compare your factors with the working.")
        if not (figure := self.figure.value).strip():
            return quiet(
                "Type your own answer to learn whether it is right, or which slip gives it."
            )
        result, quantity, origin = solved.result, self.quantity.value, self.figure_of.value or None
        if isinstance(solved, SolvedTechnique):
            found = diagnose(result, figure, quantity=quantity, origin=origin)
            for words, row in solved.rows(quantity) if found.verdict == "unknown" else ():
                if diagnose(result, figure, quantity=quantity, origin=row or None).accepted:
                    return found.render() + _right_for(words)
            return found.render()
        discounting = solved.discounting if quantity == "present value" else {}
        if quantity == "present value" and not discounting:
            raise DataError(f"Give a “{label_of('rate')}” in step 3.")
        found = diagnose(result, figure, quantity=quantity, origin=origin, **discounting)
        if found.verdict == "unknown" and quantity in _AMOUNTS and solved.only is None:
            return found.render() + _another_row(result, quantity, figure)
        return found.render()

    def _check_table(self) -> None:
        self._table_panel.attempt(self._table_verdict)

    def _table_verdict(self) -> Html:
        exhibit = self._solved.exhibit if self._solved else None
        if exhibit is None or not self.own_table.value.strip():
            return NOTHING
        return diagnose(exhibit.part(self.part.value), self.own_table.value).render()


def _another_row(result: ReserveResult, quantity: str, figure: str) -> Html:
    """A pointer to the origin, or the total, for which `figure` is right."""
    value, decimals = read_figure(figure)
    amounts = result.reserve if quantity == "reserve" else result.ultimate
    rows = {"the total": amounts.sum()} | {f"origin {i}": x for i, x in amounts.items()}
    for row, amount in rows.items():
        if value and judge(Target(amount), value, decimals).accepted:
            return _right_for(row)
    return NOTHING


def _right_for(row: str) -> Html:
    return paragraph(f"It is right for {row}. If you meant that, choose it under “For”.")
