"""Print the reserves for a triangle in a file."""

import argparse
import warnings
from pathlib import Path

from course_lib.core.errors import ReservingWarning
from course_lib.files.read import read_triangle
from course_lib.methods.chain_ladder import chain_ladder


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--cumulative", action="store_true", help="amounts are paid to date")
    kind.add_argument("--incremental", action="store_true", help="amounts are paid in each period")


def run(options: argparse.Namespace) -> int:
    triangle = read_triangle(options.file, cumulative=options.cumulative)
    with warnings.catch_warnings(action="ignore", category=ReservingWarning):
        result = chain_ladder(triangle)
    print(triangle, "", result._table(decimals=2), *result.warnings, sep="\n")
    return 0
