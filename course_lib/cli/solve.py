"""Print the reserves for a triangle in a file."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

from course_lib.core.errors import DataError, ReservingWarning
from course_lib.core.periods import MONTHS
from course_lib.core.triangle import Triangle
from course_lib.files.delimiters import NAMES
from course_lib.files.read import LAYOUTS, read_inputs, read_triangle
from course_lib.teaching.catalogue import METHODS, method_name, solve
from course_lib.teaching.settings import SETTINGS, rows_where

_READING: dict[str, dict[str, Any]] = {
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark: . or ,"},
    "delimiter": {"help": f"between cells: {', '.join(NAMES)}"},
    "encoding": {"help": "of a text file, such as cp1251"},
    "sheet": {"help": "of an xlsx workbook"},
    "layout": {"choices": LAYOUTS},
    "header": {"action": argparse.BooleanOptionalAction, "help": "the first row holds names"},
    "labels": {"action": argparse.BooleanOptionalAction, "help": "the first column holds names"},
    "column": {"help": "the column of amounts in a long table"},
    "where": {"action": "append", "metavar": "COLUMN=VALUE", "help": "pick a long table's rows"},
    "period": {"choices": MONTHS, "help": "the length of an origin"},
    "development": {"choices": MONTHS, "help": "the length of a development period"},
    "dash_is_zero": {"action": "store_true", "help": "a dash is an amount of zero"},
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV or xlsx, or - for standard input")
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--cumulative", action="store_true", help="amounts are paid to date")
    kind.add_argument("--incremental", action="store_true", help="amounts are paid in each period")
    parser.add_argument("--method", default="chain_ladder", metavar="M", help=", ".join(METHODS))
    parser.add_argument("--cash-flows", action="store_true", help="print the payments by period")
    parser.add_argument("--working", action="store_true", help="print each step of the working")
    parser.add_argument("--origin", help="print the working for this origin alone")
    parser.add_argument("--xlsx", type=Path, metavar="OUT", help="save a workbook of formulas")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")
    group = parser.add_argument_group("the method's settings")
    for name, setting in SETTINGS.items():
        text = f"{setting.label}: {setting.help}".replace("%", "%%")
        metavar = "FILE" if setting.is_triangle else None
        group.add_argument(_flag(name), choices=setting.choices or None, metavar=metavar, help=text)
    group = parser.add_argument_group("reading the file, where it does not speak for itself")
    for name, argument in _READING.items():
        group.add_argument(_flag(name), **argument)


def run(options: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings(action="ignore", category=ReservingWarning):
            _solve(options)
    except DataError as error:
        raise DataError(_with_flags(str(error))) from None
    return 0


def _solve(options: argparse.Namespace) -> None:
    name = method_name(options.method)
    reading = {key: getattr(options, key) for key in _READING}
    reading |= {"cumulative": options.cumulative, "where": rows_where(options.where or [])}
    source = sys.stdin.buffer if options.file == "-" else Path(options.file)
    inputs = read_inputs(source, **reading)
    print(_with_flags(inputs._display().text), end="\n\n", flush=True)

    def read(path: str) -> Triangle:
        """A triangle of claim numbers: a file, or another column or sheet of this one."""
        for key in ("column", "sheet"):
            if reading[key] and not Path(path).exists():
                same_file: dict[str, Any] = {**reading, key: path}
                return read_triangle(Path(options.file), **same_file)
        shared = {k: v for k, v in reading.items() if k not in ("sheet", "column", "where")}
        return read_triangle(Path(path), **shared)

    solved = solve(name, inputs, {key: getattr(options, key) for key in SETTINGS}, read, _flag)
    print(solved.shown())
    if options.cash_flows and not METHODS[name].is_test:
        print("", solved.cash_flows(), sep="\n")
    if options.working or options.origin:
        from course_lib.teaching.working import working

        print("", working(solved.result, options.origin, **solved.discounting), sep="\n")
    if options.xlsx:
        print("", solved.export(options.xlsx, overwrite=options.overwrite), sep="\n")


def _with_flags(message: str) -> str:
    """A message with its options as the command spells them."""
    for name in (*_READING, "overwrite"):
        message = message.replace(f"turn `{name}` on", f"add {_flag(name)}")
        message = message.replace(f"turn `{name}` off", f"add {_flag('no_' + name)}")
        message = message.replace(f"`{name}`", _flag(name))
    return message
