"""The one widget helper: controls, a view that follows them, and a static copy of that view."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.markup import Displayed, Html, notice, paragraph
from course_lib.display.chart import Chart
from course_lib.display.tables import as_html

View = Sequence[str | Html | Displayed | Chart]
"""What an explorer shows: a headline sentence, then text and tables, and at most one chart."""


def slider(
    label: str, value: float, low: float, high: float, step: float = 1, *, show: str = ""
) -> widgets.ValueWidget:
    """A slider: of whole numbers if all its arguments are. `show` is a format such as ".1%"."""
    whole = all(isinstance(n, int) for n in (value, low, high, step))
    kind = widgets.IntSlider if whole else widgets.FloatSlider
    readout = show or ("d" if whole else ".2f")
    return kind(value, min=low, max=high, step=step, readout_format=readout, **_look(label))


def choice(
    label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None
) -> widgets.ValueWidget:
    """A drop-down list. A dict maps the texts shown to the values passed on."""
    pairs = list(options.items()) if isinstance(options, Mapping) else list(options)
    chosen = {} if value is None else {"value": value}
    return widgets.Dropdown(options=pairs, **chosen, **_look(label))


def switch(label: str, value: bool = False) -> widgets.ValueWidget:
    """A tick box."""
    return widgets.Checkbox(value, **_look(label))


def text_box(label: str, example: str = "") -> widgets.ValueWidget:
    """A line of text, empty at first."""
    return widgets.Text(placeholder=example, **_look(label))


def _look(label: str) -> dict[str, Any]:
    layout = widgets.Layout(width="420px", max_width="100%")
    return {"description": label, "style": {"description_width": "165px"}, "layout": layout}


class Explorer:
    """Calls `view` with the controls' values, and again whenever one of them moves.

    `view` must close over its data, not read notebook globals, which later cells change.
    A DataError from it is shown in place of the view, and a ReservingWarning below it.
    A `slow` explorer updates when a slider is released, and says that it is working.
    """

    def __init__(
        self, view: Callable[..., View], *, slow: bool = False, **controls: widgets.ValueWidget
    ) -> None:
        self.controls = controls
        self._view, self._slow = view, slow
        self._text, self._status = widgets.HTML(), widgets.HTML()
        self._image = widgets.Image(layout={"max_width": "100%", "height": "auto"})
        self._show(*self._evaluate())
        for control in controls.values():
            if control.has_trait("continuous_update"):
                control.continuous_update = not slow
            control.observe(self._update, names="value")
        panel = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        self._box = widgets.VBox([panel, *([self._status] if slow else []), self._text])
        self._status.layout.height = "24px"

    @property
    def text(self) -> str:
        """What the explorer shows now, as plain text."""
        return self._content.text

    def _evaluate(self) -> tuple[Html, Chart | None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ReservingWarning)
            headline, *parts = self._view(**{k: c.value for k, c in self.controls.items()})
        content = paragraph(str(headline), "font-weight:bold")
        content = sum((as_html(part) for part in parts if not isinstance(part, Chart)), content)
        for warning in caught:
            if warning.category is not ReservingWarning:
                warnings.warn(warning.message, stacklevel=1)
            elif str(warning.message) not in content.text:
                content += notice(str(warning.message))
        return content, next((part for part in parts if isinstance(part, Chart)), None)

    def _show(self, content: Html, chart: Chart | None) -> None:
        self._content, self._chart = content, chart
        # The Image widget takes no alt text, so a screen reader gets it from just above.
        alt = f'<span role="img" aria-label="{escape(chart.alt)}"></span>' if chart else ""
        self._text.value = content.html + alt
        self._image.layout.display = None if chart else "none"
        if chart:
            with self._image.hold_sync():
                self._image.value = chart.png(fast=True)
                self._image.width = chart.pixels_wide

    def _update(self, _: Any) -> None:
        if self._slow:
            self._status.value = "<em>Working…</em>"
        try:
            self._show(*self._evaluate())
        except DataError as error:
            self._show(notice(str(error)), None)
        except Exception as error:
            # Jupyter hides an exception in a callback, and would leave stale numbers on show.
            self._show(notice(f"The explorer failed: {error!r}"), None)
            raise
        finally:
            self._status.value = ""

    def _ipython_display_(self) -> None:
        """Each output is a live widget with a static stand-in, which is what a file stores."""
        settings = "; ".join(f"{c.description}: {_setting(c)}" for c in self.controls.values())
        note = f"Static view. Run the notebook to move the controls. {settings}."
        display_live(self._box, paragraph(note, "color:#888") + self._content)
        if self._chart:
            data, metadata = self._chart.bundle()
            display({**self._image._repr_mimebundle_(), **data}, metadata=metadata, raw=True)


def display_live(widget: widgets.Widget, static: Html) -> None:
    """Display a widget, and `static` wherever no kernel is running."""
    stand_in = {"text/html": static.html, "text/plain": static.text}
    display({**widget._repr_mimebundle_(), **stand_in}, raw=True)


def _setting(control: widgets.ValueWidget) -> str:
    if isinstance(control, widgets.Checkbox):
        return "yes" if control.value else "no"
    if control.has_trait("label"):
        return str(control.label)
    return format(control.value, getattr(control, "readout_format", ""))


def progress_bar(label: str) -> Callable[[int, int], None]:
    """Show a bar, and return what to pass as a simulation's `progress` argument."""
    bar = widgets.FloatProgress(0, min=0, max=1)
    count = widgets.Label(label)
    display_live(widgets.HBox([bar, count]), paragraph(label, "color:#888"))

    def advance(done: int, total: int) -> None:
        bar.value, count.value = done / total, f"{label}: {done:,} of {total:,}"

    return advance
