"""Mack's sheet: Hardy, chapter 4, in the form and with the fallbacks of methods/mack.py."""

import numpy as np

from course_lib.core.arrays import Mask
from course_lib.core.errors import DataError
from course_lib.core.triangle import Triangle
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.page import FACTOR, WHOLE, Block, Page
from course_lib.methods.mack import mack

STANDARD_ERROR = 5
"""A column of the block of results."""
_VARIANCE = "#,##0.00000"


def write_sheet(book: Book) -> None:
    """The sheet, or a note that says why there is none."""
    if book.inputs.latest_only or book.triangle.shape[1] < 2:
        note = "There is no Mack sheet: the model needs a whole triangle."
        book.notes[note] = not book.inputs.latest_only
        return
    last_sigma = book.settings["last_sigma"]
    try:
        fallbacks = mack(book.triangle, last_sigma=last_sigma).warnings
    except DataError as error:
        book.notes[f"There is no Mack sheet. {error}"] = True
        return
    book.notes |= {note: False for note in fallbacks if note not in book.notes}
    page = book.page("Mack", "Mack's standard errors", squares=True)
    errors = _write_errors(page, book.triangle, book.data, last_sigma)
    book.columns |= {"Mack reserve": (errors, 0), "Mack standard error": (errors, STANDARD_ERROR)}


def _write_errors(page: Page, triangle: Triangle, C: Block, last_sigma: float | None) -> Block:
    """The standard errors, from the cumulative amounts `C`."""
    (count, width), origins, ages = triangle.shape, triangle.origins, triangle.ages.tolist()
    steps, last = range(width - 1), width - 2
    links = triangle.links
    page.note("The model has volume-weighted factors and no tail, whatever is selected elsewhere.")

    labels = ["S, the sum of this column", "Factor, f", "λ of the next column"]
    factors = page.block("Factors", labels, steps, "From development")
    for j in steps:
        S = factors.at(0, j)
        page.formula(factors, 0, j, f"SUM({_linked(C, j, links[:, j])})")
        page.formula(
            factors, 1, j, f"IF({S}=0,1,SUM({_linked(C, j + 1, links[:, j])})/{S})", FACTOR
        )
        onward = "1" if j == last else f"PRODUCT({factors.span((1, j + 1), (1, last))})"
        page.formula(factors, 2, j, onward, FACTOR)

    developed = origins[: np.count_nonzero(ages)]
    squares = page.block("Weighted squares: C × (link ratio − f)²", developed, steps)
    for i, j in np.argwhere(links).tolist():
        start, end, f = C.at(i, j), C.at(i, j + 1), factors.at(1, j, fixed=True)
        page.formula(squares, i, j, f'IF({start}>0,{start}*({end}/{start}-{f})^2,"")', _VARIANCE)
    sigma2 = _variances(page, C, squares, links, last_sigma)

    labels = ["Process: σ² λ²", "Estimation: σ² λ² / S"]
    weights = page.block(
        "What each step adds to the ultimate's error", labels, steps, "From development"
    )
    for j in steps:
        S = factors.at(0, j)
        page.formula(weights, 0, j, f"{sigma2.at(0, j)}*{factors.at(2, j)}^2", _VARIANCE)
        page.formula(weights, 1, j, f"IF({S}=0,0,{weights.at(0, j)}/{S})", "0.000E+00")

    caption = "Ĉ, the amount at the start of each step still to come"
    starts = page.block(caption, [*origins, "Total"], [*steps, "Ultimate"])
    for i in range(count):
        page.formula(starts, i, ages[i], C.at(i, ages[i]))
        for j in range(ages[i] + 1, width):
            step = f"{starts.at(i, j - 1)}*{factors.at(1, j - 1, fixed=True)}"
            page.formula(starts, i, j, step, look="projected")
    page.totals(starts, count, range(width))

    process, estimation = (weights.span((k, 0), (k, last), fixed=True) for k in (0, 1))
    headings = [
        "Reserve",
        "Process variance",
        "Estimation error",
        "Process s.d.",
        "Estimation s.d.",
    ]
    block = page.block("Prediction errors", [*origins, "Total"], [*headings, "Standard error"])
    page.totals(block, count, [0])
    for i in range(count + 1):
        row = starts.span((i, 0), (i, last))
        formulas = {
            1: f"SUMPRODUCT({row},{process})",
            2: f"SUMPRODUCT({row},{row},{estimation})",
            3: f"SQRT({block.at(i, 1)})",
            4: f"SQRT({block.at(i, 2)})",
            STANDARD_ERROR: f"SQRT({block.at(i, 1)}+{block.at(i, 2)})",
        }
        if i < count:
            formulas[0] = f"{starts.at(i, width - 1)}-{starts.at(i, ages[i])}"
        for j, text in formulas.items():
            page.formula(block, i, j, text, look="plain" if i < count else "total")
    page.note("Process variance = Σ Ĉ σ² λ², and estimation error = Σ Ĉ² σ² λ² / S, along the row.")
    page.note("These are Hardy's (4.9) and (4.11), with ultimate / f written as Ĉ λ.")
    page.note("The total adds each column of Ĉ before squaring, which brings in the covariances.")
    return block.away


def _linked(block: Block, j: int, rows: Mask) -> str:
    """Column j of the rows that have a link, which always lie together."""
    (cells,) = block.runs(j, rows)
    return cells


def _variances(
    page: Page, C: Block, squares: Block, links: Mask, last_sigma: float | None
) -> Block:
    """The row of σ² that the errors use."""
    labels = ["Link ratios, n", "Selected σ", "Can be estimated or is selected"]
    labels += ["Σ squares / (n − 1)", "σ² used", "σ"]
    last = links.shape[1] - 1
    block = page.block("Variances", labels, range(last + 1), "From development")
    page.put(block, 1, last, last_sigma, _VARIANCE, "input")
    all_known, all_own = (block.span((k, 0), (k, last), fixed=True) for k in (2, 3))
    for j, rows in enumerate(links.T):
        n, selected, known, own = (block.at(k, j) for k in range(4))
        page.formula(block, 0, j, f"COUNT({_linked(squares, j, rows)})", WHOLE)
        grew = f"SUMIF({_linked(C, j, rows)},0,{_linked(C, j + 1, rows)})>0"
        tests = [f"{n}>1", *([f"AND({n}=1,{grew})"] if rows.sum() > 1 else [])]
        estimate = f"SUM({_linked(squares, j, rows)})/MAX({n}-1,1)"
        if j == last:
            tests.append(f"ISNUMBER({selected})")
            estimate = f"IF(ISNUMBER({selected}),{selected}^2,{estimate})"
        page.formula(block, 2, j, f'IF(OR({",".join(tests)}),"yes","no")')
        page.formula(block, 3, j, f'IF({known}="yes",{estimate},"")', _VARIANCE)
        fallback = f'IFERROR(INDEX({all_own},MATCH("yes",{all_known},0)),0)'
        if j >= 2:
            a, b = block.at(4, j - 2), block.at(4, j - 1)
            rule = f"IF({a}=0,0,MIN({a},{b},{b}^2/{a}))"
            fallback = f"IF(COUNT({block.span((3, 0), (3, j - 1))})>0,{rule},{fallback})"
        page.formula(block, 4, j, f'IF({known}="yes",{own},{fallback})', _VARIANCE)
        page.formula(block, 5, j, f"SQRT({block.at(4, j)})", _VARIANCE)
    page.note("With one link ratio, σ² is Mack's min(a, b, b² / a) of the two before it, a and b.")
    page.note("With no two before it, it is the first σ² that is known, or else 0.")
    return Block(block.sheet, block.top + 4)
