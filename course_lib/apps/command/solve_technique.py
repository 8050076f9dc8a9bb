"""Work a whole question in a file by one of the practitioners' techniques."""

import argparse
import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from course_lib.apps.options import flag_of, with_flags
from course_lib.apps.techniques.gather import Gathered
from course_lib.apps.techniques.solving import named_as, solve_technique
from course_lib.core.errors import DataError
from course_lib.core.periods import MONTHS
from course_lib.lessons.catalogue import TECHNIQUES
from course_lib.lessons.kit.technique import Technique
from course_lib.readers.cells.delimiters import NAMES
from course_lib.readers.decode import MOST_BYTES, read_bytes
from course_lib.readers.page.read import open_page, read_page
from course_lib.readers.read import DECODING

_READING = ("decimal", "period", "development", "dash_is_zero")


def technique_in(words: Sequence[str]) -> Technique | None:
    """The technique that a command's --method names. Each has flags of its own."""
    named = [b for a, b in pairwise(words) if a == "--method"]
    named += [word.partition("=")[2] for word in words if word.startswith("--method=")]
    return TECHNIQUES.get(re.sub(r"[- ]", "_", named[-1].strip().lower())) if named else None


def with_negatives_joined(words: Sequence[str]) -> list[str]:
    """Keep a value such as -1.5% from being taken for a flag.

    >>> with_negatives_joined(["--trend", "-1.5%", "-"])
    ['--trend=-1.5%', '-']
    """
    joined: list[str] = []
    for word in words:
        if joined and re.match(r"-[\d.]", word) and re.fullmatch(r"--[\w-]+", joined[-1]):
            word = f"{joined.pop()}={word}"
        joined.append(word)
    return joined


def configure(parser: argparse.ArgumentParser, technique: Technique) -> None:
    parser.description, parser.allow_abbrev = f"{technique.title}.", False
    parser.set_defaults(run=run, technique=technique)
    about = "the question, or - for standard input; leave it out if the flags give everything"
    parser.add_argument("file", metavar="FILE", nargs="?", help=about)
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--cumulative", action="store_true", help="if the titles do not say so")
    kind.add_argument("--incremental", action="store_true", help="likewise")
    parser.add_argument("--method", metavar="M", help=technique.name)
    parser.add_argument("--example", action="store_true", help="print a question to copy")
    parser.add_argument("--working", action="store_true", help="print each step of the working")
    parser.add_argument("--origin", help="the origin asked about: print the working for it alone")
    parser.add_argument("--xlsx", type=Path, metavar="OUT", help="save a workbook of formulas")
    parser.add_argument("--overwrite", action="store_true", help="replace OUT if it exists")
    group = parser.add_argument_group(
        "what it is given", "Each outranks FILE. Give figures, a heading in FILE, or another file."
    )
    for name, item in technique.controls.items():
        text = ": ".join(filter(None, [item.label, item.help])).replace("%", "%%")
        choices = getattr(item, "choices", ()) or None
        metavar = None if choices else "X"
        group.add_argument(
            flag_of(name), dest=f"given_{name}", choices=choices, metavar=metavar, help=text
        )
    group = parser.add_argument_group("reading the file, where it does not speak for itself")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    group.add_argument("--delimiter", help=f"between cells: {', '.join(NAMES)}")
    group.add_argument("--encoding", help="of a text file, such as cp1251")
    group.add_argument("--sheet", help="of an xlsx workbook")
    group.add_argument("--period", choices=MONTHS, help="the length of an origin")
    group.add_argument("--development", choices=MONTHS, help="the length of a development period")
    group.add_argument("--dash-is-zero", action="store_true", help="a dash is an amount of zero")


def run(options: argparse.Namespace) -> int:
    technique: Technique = options.technique

    def spelled(message: str) -> str:
        message = named_as(message, technique, flag_of)
        return with_flags(message, [*_READING, *DECODING, "overwrite"])

    if options.example:
        typed = (f'{flag_of(name)} "{text}"' for name, text in technique.example.typed.items())
        print(technique.example.page.rstrip())
        if flags := " ".join(typed):
            print(f"Solve it with {flags}", file=sys.stderr)
        return 0
    sources, cautions = list[bytes](), list[str]()

    def read_file(path: str) -> bytes:
        piped = path == "-"
        sources.append(sys.stdin.buffer.read(MOST_BYTES + 1) if piped else read_bytes(path))
        return sources[-1]

    def show(gathered: Gathered) -> None:
        cautions.extend(gathered.cautions)
        print(gathered.shown.text, *map(spelled, gathered.notes), "", sep="\n", flush=True)

    try:
        content = read_file(options.file) if options.file else b"Question\n"
        sheet = open_page(content, **{name: getattr(options, name) for name in DECODING})
        cumulative = options.cumulative if options.cumulative or options.incremental else None
        page = read_page(sheet, cumulative=cumulative, **{n: getattr(options, n) for n in _READING})
        texts = {name: getattr(options, f"given_{name}") for name in technique.controls}
        solved = solve_technique(technique, page, texts, flag_of, read_file, show)
        asked = options.working or options.origin
        parts = [solved.working(options.origin).text if asked else solved.exhibit.render().text]
        remarks = [*(() if asked else solved.result.warnings), *cautions]
        cautions.clear()
        parts += [f"Note: {spelled(remark)}" for remark in remarks]
        print(*parts, sep="\n")
        if options.xlsx:
            print("", solved.export(options.xlsx, overwrite=options.overwrite, sources=sources))
    except DataError as error:
        raise DataError(spelled(" ".join([str(error), *cautions]))) from None
    return 0
