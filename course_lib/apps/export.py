"""The workbook as a whole: which sheets it has, its summary, and saving it."""

import io
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.packaging.custom import IntProperty

from course_lib.apps.safe_write import write_file
from course_lib.core.arrays import Array, by_origin
from course_lib.core.errors import DataError, ReservingWarning, listed, warn_of
from course_lib.core.markup import suitable_decimals
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.lessons.kit.page import Block, Page
from course_lib.lessons.sheets import bornhuetter_ferguson as bf
from course_lib.lessons.sheets.chain_ladder import BETA, ChainLadderCells, write_chain_ladder
from course_lib.lessons.sheets.data import write_data
from course_lib.lessons.sheets.discounting import write_basis, write_discounting
from course_lib.lessons.sheets.mack import STANDARD_ERROR, write_mack
from course_lib.methods.bornhuetter_ferguson import bornhuetter_ferguson
from course_lib.methods.chain_ladder import Links, Selection, chain_ladder
from course_lib.methods.mack import mack
from course_lib.readers.inputs import Inputs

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
    latest: int | None = None,
    round_factors: int | None = None,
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
    Each formula is saved with its value, for previews and Protected View.
    The other arguments are those of the methods. An existing file is kept unless `overwrite`.
    """
    inputs = data if isinstance(data, Inputs) else Inputs(triangle=data)
    triangle = require_triangle(inputs.triangle, "data", late_start=True)
    target = _target(path, overwrite)
    factors = inputs.pattern if inputs.latest_only and factors is None else factors
    width = max(
        triangle.shape[1], len(factors.unfolded.f) + 1 if isinstance(factors, Pattern) else 0
    )
    if max(triangle.shape[0], width) > MOST_PERIODS or width < 2:
        raise DataError(
            f"The triangle is {triangle.shape[0]} by {width}. A workbook needs at "
            f"least two columns, and takes up to {MOST_PERIODS} periods a side."
        )
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        result = chain_ladder(
            triangle,
            factors,
            tail,
            average=average,
            exclude=exclude,
            latest=latest,
            round_factors=round_factors,
        )
        result.present_value(rate, timing)  # The sheets take only what the methods accept.
        given, no_bf = _expected(inputs, prior, premiums, loss_ratio)
        if given:
            bornhuetter_ferguson(triangle, np.prod([*given.values()], 0), factors=result.pattern)
        mack_notes, no_mack = _mack_notes(inputs, last_sigma)

    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "Claims Reserving Workbook"
    book.custom_doc_props.append(IntProperty(name="reserving_workbook_format", value=FORMAT))
    amounts = np.nan_to_num(result.completed)
    places = max(suitable_decimals(result.completed), 0 if amounts.max() > 1e5 else 2)
    pages: list[Page] = []

    def page(name: str, title: str = "") -> Page:
        pages.append(Page(book, name, title or name, f"#,##0{'.' * bool(places)}{'0' * places}"))
        return pages[-1]

    summary, latest_only = page("Summary", "Claims reserves"), inputs.latest_only
    C = write_data(
        page("Data"), triangle, cumulative=inputs.given_cumulative, latest_only=latest_only
    )
    cells = write_chain_ladder(page("Chain ladder"), result, C, latest_only=latest_only)
    columns: Columns = {"Latest": (cells.reserves, 0), "Chain ladder reserve": (cells.reserves, 3)}

    sheet, done = page("Discounting", "The chain ladder, discounted"), cells.completed
    basis = write_basis(sheet, triangle, float(rate), float(timing))
    values = write_discounting(
        sheet, triangle, basis, width, lambda i, j: f"{done.at(i, j)}-{done.at(i, j - 1)}"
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
    _write_summary(summary, triangle, columns, [*result.warnings, *no_bf, *mack_notes, *no_mack])

    digits = len(f"{np.abs(amounts).sum(axis=0).max():,.{places}f}")
    for sheet in pages:
        sheet.widen(max(15, digits + 3) if sheet.sheet.title != "Mack" else max(15, 2 * digits + 2))
    book.save(content := io.BytesIO())
    calculated, no_values = _with_values(content.getvalue())
    _save(target, calculated, overwrite)
    warn_of([*result.warnings, *no_bf, *(() if latest_only else no_mack), *no_values])
    return tuple(book.sheetnames)


def _expected(
    inputs: Inputs, prior: Any, premiums: Any, loss_ratio: Any
) -> tuple[dict[str, Array], list[str]]:
    """The BF sheet's inputs by heading, or why it has none. The caller's outrank the table's."""
    origins, asked = inputs.triangle.origins, premiums is not None or loss_ratio is not None
    if prior is not None and asked:
        raise DataError("Give `prior`, or `premiums` and `loss_ratio`, but not both.")
    if not asked and (prior := inputs.prior if prior is None else prior) is not None:
        given = {"Prior ultimate": prior}
    else:
        given = {
            "Premium": inputs.premiums if premiums is None else premiums,
            "Loss ratio": inputs.loss_ratios if loss_ratio is None else loss_ratio,
        }
    if any(values is None for values in given.values()):
        if asked:
            raise DataError("The BF sheet needs both `premiums` and `loss_ratio`.")
        return {}, []
    for name, values in given.items():
        if isinstance(values, pd.Series) and (
            gaps := [o for o in values.index[values.isna()] if o in origins]
        ):
            return {}, [f"There is no BF sheet: origin {listed(gaps)} has no {name.lower()}."]
    return {name: by_origin(values, origins, name.lower()) for name, values in given.items()}, []


def _mack_notes(inputs: Inputs, last_sigma: float | None) -> tuple[tuple[str, ...], list[str]]:
    """Mack's fallbacks, or why there is no sheet for the model."""
    if inputs.latest_only or inputs.triangle.shape[1] < 2:
        return (), ["There is no Mack sheet: the model needs a whole triangle."]
    try:
        return mack(inputs.triangle, last_sigma=last_sigma).warnings, []
    except DataError as error:
        return (), [f"There is no Mack sheet. {error}"]


def _discount_bf(
    page: Page, triangle: Triangle, basis: Block, cells: ChainLadderCells, reserves: Block
) -> Block:
    def payment(i: int, j: int) -> str:
        beta = cells.pattern.at(BETA, j) if j < cells.width else "1"
        return f"({beta}-{cells.pattern.at(BETA, j - 1)})*{reserves.at(i, bf.PRIOR)}"

    return write_discounting(page, triangle, basis, cells.width, payment)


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


def _with_values(content: bytes) -> tuple[bytes, list[str]]:
    """The workbook with each formula's value stored too, which openpyxl cannot work out."""
    try:
        from formualizer import recalculate_xlsx_bytes  # It has no build for Windows on ARM.

        done = recalculate_xlsx_bytes(content)
        if not done["summary"]["errors"]:
            return done["bytes"], []
        cause = "Some formulas could not be worked out."
    except (ImportError, RuntimeError, OSError) as error:
        cause = f"{error}."
    return content, [
        f"The formulas are saved without their values, so previews will be blank. {cause} "
        "A spreadsheet program works them out on opening."
    ]


def _save(target: Path, content: bytes, overwrite: bool) -> None:
    try:
        write_file(target, content, overwrite=overwrite)
    except OSError as error:
        raise DataError(
            f"Cannot write {target}: {error.strerror}. Check that its folder exists, and that "
            "it is not open in Excel."
        ) from error
