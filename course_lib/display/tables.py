"""Tables of triangles and results, and folded output."""

from collections.abc import Mapping
from html import escape

import numpy as np
import pandas as pd

from course_lib.core.arrays import Mask
from course_lib.core.markup import Displayed, Html, paragraph, suitable_decimals, table
from course_lib.core.result import ReserveResult


def triangle_table(
    cells: pd.DataFrame,
    decimals: int | None = None,
    *,
    caption: str = "",
    marks: Mapping[str, Mask] | None = None,
) -> Html:
    """A table of cells of one kind, all to the same decimals, with the future blank."""
    places = suitable_decimals(cells.to_numpy()) if decimals is None else decimals
    return table(cells, places, caption=caption, marks=marks)


def projection_table(
    result: ReserveResult,
    *,
    incremental: bool = False,
    decimals: int | None = None,
    marks: Mapping[str, Mask] | None = None,
) -> Html:
    """The completed triangle with its projected cells set apart, and each origin's reserve."""
    cells = result.triangle.as_frame(result.payments) if incremental else result.projected
    pattern = result.pattern.unfolded
    if (
        pattern.tail != 1
        and cells.shape[1] == max(len(pattern.f) + 1, result.triangle.shape[1]) + 1
    ):
        cells = cells.rename(columns={cells.columns[-1]: "tail"})
    masks = {"projected": result.future, **(marks or {})}
    kind = "incremental" if incremental else "cumulative"
    return triangle_table(
        cells.assign(reserve=result.reserve),
        decimals,
        caption=f"{result.method}: {kind} amounts, with projections in shaded italics",
        marks={name: np.pad(mask, [(0, 0), (0, 1)]) for name, mask in masks.items()},
    )


def compare(results: Mapping[str, ReserveResult], decimals: int | None = None) -> Html:
    """Several methods' reserves side by side, with their totals."""
    frame = pd.DataFrame({name: r.summary()["reserve"] for name, r in results.items()})
    last_row = np.arange(len(frame))[:, None] == len(frame) - 1
    return triangle_table(frame, decimals, caption="Reserves", marks={"total": last_row})


def as_html(part: str | Html | Displayed) -> Html:
    """Plain text as a paragraph, and anything else as it displays itself."""
    if isinstance(part, Displayed):
        return part.render()
    return paragraph(part) if isinstance(part, str) else part


def folded(title: str, *parts: str | Html | Displayed) -> Html:
    """Output that stays closed until the reader clicks its title."""
    inside = "".join(as_html(part).html for part in parts)
    summary = f'<summary style="cursor:pointer">{escape(title)}</summary>'
    return Html(f"<details>{summary}{inside}</details>", title)
