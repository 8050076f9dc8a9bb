"""The workbook as a whole: which sheets it has, its summary, and saving it."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from course_lib.apps.safe_write import write_file
from course_lib.apps.xlsx import workbook_bytes
from course_lib.core.arrays import is_list
from course_lib.core.errors import DataError, ReservingWarning, warn_of
from course_lib.core.exhibit import Exhibit
from course_lib.core.pattern import Pattern
from course_lib.core.triangle import Triangle, require_triangle
from course_lib.lessons.catalogue import DEFAULT, METHODS, method_name
from course_lib.lessons.kit.book import Book, page_for
from course_lib.lessons.kit.exhibit_sheet import write_exhibit
from course_lib.lessons.kit.page import Page
from course_lib.methods.chain_ladder import Links, Selection
from course_lib.readers.inputs import Inputs

MOST_PERIODS = 300


def export_excel(
    data: Triangle | Inputs | Exhibit,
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
    methods: Iterable[str] | str = (),
    overwrite: bool = False,
    **others: Any,
) -> tuple[str, ...]:
    """Save a calculation as an Excel workbook of live formulas.

    A triangle gets the chain ladder, its present value, Mack's errors, and Bornhuetter-Ferguson if
    there is a prior. Each formula is saved with its value, for previews and Protected View.

    Parameters
    ----------
    data : Triangle, Inputs or Exhibit
        The triangle, or all that `read_inputs` found, premiums included. An exhibit is saved as
        one sheet, and takes no settings.
    path : str or Path
        The file's name, which ends in .xlsx.
    factors, tail, average, exclude, latest, round_factors : optional
        They change the development pattern, as in `chain_ladder`.
    prior, premiums, loss_ratio : float, list, Series or dict, optional
        The prior ultimates, or premiums and a loss ratio, in place of any that came with `data`.
    last_sigma : float, optional
        As in `mack`.
    rate : float, default 0
        The annual effective rate of the present values.
    timing : float, default 0.5
        How far through its period a payment falls: 0.5 is midway, and 1 is the end.
    methods : list of str, optional
        Further methods to give sheets to, by their functions' names, such as "cape_cod".
    overwrite : bool, default False
        Whether an existing file may be replaced.
    **others
        Any further settings of those `methods`.

    Returns
    -------
    tuple of str
        The sheets' names.
    """
    settings = {name: value for name, value in locals().items() if name in SETTINGS}
    names = [method_name(str(name)) for name in (methods if is_list(methods) else [methods])]
    for name in others:
        if not any(name in METHODS[method].settings for method in names):
            raise TypeError(f"export_excel() got an unexpected keyword argument {name!r}")
    if getattr(data, "exhibit", None) is not None:
        raise DataError("`data` is a result. Give its `exhibit`, or its triangle.")
    target = _target(path, overwrite)
    if isinstance(data, Exhibit):
        _refuse_settings(settings | {"methods": methods})
        pages, notes = [_exhibit_page(data)], []
    else:
        book = _book(data, settings | others, names)
        pages, notes = book.pages, [note for note, warn in book.notes.items() if warn]
    content, no_values = workbook_bytes(pages)
    _save(target, content, overwrite)
    warn_of([*notes, *no_values])
    return tuple(page.name for page in pages)


_DEFAULTS = export_excel.__kwdefaults__ or {}
SETTINGS = _DEFAULTS.keys() - {"methods", "overwrite"}
"""The settings that a workbook takes."""


def _book(data: Triangle | Inputs, settings: dict[str, Any], asked: list[str]) -> Book:
    inputs = data if isinstance(data, Inputs) else Inputs(triangle=data)
    triangle = require_triangle(inputs.triangle, "data", late_start=True)
    if inputs.latest_only and settings["factors"] is None:
        settings["factors"] = inputs.pattern
    factors = settings["factors"]
    width = max(
        triangle.shape[1], len(factors.unfolded.f) + 1 if isinstance(factors, Pattern) else 0
    )
    if max(triangle.shape[0], width) > MOST_PERIODS or width < 2:
        raise DataError(
            f"The triangle is {triangle.shape[0]} by {width}. A workbook needs at "
            f"least two columns, and takes up to {MOST_PERIODS} periods a side."
        )
    sheets = {name: method.sheet for name, method in METHODS.items() if method.sheet}
    for name in set(asked) - set(sheets):
        raise DataError(f"There are no formulas for {name}. Choose from: {', '.join(sheets)}.")
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        base = METHODS[DEFAULT]
        result = base.run(triangle, **{name: settings[name] for name in base.optional})
        book = Book(inputs, result, settings, [sheets[name].name for name in asked])
        for name, sheet in sheets.items():
            if sheet.in_every_workbook or name in asked:
                sheet.write(book)
    _write_summary(book)
    return book


def _refuse_settings(settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        if not np.array_equal(np.array(value, dtype=object), _DEFAULTS[name]):
            raise DataError(f"An exhibit is saved as it stands. Leave out `{name}`.")


def _exhibit_page(exhibit: Exhibit) -> Page:
    amounts = [c.values for c in exhibit.columns.values() if c.kind in ("amount", "average")]
    columns = np.zeros((max((values.size for values in amounts), default=1), len(amounts) + 1))
    for k, values in enumerate(amounts):
        columns[: values.size, k] = values.ravel()
    page = page_for(columns, "Exhibit", exhibit.title)
    page.note("The inputs are blue on cream. Change one, and the rest follows.")
    write_exhibit(page, exhibit, {})
    return page


def _write_summary(book: Book) -> None:
    page, triangle, columns, notes = book.summary, book.triangle, book.columns, list(book.notes)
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
    try:
        write_file(target, content, overwrite=overwrite)
    except OSError as error:
        raise DataError(
            f"Cannot write {target}: {error.strerror}. Check that its folder exists, and that "
            "it is not open in Excel."
        ) from error
