"""A learner's copies of the notebooks: adding those that are missing, and updating old ones.

Each copy carries the edition it was made from in its metadata, under "reserving_workbook":
{"format": 1, "edition": a hash of the shipped notebook's cells}. JupyterLab keeps that entry
through edits, so a newer edition can be told from the learner's own changes.
"""

import datetime
import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from course_lib.apps.safe_write import write_file
from course_lib.core.errors import DataError
from course_lib.readers.shipped import NOTEBOOKS

_STAMP = "reserving_workbook"


def copy_notebooks(folder: Path, shipped: Path = NOTEBOOKS) -> tuple[list[str], list[str]]:
    """Copy the notebooks that `folder` lacks. Returns their names, and those of outdated copies."""
    if folder.exists() and not folder.is_dir():
        raise DataError(f"{folder} is a file. Name a folder for the workbook.")
    folder.mkdir(parents=True, exist_ok=True)
    copied, outdated = [], []
    for original in sorted(shipped.glob("*.ipynb")):
        edition, content = _stamped(original)
        try:
            write_file(folder / original.name, content, overwrite=False)
            copied.append(original.name)
        except FileExistsError:
            if _edition_of_copy(folder / original.name) not in (edition, None):
                outdated.append(original.name)
    return copied, outdated


def update_notebooks(folder: Path, names: Iterable[str], shipped: Path = NOTEBOOKS) -> Path:
    """Move these copies to a new dated folder, which is returned, and write the new editions.

    A copy is moved before its successor is written, and moved back if that fails. A kill between
    the two leaves a notebook missing, and the next `copy_notebooks` supplies it.
    """
    archive = _new_archive(folder)
    try:
        for name in names:
            _, content = _stamped(shipped / name)
            _move(folder / name, archive / name)
            try:
                write_file(folder / name, content, overwrite=False)
            except OSError:
                if not (folder / name).exists():
                    _move(archive / name, folder / name)
                raise
    except OSError as error:
        with suppress(OSError):
            archive.rmdir()  # Only an empty one goes.
        moved = f" The old copies moved so far are in {archive}." if archive.exists() else ""
        raise DataError(
            f"The update stopped at {name}: {error.strerror or error}. Nothing is lost.{moved} "
            "Put that right, and run the command again."
        ) from error
    return archive


def _new_archive(folder: Path) -> Path:
    """old-copies-2026-01-31, or -2, -3 and so on after it. An earlier one is never used again."""
    name, number = f"old-copies-{datetime.date.today()}", 1
    while True:
        archive = folder / (name if number == 1 else f"{name}-{number}")
        try:
            archive.mkdir()
        except FileExistsError:
            number += 1
        else:
            return archive


def _move(source: Path, target: Path) -> None:
    """A link is made afresh, since a relative one would lead nowhere from another folder."""
    if source.is_symlink():
        target.symlink_to(source.resolve())
        source.unlink()
    else:
        source.rename(target)


def _stamped(original: Path) -> tuple[str, bytes]:
    """A shipped notebook's edition, and the content of a learner's copy."""
    notebook = json.loads(original.read_bytes())
    edition = _edition(notebook)
    notebook["metadata"][_STAMP] = {"format": 1, "edition": edition}
    return edition, (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode("utf-8")


def _edition(notebook: dict[str, Any]) -> str:
    sources = ["".join(cell["source"]) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(sources).encode("ascii")).hexdigest()[:16]


def _edition_of_copy(path: Path) -> str | None:
    """The edition that a copy was made from, or None if the file is no notebook.

    One that does not say, as when it was copied by hand, is judged by its cells.
    """
    try:
        notebook = json.loads(path.read_bytes())
        return notebook["metadata"].get(_STAMP, {}).get("edition") or _edition(notebook)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
