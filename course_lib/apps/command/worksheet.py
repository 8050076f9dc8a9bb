"""Write a question sheet and a notebook for each student, and the teacher's keys."""

import argparse
import re
from functools import partial
from pathlib import Path

from course_lib.apps.safe_write import recover_folders, write_folders
from course_lib.core.errors import DataError
from course_lib.lessons.catalogue import TOPICS, chosen_topics

MOST_STUDENTS = 999
MOST_QUESTIONS = 50
GUESSABLE_BELOW = 10**9
_OURS = re.compile(
    r"students/sheet_\d{3}\.(html|ipynb)|teacher/((key_\d{3}|all_sheets|answers)\.html|answers\.csv)"
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=int, required=True, metavar="N", help="the same seed sets the same papers")
    add("--out", type=Path, required=True, metavar="DIR", help="gets students/ and teacher/")
    add("--topics", nargs="+", metavar="TOPIC", help=f"{', '.join(TOPICS)}; by default, ASTAM's")
    add("--students", type=int, default=1, metavar="N", help="default: 1")
    add("--questions", type=int, default=6, metavar="N", help="calculations a sheet; default: 6")
    add("--written", type=int, default=0, metavar="N", help="written questions; default: 0")
    add("--title", default="Claims reserving worksheet", help="the heading of every sheet")
    add("--overwrite", action="store_true", help="replace the sheets and keys that are in DIR")


def run(options: argparse.Namespace) -> int:
    _check_numbers(options)
    typed = options.topics and [name for word in options.topics for name in word.split(",") if name]
    topics = chosen_topics(typed)
    folder = options.out.expanduser().resolve()
    parts = [folder / "students", folder / "teacher"]
    _check_folders([*folder.parents, folder, *parts])
    is_ours = partial(_is_ours, folder)
    recover_folders(parts, is_ours)
    earlier = sorted(p for part in parts for p in part.glob("*") if is_ours(p) and p.is_file())
    if earlier and not options.overwrite:
        raise DataError(
            f"{earlier[0]} exists, so nothing was written. Name another folder, or add "
            "--overwrite to replace all the sheets and keys in this one."
        )
    for kept in write_folders(dict(zip(parts, _files(topics, options), strict=True)), is_ours):
        print(f"Some files changed meanwhile, or are in use. Look in {kept}, then delete it.")
    print(f"Sheets and notebooks to hand out ({options.students} of each): {folder / 'students'}")
    print(f"Keys and all answers, to keep to yourself: {folder / 'teacher'}")
    if options.seed < GUESSABLE_BELOW:
        print("Whoever guesses the seed can make the keys. For marked work, use 12 random digits.")
    return 0


def _check_numbers(options: argparse.Namespace) -> None:
    if options.seed < 0:
        raise DataError(f"--seed is {options.seed}. Give a whole number of at least 0.")
    for name, least, most in (
        ("students", 1, MOST_STUDENTS),
        ("written", 0, MOST_QUESTIONS),
        ("questions", 0 if options.written else 1, MOST_QUESTIONS),
    ):
        if not least <= (value := getattr(options, name)) <= most:
            raise DataError(f"--{name} is {value}. Give a whole number from {least} to {most}.")


def _check_folders(paths: list[Path]) -> None:
    for path in paths:
        if path.exists() and not path.is_dir():
            raise DataError(f"{path} is a file, where a folder is needed. Give another --out.")


def _is_ours(folder: Path, path: Path) -> bool:
    """An earlier run's files must all go, or a leftover sheet would not match the new answers."""
    return bool(_OURS.fullmatch(path.relative_to(folder).as_posix()))


def _files(topics: list[str], options: argparse.Namespace) -> tuple[dict[str, str], dict[str, str]]:
    """The students' files and the teacher's, by name."""
    from course_lib.apps.worksheets import pages
    from course_lib.apps.worksheets.notebook import notebook
    from course_lib.apps.worksheets.papers import class_papers

    sizes = {name: getattr(options, name) for name in ("students", "questions", "written")}
    papers, title = class_papers(options.seed, topics=topics, **sizes), options.title
    flags = {"seed": options.seed, **sizes, "topics": " ".join(topics)}
    command = "reserving-workbook worksheet " + " ".join(f"--{k} {v}" for k, v in flags.items())
    sheets = [pages.sheet(paper, title) for paper in papers]
    students = {}
    teacher = {
        "all_sheets.html": pages.page(title, sheets),
        "answers.html": pages.page(title, [pages.answer_tables(papers, title, command)]),
        # The byte order mark tells Excel that the file is in UTF-8.
        "answers.csv": "\ufeff" + pages.answer_rows(papers),
    }
    for paper, sheet in zip(papers, sheets, strict=True):
        n = f"{paper.student:03}"
        students[f"sheet_{n}.html"] = pages.page(title, [sheet])
        students[f"sheet_{n}.ipynb"] = notebook(paper, title)
        teacher[f"key_{n}.html"] = pages.page(title, [pages.key(paper, title)])
    return students, teacher
