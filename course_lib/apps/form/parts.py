"""The form's controls, and the panel in which each of its steps answers."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as widgets

from course_lib.apps.options import with_labels
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.markup import NOTHING, Html, notice, paragraph, quiet

WAITING = quiet("This needs a result from step 3.")


def look(label: str, width: int = 520) -> dict[str, Any]:
    """The arguments that line a control up with the others."""
    layout = widgets.Layout(width=f"{width}px", max_width="98%")
    return {"description": label, "style": {"description_width": "150px"}, "layout": layout}


def line(label: str, hint: str = "", value: str = "") -> widgets.Text:
    """A line of text that takes effect on Enter, or on leaving it."""
    return widgets.Text(value, placeholder=hint, continuous_update=False, **look(label))


def menu(label: str, options: Iterable[Any]) -> widgets.Dropdown:
    """A drop-down list."""
    return widgets.Dropdown(options=list(options), **look(label))


def refill(control: widgets.Dropdown, options: list[tuple[str, Any]], default: int) -> None:
    """Give a list other options, and keep what was chosen if it is still among them."""
    if list(control.options) != options:
        values, chosen = [value for _, value in options], control.value
        control.options = options
        control.value = chosen if chosen in values else values[default]


def table_box(label: str, hint: str, rows: int) -> widgets.Textarea:
    """A box to paste a table into."""
    box = widgets.Textarea(placeholder=hint, rows=rows, **look(label, 860))
    box.add_class("rw-paste")
    return box


def step_title(text: str) -> Html:
    """The title of a step."""
    return paragraph(text, "font-weight:bold;font-size:120%;margin-top:18px")


class Panel:
    """Shows what a step gives, or why it gives nothing. It never keeps an earlier answer."""

    def __init__(self) -> None:
        self.widget, self.content = widgets.HTML(layout={"max_width": "100%"}), NOTHING

    def show(self, content: Html) -> None:
        """Replace what is shown."""
        self.content, self.widget.value = content, content.html

    def attempt(self, step: Callable[[], Html]) -> None:
        """Show what `step` returns, or the fault that it finds in the reader's input."""
        try:
            with warnings.catch_warnings(action="ignore", category=ReservingWarning):
                self.show(step())  # A result shows its own warnings.
        except DataError as error:
            self.show(notice(with_labels(str(error))))
        except Exception as error:
            # Jupyter hides an exception in a callback, and would leave stale numbers on show.
            self.show(notice(f"This step failed: {error!r}"))
            raise
