"""Explorer: controls, a view that follows them, and a static copy of that view. A progress bar."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
from IPython.display import display

from course_lib.core.errors import DataError, ReservingWarning, listed
from course_lib.core.markup import (
    NOTHING,
    Displayed,
    Html,
    bold,
    formatted,
    notice,
    quiet,
    suitable_decimals,
    table,
)
from course_lib.display.chart import Chart
from course_lib.display.tables import as_html

View = Sequence[str | Html | Displayed | Chart]
"""What the library's views return: a headline, then text and tables, and at most one chart."""

_SHOWN = "text, a number, a DataFrame, a Series, a triangle, a result or a Chart"


class Explorer:
    """A widget that calls a function of yours, and again whenever one of its controls moves.

    End a cell with it. A saved notebook keeps a static copy of the first view.

    Parameters
    ----------
    view : callable
        Takes each control's value, by the control's name, and returns what to show: text, a
        number, a DataFrame, a Series, a `table`, a triangle, a result or a `Chart`, or a list of
        these with at most one chart. Text that comes first is the headline, and the chart goes
        last. A `DataError` that a move causes is shown in place of the view, and a
        `ReservingWarning` below it. A notebook variable that the view reads may be changed by a
        later cell, so bind data as a default: ``def view(rate, triangle=triangle)``.
    slow : bool, default False
        Redraw only when a slider is released, and say "Working…" meanwhile.
    **controls : widget
        One for each argument of `view` that has no default, in the order to show them. Make them
        with `Explorer.slider`, `Explorer.choice` and `Explorer.switch`, or give any ipywidgets
        control that has a value.

    Attributes
    ----------
    controls : dict
        The controls by name. Setting one's ``value`` redraws the view.
    text : str
        What is on show, as plain text, without the chart.

    Examples
    --------
    >>> import course_lib as cl
    >>> def view(rate):
    ...     return f"1,000 due in two years is worth {1000 / (1 + rate) ** 2:.0f}."
    >>> explorer = cl.Explorer(view, rate=cl.Explorer.slider("Rate", 0.05, 0, 0.2, show=".1%"))
    >>> explorer.controls["rate"].value = 0.1
    >>> explorer.text
    '1,000 due in two years is worth 826.'
    """

    def __init__(
        self, view: Callable[..., object], *, slow: bool = False, **controls: widgets.ValueWidget
    ) -> None:
        if isinstance(slow, widgets.Widget):
            raise DataError("`slow` is a setting of Explorer. Give that control another name.")
        _check_wiring(view, controls)
        self.controls = controls
        self._view, self._slow = view, slow
        self._text, self._status = widgets.HTML(), widgets.HTML()
        self._image = widgets.Image(layout={"max_width": "100%", "height": "auto"})
        for name, control in controls.items():
            _dress(control, name)
        self._first_draw()
        for control in controls.values():
            if control.has_trait("continuous_update"):
                control.continuous_update = not slow
            control.observe(self._update, names="value")
        panel = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        self._box = widgets.VBox([panel, *([self._status] if slow else []), self._text])
        self._status.layout.height = "24px"

    @staticmethod
    def slider(
        label: str,
        value: float,
        low: float,
        high: float,
        step: float | None = None,
        *,
        show: str = "",
    ) -> widgets.ValueWidget:
        """Make a slider, which gives ints if all its numbers are ints.

        Parameters
        ----------
        label : str
            The words beside it. About 25 characters fit.
        value : float
            Where it starts.
        low, high : float
            Its ends.
        step : float, optional
            The size of a move. By default 1 for ints, or else a power of ten that makes 20 to
            200 moves.
        show : str, optional
            The format of the number beside it, such as ``".1%"`` or ``",.0f"``.

        Returns
        -------
        ipywidgets.IntSlider or ipywidgets.FloatSlider
            A control for `Explorer`.
        """
        numbers = [value, low, high, 1 if step is None else step]
        finite = all(isinstance(n, Real) and math.isfinite(n) for n in numbers)
        if not (isinstance(label, str) and finite and low <= value <= high and numbers[3] > 0):
            raise DataError(
                f"The slider {label!r} would start at {value!r} and run from {low!r} to {high!r}. "
                "Give a label, a start, the ends either side of it, and any step above 0."
            )
        whole = all(isinstance(n, Integral) for n in numbers)
        if step is None:
            step = 1 if whole else 10.0 ** math.floor(math.log10((high - low) / 20 or 1))
        decimals = len(np.format_float_positional(float(step), 10).partition(".")[2])
        readout = show or ("d" if whole else f".{decimals}f")
        try:
            format(int(value) if whole else float(value), readout)
        except ValueError:
            raise DataError(f'`show` is {show!r}. Give a format such as ".1%" or ",.0f".') from None
        kind = widgets.IntSlider if whole else widgets.FloatSlider
        return kind(value, min=low, max=high, step=step, readout_format=readout, description=label)

    @staticmethod
    def choice(
        label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None
    ) -> widgets.ValueWidget:
        """Make a drop-down list.

        Parameters
        ----------
        label : str
            The words beside it.
        options : list or dict
            The values, or a dict from the text to show to the value that the view gets.
        value : optional
            The value chosen at first. By default the first one.

        Returns
        -------
        ipywidgets.Dropdown
            A control for `Explorer`.
        """
        named = list(options.items()) if isinstance(options, Mapping) else []
        if isinstance(options, Iterable) and not isinstance(options, str | Mapping):
            named = [(str(option), option) for option in options]
        if not named:
            raise DataError(f"The choice {label!r} needs its options, as a list or a dict.")
        at = [k for k, (_, option) in enumerate(named) if value is None or _same(option, value)]
        if not at:
            values = listed(repr(option) for _, option in named)
            raise DataError(f"The choice {label!r} cannot start at {value!r}. It has {values}.")
        control = widgets.Dropdown(description=label)
        control.equals = _same
        control.options, control.index = named, at[0]
        return control

    @staticmethod
    def switch(label: str, value: bool = False) -> widgets.ValueWidget:
        """Make a tick box, which gives True or False.

        Parameters
        ----------
        label : str
            The words beside it.
        value : bool, default False
            Whether it is ticked at first.

        Returns
        -------
        ipywidgets.Checkbox
            A control for `Explorer`.
        """
        return widgets.Checkbox(bool(value), description=label)

    @property
    def text(self) -> str:
        """What the explorer shows now, as plain text."""
        return self._content.text

    def _evaluate(self) -> tuple[Html, Chart | None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ReservingWarning)
            returned = self._view(**{k: c.value for k, c in self.controls.items()})
        content, chart = _laid_out(returned)
        for warning in caught:
            if warning.category is not ReservingWarning:
                warnings.warn(warning.message, stacklevel=1)
            elif str(warning.message) not in content.text:
                content += notice(str(warning.message))
        return content, chart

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

    def _first_draw(self) -> None:
        try:
            self._show(*self._evaluate())
        except Exception as error:
            # A fault in one of the library's own views must not pass for a fault in the data.
            ours = str(getattr(self._view, "__module__", "")).startswith("course_lib.")
            if ours or isinstance(error, DataError):
                raise
            raise DataError(
                f"The view failed at its starting values ({self._settings()}) with {error!r}. "
                "The traceback above shows where."
            ) from error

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

    def _settings(self) -> str:
        return "; ".join(
            f"{getattr(control, 'description', name)}: {_setting(control)}"
            for name, control in self.controls.items()
        )

    def _ipython_display_(self) -> None:
        """Each output is a live widget with a static stand-in, which is what a file stores."""
        note = f"Static view. Run the notebook to move the controls. {self._settings()}."
        display_live(self._box, quiet(note) + self._content)
        if self._chart:
            data, metadata = self._chart.bundle()
            display({**self._image._repr_mimebundle_(), **data}, metadata=metadata, raw=True)
        elif self._image not in self._box.children:  # A later view may have a chart.
            self._box.children += (self._image,)


def progress_bar(label: str) -> Callable[[int, int], None]:
    """Show a progress bar for a long simulation.

    Parameters
    ----------
    label : str
        What is being counted, such as "Portfolios".

    Returns
    -------
    callable
        Pass it as a simulation's ``progress``, or call it yourself with ``(done, total)``.
    """
    bar = widgets.FloatProgress(0, min=0, max=1)
    count = widgets.Label(label)
    display_live(widgets.HBox([bar, count]), quiet(label))

    def advance(done: int, total: int) -> None:
        bar.value, count.value = done / total, f"{label}: {done:,} of {total:,}"

    return advance


def display_live(widget: widgets.Widget, static: Html) -> None:
    """Display a widget, and `static` wherever no kernel is running."""
    stand_in = {"text/html": static.html, "text/plain": static.text}
    display({**widget._repr_mimebundle_(), **stand_in}, raw=True)


def _check_wiring(view: Callable[..., object], controls: Mapping[str, object]) -> None:
    """Refuse controls that are not widgets, or that do not match the view's arguments."""
    if not callable(view):
        raise DataError("Give the view itself, as in Explorer(view, ...), without calling it.")
    if not controls:
        raise DataError('Give at least one control, such as n=Explorer.slider("Years", 5, 1, 10).')
    for name, control in controls.items():
        if not (isinstance(control, widgets.Widget) and control.has_trait("value")):
            raise DataError(
                f"`{name}` is of type {type(control).__name__}, which is not a control with a "
                "value. Use Explorer.slider, Explorer.choice or Explorer.switch. Give fixed data "
                "to the view as an argument's default."
            )
    signature = inspect.signature(view)
    try:
        signature.bind_partial(**controls)  # This names a misspelt control before a missing one.
        signature.bind(**controls)
    except TypeError as error:
        raise DataError(
            f"The view takes ({', '.join(signature.parameters)}) and the controls are "
            f"({', '.join(controls)}): {error}. Name each control after its argument."
        ) from None


def _dress(control: widgets.ValueWidget, name: str) -> None:
    """Give a control the common width and a label, where it has none of its own."""
    if control.has_trait("description"):
        control.description = control.description or name
    if hasattr(getattr(control, "style", None), "description_width"):
        control.style.description_width = control.style.description_width or "165px"
    control.layout.width = control.layout.width or "420px"
    control.layout.max_width = control.layout.max_width or "100%"


def _laid_out(returned: object) -> tuple[Html, Chart | None]:
    """What a view returned, as its text and tables, and its chart."""
    items = returned if isinstance(returned, list | tuple) else [returned]
    parts = [part for part in items if part is not None]
    if not parts:
        raise DataError(f"The view returned nothing. It must return, not print, {_SHOWN}.")
    charts = [part for part in parts if isinstance(part, Chart)]
    if len(charts) > 1:
        raise DataError("A view can show one Chart. For two pictures, give it panels=(1, 2).")
    headline = bold(str(parts.pop(0))) if isinstance(parts[0], str) else NOTHING
    rest = (_rendered(part) for part in parts if not isinstance(part, Chart))
    return sum(rest, headline), charts[0] if charts else None


def _rendered(part: object) -> Html:
    if isinstance(part, str | Html | Displayed):
        return as_html(part)
    if isinstance(part, pd.DataFrame | pd.Series):
        return table(part)
    if isinstance(part, np.ndarray) and part.ndim in (1, 2):
        return table(pd.Series(part) if part.ndim == 1 else pd.DataFrame(part))
    if isinstance(part, Real | np.bool_):
        return as_html(formatted(part, suitable_decimals([part])) or "Not a number")
    drawn = type(part).__module__.startswith("matplotlib")
    advice = "Draw on a Chart's `ax`, and return the Chart." if drawn else f"Return {_SHOWN}."
    raise DataError(f"The view returned a {type(part).__name__}, which cannot be shown. {advice}")


def _same(a: object, b: object) -> bool:
    """Equality that also suits options which compare cell by cell, such as arrays and tables."""
    by_cell = np.ndarray | pd.Series | pd.DataFrame
    return a is b or (not isinstance(a, by_cell) and not isinstance(b, by_cell) and bool(a == b))


def _setting(control: widgets.ValueWidget) -> str:
    if isinstance(control.value, bool) and not control.has_trait("label"):
        return "yes" if control.value else "no"
    shown = control.label if control.has_trait("label") else control.value
    several = shown if isinstance(shown, tuple) else [shown]
    try:
        return ", ".join(format(one, getattr(control, "readout_format", "")) for one in several)
    except ValueError:  # The browser knows formats that Python does not.
        return ", ".join(map(str, several))
