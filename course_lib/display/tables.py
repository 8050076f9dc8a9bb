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
    """Show cells of one kind, all to the same decimals, with the future blank.

    Parameters
    ----------
    cells : DataFrame
        Such as ``triangle.incremental`` or ``triangle.link_ratios``.
    decimals : int, optional
        By default enough to show the largest cell to four figures, and none for whole numbers.
    caption : str, optional
        A line above the table.
    marks : dict, optional
        Maps "projected", "focus", "source", "dropped" or "total" to a boolean array of the cells to
        set apart in that way.

    Returns
    -------
    Html
        A table that displays itself. ``text`` has it as plain text, and ``html`` as HTML.
    """
    places = suitable_decimals(cells.to_numpy()) if decimals is None else decimals
    return table(cells, places, caption=caption, marks=marks)


def projection_table(
    result: ReserveResult,
    *,
    incremental: bool = False,
    decimals: int | None = None,
    marks: Mapping[str, Mask] | None = None,
) -> Html:
    """Show the completed triangle with its projected cells set apart, and each origin's reserve.

    Parameters
    ----------
    result : ReserveResult
        From any method on a triangle.
    incremental : bool, default False
        Show each period's amounts in place of the cumulative ones.
    decimals : int, optional
        By default enough to show the largest cell to four figures, and none for whole numbers.
    marks : dict, optional
        More cells to set apart, as for `table`. The arrays do not cover the column of reserves.

    Returns
    -------
    Html
        A table that displays itself. ``text`` has it as plain text, and ``html`` as HTML.
    """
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
    """Show several methods' reserves side by side, by origin and in total.

    Parameters
    ----------
    results : dict
        Maps each column's heading to a result. The results should have the same origins.
    decimals : int, optional
        By default enough to show the largest cell to four figures, and none for whole numbers.

    Returns
    -------
    Html
        A table that displays itself. ``text`` has it as plain text, and ``html`` as HTML.

    Examples
    --------
    >>> import course_lib as cl
    >>> triangle = cl.Triangle.from_cumulative([[100, 150], [120]], origins=[2024, 2025])
    >>> results = {"CL": cl.chain_ladder(triangle), "BF": cl.bornhuetter_ferguson(triangle, 210)}
    >>> print(cl.compare(results))
    Reserves
    origin  CL  BF
      2024   0   0
      2025  60  70
     Total  60  70
    """
    frame = pd.DataFrame({name: r.summary()["reserve"] for name, r in results.items()})
    last_row = np.arange(len(frame))[:, None] == len(frame) - 1
    return triangle_table(frame, decimals, caption="Reserves", marks={"total": last_row})


def as_html(part: str | Html | Displayed) -> Html:
    """Plain text as a paragraph, and anything else as it displays itself."""
    if isinstance(part, Displayed):
        return part.render()
    return paragraph(part) if isinstance(part, str) else part


def folded(title: str, *parts: str | Html | Displayed) -> Html:
    """Show output that stays closed until the reader clicks its title.

    Parameters
    ----------
    title : str
        The words to click.
    *parts : str, table, triangle or result
        What opens below them. Put a DataFrame through `table` first.

    Returns
    -------
    Html
        It displays itself. Its plain ``text`` is the title alone.
    """
    inside = "".join(as_html(part).html for part in parts)
    summary = f'<summary style="cursor:pointer">{escape(title)}</summary>'
    return Html(f"<details>{summary}{inside}</details>", title)
