"""The workbook as a whole: which sheets it has, its summary, and saving it."""

import io
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.packaging.custom import IntProperty

from course_lib.core.arrays import Array, by_origin
from course_lib.core.errors import DataError, ReservingWarning, warn_of
from course_lib.core.markup import suitable_decimals
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.files.excel import bornhuetter_ferguson as bf
from course_lib.files.excel.chain_ladder import BETA, ChainLadderCells, write_chain_ladder
from course_lib.files.excel.data import write_data
from course_lib.files.excel.discounting import write_basis, write_discounting
from course_lib.files.excel.mack import STANDARD_ERROR, write_mack
from course_lib.files.excel.page import Block, Page
from course_lib.files.read import Inputs
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson
from course_lib.methods.chain_ladder import Links, Selection, chain_ladder
from course_lib.methods.mack import mack

FORMAT = 1
MOST_PERIODS = 300

Columns = dict[str, tuple[Block, int]]
"""For each heading of the summary, the block and the column that it repeats."""


def export_excel(
    data: Triangle | Inputs,
    path: str | os.PathLike[str],
    *,
    factors: Selection = None,
    tail: float = 1.0,
    average: str = "volume",
    exclude: Links = (),
    prior: Any = None,
    premiums: Any = None,
    loss_ratio: Any = None,
    last_sigma: float | None = None,
    rate: float = 0.0,
    timing: float = 0.5,
    overwrite: bool = False,
) -> tuple[str, ...]:
    """Save the chain ladder, discounting, BF and Mack as live formulas. Returns the sheets' names.

    The BF sheets need `prior`, or `premiums` and `loss_ratio`; what `read_inputs` found will do.
    The other arguments are those of the methods. An existing file is kept unless `overwrite`.
    """
    inputs = data if isinstance(data, Inputs) else Inputs(triangle=require_triangle(data, "data"))
    triangle, target = require_triangle(inputs.triangle, "data"), _target(path, overwrite)
    if max(triangle.shape) > MOST_PERIODS or triangle.shape[1] < 2:
        raise DataError(
            f"The triangle is {triangle.shape[0]} by {triangle.shape[1]}. A workbook needs at "
            f"least two columns, and takes up to {MOST_PERIODS} periods a side."
        )
    factors = inputs.pattern if inputs.latest_only and factors is None else factors
    exclude = list(exclude)
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        result = chain_ladder(triangle, factors, tail, average=average, exclude=exclude)
        result.present_value(rate, timing)  # The sheets take only what the methods accept.
        if given := _expected(inputs, prior, premiums, loss_ratio):
            bornhuetter_ferguson(triangle, np.prod([*given.values()], 0), factors=result.pattern)
        mack_notes, no_mack = _mack_notes(inputs, last_sigma)

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "Claims Reserving Workbook"
    book.custom_doc_props.append(IntProperty(name="reserving_workbook_format", value=FORMAT))
    places = max(suitable_decimals(result._completed), 0 if result._completed.max() > 1e5 else 2)
    pages: list[Page] = []

    def page(name: str, title: str = "") -> Page:
        pages.append(Page(book, name, title or name, f"#,##0{'.' * bool(places)}{'0' * places}"))
        return pages[-1]

    summary, latest_only = page("Summary", "Claims reserves"), inputs.latest_only
    C = write_data(page("Data"), triangle, cumulative=inputs._cumulative, latest_only=latest_only)
    cells = write_chain_ladder(
        page("Chain ladder"), result, C, average=average, latest_only=latest_only
    )
    columns: Columns = {"Latest": (cells.reserves, 0), "Chain ladder reserve": (cells.reserves, 3)}

    sheet, done = page("Discounting", "The chain ladder, discounted"), cells.completed
    basis = write_basis(sheet, triangle, float(rate), float(timing))
    values = write_discounting(
        sheet, triangle, basis, lambda i, j: f"{done.at(i, j)}-{done.at(i, j - 1)}"
    )
    columns["Its present value"] = values, 1
    if given:
        reserves = bf.write_bornhuetter_ferguson(
            page("BF", "Bornhuetter-Ferguson"), triangle, cells, given
        )
        sheet = page("BF discounted", "Bornhuetter-Ferguson, at the rate on the sheet Discounting")
        values = _discount_bf(sheet, triangle, basis.away, cells, reserves)
        columns |= {"BF reserve": (reserves, bf.RESERVE), "BF present value": (values, 1)}
    if not no_mack:
        errors = write_mack(page("Mack", "Mack's standard errors"), triangle, C, last_sigma)
        columns |= {"Mack reserve": (errors, 0), "Mack standard error": (errors, STANDARD_ERROR)}
    _write_summary(summary, triangle, columns, [*result.warnings, *mack_notes, *no_mack])

    digits = len(f"{np.abs(result._completed).sum(axis=0).max():,.{places}f}")
    for sheet in pages:
        sheet.widen(max(15, digits + 3) if sheet.sheet.title != "Mack" else max(15, 2 * digits + 2))
    book.save(content := io.BytesIO())
    _save(target, content.getvalue(), overwrite)
    warn_of([*result.warnings, *(() if latest_only else no_mack)])
    return tuple(book.sheetnames)


def _expected(inputs: Inputs, prior: Any, premiums: Any, loss_ratio: Any) -> dict[str, Array]:
    """The inputs of the BF sheet, by heading. What the caller gives outranks the table."""
    origins, asked = inputs.triangle.origins, premiums is not None or loss_ratio is not None
    if prior is not None and asked:
        raise DataError("Give `prior`, or `premiums` and `loss_ratio`, but not both.")
    if not asked and (prior := inputs.prior if prior is None else prior) is not None:
        return {"Prior ultimate": by_origin(prior, origins, "prior ultimate")}
    premiums = inputs.premiums if premiums is None else premiums
    loss_ratio = inputs.loss_ratios if loss_ratio is None else loss_ratio
    if premiums is None or loss_ratio is None:
        if asked:
            raise DataError("The BF sheet needs both `premiums` and `loss_ratio`.")
        return {}
    return {
        "Premium": by_origin(premiums, origins, "premium"),
        "Loss ratio": by_origin(loss_ratio, origins, "loss ratio"),
    }


def _mack_notes(inputs: Inputs, last_sigma: float | None) -> tuple[tuple[str, ...], list[str]]:
    """Mack's fallbacks, or why there is no sheet for the model."""
    if inputs.latest_only:
        return (), ["There is no Mack sheet: the model needs a whole triangle."]
    try:
        return mack(inputs.triangle, last_sigma=last_sigma).warnings, []
    except DataError as error:
        return (), [f"There is no Mack sheet. {error}"]


def _discount_bf(
    page: Page, triangle: Triangle, basis: Block, cells: ChainLadderCells, reserves: Block
) -> Block:
    def payment(i: int, j: int) -> str:
        beta = cells.pattern.at(BETA, j) if j < triangle.shape[1] else "1"
        return f"({beta}-{cells.pattern.at(BETA, j - 1)})*{reserves.at(i, bf.PRIOR)}"

    return write_discounting(page, triangle, basis, payment)


def _write_summary(page: Page, triangle: Triangle, columns: Columns, notes: list[str]) -> None:
    count = triangle.shape[0]
    page.note(
        "The inputs are blue on cream, on the other sheets. Change one, and the rest follows."
    )
    page.note("If the figures are missing, choose Enable Editing: they are worked out on opening.")
    block = page.block("By origin", [*triangle.origins, "Total"], list(columns))
    page.totals(block, count, [0])
    for j, (source, column) in enumerate(columns.values()):
        for i in range(count + 1):
            page.formula(block, i, j, source.at(i, column), look="plain" if i < count else "total")
    if notes:
        page.block("Notes on the data as it was saved", notes)


def _target(path: str | os.PathLike[str], overwrite: bool) -> Path:
    target = Path(path).expanduser()
    if target.suffix.lower() != ".xlsx":
        raise DataError(f"The workbook's name is {str(path)!r}. Give one that ends in .xlsx.")
    if target.exists() and not overwrite:
        raise DataError(f"{target} already exists. Choose another name, or turn `overwrite` on.")
    return target


def _save(target: Path, content: bytes, overwrite: bool) -> None:
    """A write that fails leaves neither half a workbook nor a damaged old one."""
    draft = target.with_name(f".{target.name}.{os.getpid()}") if overwrite else target
    try:
        file = draft.open("xb")
        try:
            with file:
                file.write(content)
            draft.replace(target)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise DataError(
            f"Cannot write {target}: {error.strerror}. Check that its folder exists, and that "
            "it is not open in Excel."
        ) from error
