"""Print the reserves for a triangle, an exam question or a list of claims in a file."""

import argparse
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from course_lib.apps.command import solve_claims
from course_lib.apps.command.progress import terminal_bar
from course_lib.apps.options import flag_of, with_flags
from course_lib.apps.solving import solve
from course_lib.apps.techniques.solving import techniques_for
from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.lessons.catalogue import (
    CLAIM_METHODS,
    DEFAULT,
    METHODS,
    SETTINGS,
    TECHNIQUES,
    method_name,
)
from course_lib.lessons.kit.settings import roles_given, rows_where
from course_lib.readers.cells.delimiters import NAMES
from course_lib.readers.claims import MOST_BYTES
from course_lib.readers.decode import read_bytes
from course_lib.readers.inputs import Inputs
from course_lib.readers.page.read import open_page, read_page
from course_lib.readers.read import LAYOUTS, read_inputs, read_triangle
from course_lib.readers.roles.corrections import ROLES

_READING: dict[str, dict[str, Any]] = {
    "table": {"help": "which of several tables, by its number or its title"},
    "as_at": {"metavar": "DATE", "help": "the valuation date: later amounts are left out"},
    "roles": {
        "action": "append",
        "metavar": "NAME=ROLE",
        "help": f'what a heading, "row 3" or "column D" is: {", ".join(ROLES)}',
    },
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark: . or ,"},
    "delimiter": {"help": f"between cells: {', '.join(NAMES)}"},
    "encoding": {"help": "of a text file, such as cp1251"},
    "sheet": {"help": "of an xlsx workbook"},
    "layout": {"choices": LAYOUTS},
    "header": {"action": argparse.BooleanOptionalAction, "help": "the first row holds names"},
    "labels": {"action": argparse.BooleanOptionalAction, "help": "the first column holds names"},
    "column": {"help": "the heading of the amounts, where there are several"},
    "where": {"action": "append", "metavar": "COLUMN=VALUE", "help": "pick a long table's rows"},
    "period": {"choices": MONTHS, "help": "the length of an origin"},
    "development": {"choices": MONTHS, "help": "the length of a development period"},
    "dash_is_zero": {"action": "store_true", "help": "a dash is an amount of zero"},
    "absent_is_zero": {"action": "store_true", "help": "a past cell that is left out is zero"},
}
_OUTPUTS = ("cash_flows", "working", "origin", "xlsx", "overwrite")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx, or - for standard input")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--cumulative", action="store_true", help="amounts are paid to date")
    kind.add_argument("--incremental", action="store_true", help="amounts are paid in each period")
    kind.add_argument("--link-ratios", action="store_true", help="the triangle is of link ratios")
    names = f"{', '.join(METHODS)}; for a claims file also {', '.join(CLAIM_METHODS)}"
    names += f"; for a whole question, each with its own --help: {', '.join(TECHNIQUES)}"
    parser.add_argument("--method", default=DEFAULT, metavar="M", help=names)
    parser.add_argument("--cash-flows", action="store_true", help="print the payments by period")
    parser.add_argument("--working", action="store_true", help="print each step of the working")
    parser.add_argument("--origin", help="the origin asked about: print the working for it alone")
    parser.add_argument("--xlsx", type=Path, metavar="OUT", help="save a workbook of formulas")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")
    group = parser.add_argument_group("the method's settings")
    for name, setting in SETTINGS.items():
        text = f"{setting.label}: {setting.help}".replace("%", "%%")
        metavar = "FILE" if setting.is_triangle else None
        group.add_argument(
            flag_of(name), choices=setting.choices or None, metavar=metavar, help=text
        )
    group = parser.add_argument_group("reading the file, where it does not speak for itself")
    for name, argument in _READING.items():
        group.add_argument(flag_of(name), **argument)
    solve_claims.configure(parser)


def run(options: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            _solve(options)
    except DataError as error:
        raise DataError(_with_flags(str(error))) from None
    return 0


def _solve(options: argparse.Namespace) -> None:
    piped = options.file == "-"
    sources = [
        sys.stdin.buffer.read(MOST_BYTES + 1) if piped else read_bytes(options.file, MOST_BYTES)
    ]
    texts = {key: getattr(options, key) for key in SETTINGS}
    read: Callable[[str], Triangle]
    if solve_claims.is_claims(sources[0], options):
        if not (found := solve_claims.solve_claims(sources[0], options, (*SETTINGS, *_OUTPUTS))):
            return
        inputs, read = Inputs(triangle=found.amounts, notes=found.notes), found.counts.__getitem__
        texts |= {key: key for key in found.counts}
    else:
        try:
            inputs, read = _read_table(options, sources)
        except DataError as error:
            raise DataError(" ".join([str(error), *_other_methods(sources[0], options)])) from None
    name = method_name(options.method)
    notes = [note for note in inputs.notes if note not in inputs.cautions]
    print(inputs.amounts_table(), *map(_with_flags, notes), "", sep="\n", flush=True)

    solved = solve(
        name, inputs, texts, read, flag_of, origin=options.origin, progress=terminal_bar("Draws")
    )
    parts = [_with_flags(solved.shown().text), *map(_with_flags, solved.remarks())]
    parts += _other_methods(sources[0], options) if inputs.leaves_something else []
    print(*parts, sep="\n")
    parts = [solved.projection().text, solved.cash_flows().text if options.cash_flows else ""]
    if options.working or options.origin:
        parts.append(solved.working(options.origin).text)
    for part in filter(None, parts):
        print("", part, sep="\n")
    if options.xlsx:
        print(
            "", solved.export(options.xlsx, overwrite=options.overwrite, sources=sources), sep="\n"
        )


def _other_methods(content: bytes, options: argparse.Namespace) -> list[str]:
    """A pointer to the techniques that can work the file as a whole question."""
    found = techniques_for(
        lambda: read_page(open_page(content), cumulative=not options.incremental)
    )
    names = ", ".join(technique.name for technique in found)
    return [f"To work the file as a whole question, --method can be: {names}."] if found else []


def _read_table(
    options: argparse.Namespace, sources: list[bytes]
) -> tuple[Inputs, Callable[[str], Triangle]]:
    """The table, and a way to read a further triangle, whose file then joins the `sources`."""
    if not (options.cumulative or options.incremental or options.link_ratios):
        raise DataError(
            "Say what the numbers are, as that is never guessed: --cumulative, --incremental or "
            "--link-ratios."
        )
    reading = {key: getattr(options, key) for key in _READING}
    reading |= {
        "cumulative": options.cumulative,
        "where": rows_where(options.where or []),
        "roles": roles_given(options.roles or []),
    }

    def read(path: str) -> Triangle:
        """A triangle of claim numbers: a file, or another column, table or sheet of this one."""
        for key in ("column", "table", "sheet"):
            if reading[key] and not Path(path).exists():
                same_file: dict[str, Any] = reading | {key: path}
                return read_triangle(sources[0], **same_file)
        own = ("sheet", "column", "where", "table", "roles")
        sources.append(read_bytes(path))
        return read_triangle(sources[-1], **{k: v for k, v in reading.items() if k not in own})

    return read_inputs(sources[0], link_ratios=options.link_ratios, **reading), read


def _with_flags(message: str) -> str:
    """A message with its options as the command spells them."""
    return with_flags(message, [*_READING, *SETTINGS, "overwrite"])
