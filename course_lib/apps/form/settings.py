"""The controls under the form's choice of method: its settings, or what a technique is given."""

from collections.abc import Callable, Mapping

import ipywidgets as widgets

from course_lib.apps.form.parts import line, menu, table_box
from course_lib.lessons.catalogue import METHODS, SETTINGS, TECHNIQUES
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.technique import Given

_HINTS = {
    "triangle": "its title on the page, or paste it",
    "records": "paste the table",
    "by origin": "a heading, 1, 2, 3 oldest first, or 2024:3",
    "to ultimate": "a heading, or 1.1, 1.3, 2 oldest first",
    "by age": "a heading, or figures from the youngest age",
    "pattern": "a heading, or age-to-age factors",
    "changes": "2023-07-01:5%, 2024-01-01:-2%",
    "figure": "a figure",
}


class SettingControls:
    """The methods share their settings. Each technique has its own, made when it is chosen."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed, self._busy = changed, False
        self.shared = {name: self._control(setting) for name, setting in SETTINGS.items()}
        self.box = widgets.VBox()
        self._own: dict[str, dict[str, widgets.ValueWidget]] = {}
        self._givens = widgets.Accordion([widgets.VBox()])
        self._givens.set_title(0, "Type what the page does not give, or overrule it")

    def of(self, name: str) -> dict[str, widgets.ValueWidget]:
        """A method's controls, by the names of its settings."""
        if name in METHODS:
            return {key: self.shared[key] for key in METHODS[name].settings}
        if name not in self._own:
            items = TECHNIQUES[name].controls.items()
            self._own[name] = {
                key: self._control(item, ", unless the page says") for key, item in items
            }
        return self._own[name]

    def show(self, name: str) -> None:
        """Lay out a method's controls."""
        controls = self.of(name)
        if name in METHODS:
            self.box.children = [*controls.values()]
            return
        choices = [setting.name for setting in TECHNIQUES[name].settings]
        self._givens.children[0].children = [c for k, c in controls.items() if k not in choices]
        self.box.children = [*(controls[key] for key in choices), self._givens]

    def unfold(self) -> None:
        """Bring the givens into view, when one of them is wanted."""
        self._givens.selected_index = 0

    def reset(self, name: str = "", typed: Mapping[str, str] | None = None) -> None:
        """Clear what was typed for the last question, as it would overrule the next one's page."""
        self._busy = True
        try:
            for control in (c for controls in self._own.values() for c in controls.values()):
                control.value = ""
            for key, text in (typed or {}).items():
                self.of(name)[key].value = text
        finally:
            self._busy = False

    def _control(self, item: Setting | Given, unless: str = "") -> widgets.ValueWidget:
        if isinstance(item, Given):
            hint = item.help or _HINTS[item.shape]
            is_table = item.shape in ("triangle", "records")
            control = table_box(item.label, hint, 2) if is_table else line(item.label, hint)
        elif item.is_triangle:
            control = table_box(item.label, f"Paste {item.help}, or name a file", 4)
        elif item.choices:
            first, *others = item.choices
            others = [first] * bool(unless) + others  # So that it can overrule the page.
            options = [(first + unless, ""), *zip(others, others, strict=True)]
            control = menu(item.label, [(words.replace("_", " "), x) for words, x in options])
        else:
            control = line(item.label, item.help)
        if len(item.label) > 22:  # The label would be cut short.
            control.style.description_width = "250px"
            control.layout.width = f"{int(control.layout.width[:-2]) + 100}px"
        control.observe(lambda _: None if self._busy else self._changed(), "value")
        return control
