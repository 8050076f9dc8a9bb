"""The one way to make a figure: labelled axes, safe colours and alt text."""

import base64
import functools
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from course_lib.core.errors import DataError
from course_lib.core.markup import quiet

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "red": "#D55E00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "grey": "#777777",
    "black": "#000000",
}
SCREEN_DPI = 96


class _Thousands(ScalarFormatter):
    """Plain ticks, with separators from 10,000 up, and from 1,000 unless they could be years."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (x, x)
        years = low > 1900 and high < 2200
        if max(abs(low), abs(high)) >= 1000 and not years and x == round(x):
            return self.fix_minus(f"{x:z,.0f}")
        return super().__call__(x, pos)


class _TicksInView(MaxNLocator):
    """Round ticks, less the two beyond the ends: making ticks is most of the time to redraw."""

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (0, 1)
        ticks, slack = self.tick_values(low, high), 1e-10 * (high - low)
        return [tick for tick in ticks if low - slack <= tick <= high + slack]


class Chart:
    """A matplotlib figure with labelled axes, safe colours and a caption.

    Draw on ``ax`` with matplotlib's methods, such as ``plot`` and ``bar``, and not through
    ``pyplot``. Then end the cell with the chart, or return it from the view of an `Explorer`. Lines
    take the colours in `COLOURS` in turn.

    Parameters
    ----------
    alt : str
        What the figure shows, in a sentence: its caption, and what a screen reader says.
    x, y : str or list of str
        The axes' labels: one for all panels, or one for each.
    title : str or list of str, optional
        A heading above each panel.
    panels : tuple of int, default (1, 1)
        The numbers of rows and columns of panels.
    size : tuple of float, optional
        Width and height in inches. By default 7 by 3.3 for one panel, and larger for more.
    whole_x : bool, default False
        Keep the ticks of the x axis on whole numbers.

    Attributes
    ----------
    ax : matplotlib.axes.Axes
        The first panel.
    axes : list of matplotlib.axes.Axes
        Every panel, row by row.
    figure : matplotlib.figure.Figure
        For ``savefig``. Its margins are fixed: make room for long labels with
        ``figure.subplots_adjust(left=0.3)``.
    alt : str
        The description.

    Examples
    --------
    >>> import course_lib as cl
    >>> chart = cl.Chart("Two thirds is paid by age 1.", x="Age", y="Share paid", whole_x=True)
    >>> lines = chart.ax.plot([0, 1, 2], [0.3, 0.67, 1], "o-", label="Motor")
    >>> chart.legend()
    Two thirds is paid by age 1.
    """

    def __init__(
        self,
        alt: str,
        *,
        x: str | Sequence[str],
        y: str | Sequence[str],
        title: str | Sequence[str] = "",
        panels: tuple[int, int] = (1, 1),
        size: tuple[float, float] | None = None,
        whole_x: bool = False,
    ) -> None:
        if np.shape(panels) != (2,):
            raise DataError(f"`panels` is {panels!r}. Give rows and columns, such as (1, 2).")
        rows, columns = panels
        width, height = size or (7.0 if columns == 1 else 8.6, 0.4 + 2.9 * rows)
        self.alt = alt
        self.figure = Figure((width, height), facecolor="white")
        FigureCanvasAgg(self.figure)
        # Margins are fixed, in inches: a layout engine would double the time to redraw a widget.
        left, right, bottom, top = 1.0, 0.2, 0.55, 0.65 if title else 0.4
        gap_x, gap_y = 0.95, 0.85 if title else 0.6
        panel_width = (width - left - right - gap_x * (columns - 1)) / columns
        panel_height = (height - bottom - top - gap_y * (rows - 1)) / rows
        self.figure.subplots_adjust(
            left / width,
            bottom / height,
            1 - right / width,
            1 - top / height,
            gap_x / panel_width,
            gap_y / panel_height,
        )
        self.axes: list[Axes] = list(self.figure.subplots(rows, columns, squeeze=False).flat)
        self.ax = self.axes[0]
        texts = [[t] * len(self.axes) if isinstance(t, str) else t for t in (x, y, title)]
        if any(len(text) != len(self.axes) for text in texts):
            raise DataError(
                f"Give `x`, `y` and `title` as one text, or one for each panel: {len(self.axes)}."
            )
        for ax, x_label, y_label, heading in zip(self.axes, *texts, strict=True):
            _style(ax, whole_x)
            ax.set(xlabel=x_label, ylabel=y_label)
            ax.set_title(heading, fontsize=10, y=1)  # A fixed y spares measuring the axes again.

    def legend(self, columns: int = 4) -> "Chart":
        """Put one legend above the panels, of everything that was drawn with a ``label``.

        Parameters
        ----------
        columns : int, default 4
            The most entries on a line.

        Returns
        -------
        Chart
            This chart, so that a cell or a view can end with the call.
        """
        entries = {
            label: handle
            for ax in self.axes
            for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
        }
        self.figure.legend(
            entries.values(), entries, loc="upper center", ncols=columns, frameon=False, fontsize=9
        )
        return self

    @property
    def pixels_wide(self) -> int:
        return round(self.figure.get_figwidth() * SCREEN_DPI)

    def png(self, *, fast: bool = False) -> bytes:
        """The picture: sharp on dense screens, or `fast` for a widget's redraw."""
        self.figure.set_dpi(dpi := SCREEN_DPI if fast else 1.5 * SCREEN_DPI)
        renderer = _renderer(*self.figure.canvas.get_width_height(), dpi)
        renderer.clear()
        self.figure.draw(renderer)
        imsave(
            buffer := io.BytesIO(),
            renderer.buffer_rgba(),
            format="png",
            dpi=dpi,
            metadata={"Software": "Matplotlib"},  # Its version and address would differ by install.
            pil_kwargs={"compress_level": 1 if fast else 6},
        )
        return buffer.getvalue()

    def bundle(self) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": base64.b64encode(self.png()).decode("ascii"), "text/plain": self.alt}
        return data, {"image/png": {"alt": self.alt, "width": self.pixels_wide}}

    def _ipython_display_(self) -> None:
        """JupyterLab drops an image's alt text, so it follows the picture as a caption too."""
        data, metadata = self.bundle()
        display(data, metadata=metadata, raw=True)
        display(quiet(self.alt, small=True))

    def __repr__(self) -> str:
        return self.alt


@functools.lru_cache(maxsize=8)
def _renderer(width: int, height: int, dpi: float) -> RendererAgg:
    """One renderer for all charts of a size, because it remembers the text it has measured."""
    return RendererAgg(width, height, dpi)


def _style(ax: Axes, whole_x: bool) -> None:
    ax.set_prop_cycle(color=list(COLOURS.values()))
    ax.spines[["top", "right"]].set_visible(False)
    for axis, whole in ((ax.xaxis, whole_x), (ax.yaxis, False)):
        formatter = _Thousands(useOffset=False)
        formatter.set_scientific(False)
        axis.set_major_formatter(formatter)
        bins = 10 if whole else 5
        axis.set_major_locator(_TicksInView(bins, integer=whole, steps=[1, 2, 2.5, 5, 10]))
        axis.isDefault_majloc = axis.isDefault_majfmt = True  # Names and dates bring their own.
