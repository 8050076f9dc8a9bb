"""The controls with which a reader corrects how their table was understood."""

from collections.abc import Callable

import ipywidgets as widgets

from course_lib.apps.form.parts import line, look, menu, refill
from course_lib.readers.cells.cell import Sheet, filled, letters, texts
from course_lib.readers.roles.corrections import ROLES

_WAYS = [
    ("from the labels", None),
    ("wide: each row is an origin", "wide"),
    ("transposed: each column is an origin", "transposed"),
    ("long: each row is one cell", "long"),
]
_MOST_CHOICES = 60
_NO_TARGET = ("choose a row or a column", "")


class Corrections:
    """Which table, which way round, and what a row or a column is. `options` are the reader's."""

    def __init__(self, quietly: Callable[[Callable[[], None]], None]) -> None:
        self._quietly = quietly
        self.options = {
            "table": menu("Table", [("the only one", None)]),
            "layout": menu("Layout", _WAYS),
            "roles": line("Roles", "such as LDF=to ultimate; row 5=ignore"),
        }
        self.target = menu("Correct a role", [_NO_TARGET])
        self.role = widgets.Dropdown(
            options=[("", None), *((r, r) for r in ROLES)], **look("is", 200)
        )
        self.role.style.description_width = "20px"
        pair = widgets.HBox([self.target, self.role], layout={"flex_flow": "row wrap"})
        table, layout, roles = self.options.values()
        self.box = widgets.VBox([table, layout, pair, roles])
        for control in (self.target, self.role):
            control.observe(lambda _: self._add(), "value")

    def offer(self, sheet: Sheet | None) -> None:
        """List the sheet's own tables, rows and columns."""
        names = sheet.tables if sheet and len(sheet.tables) > 1 else []
        tables = [(f"{n}: {name}", str(n)) for n, name in enumerate(names, 1)]
        rows = sheet.rows[:_MOST_CHOICES] if sheet else []
        starts = {f"row {row[0].line}": texts(filled(row)) for row in reversed(rows)}
        starts = dict(reversed(starts.items()))
        for k in range(min(max(map(len, rows), default=0), _MOST_CHOICES)):
            column = (cell for row in rows for cell in filled(row) if cell.column == k)
            starts[f"column {letters(k)}"] = texts(column)
        targets = [(f"{name}: {', '.join(cells[:4])[:40]}", name) for name, cells in starts.items()]

        def fill() -> None:
            table = self.options["table"]
            if tables or table.value is None:
                refill(table, [("choose one" if tables else "the only one", None), *tables], 0)
            refill(self.target, [_NO_TARGET, *targets], 0)

        self._quietly(fill)

    def _add(self) -> None:
        if (target := self.target.value) and (role := self.role.value):
            self.target.index = self.role.index = 0
            earlier = [part.strip() for part in self.options["roles"].value.split(";")]
            kept = [part for part in earlier if part and not part.startswith(f"{target}=")]
            self.options["roles"].value = "; ".join([*kept, f"{target}={role}"])
