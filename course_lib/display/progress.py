"""A progress bar for long simulations."""

from collections.abc import Callable

import ipywidgets as widgets

from course_lib.core.markup import paragraph
from course_lib.display.widget import display_live


def progress_bar(label: str) -> Callable[[int, int], None]:
    """Show a bar, and return what to pass as a simulation's `progress` argument."""
    bar = widgets.FloatProgress(0, min=0, max=1)
    count = widgets.Label(label)
    display_live(widgets.HBox([bar, count]), paragraph(label, "color:#888"))

    def advance(done: int, total: int) -> None:
        bar.value, count.value = done / total, f"{label}: {done:,} of {total:,}"

    return advance
