"""A learner's copies of the notebooks.

Each copy carries the edition it was made from in its metadata, under "reserving_workbook":
{"format": 1, "edition": a hash of the shipped notebook's cells}. JupyterLab keeps that entry
through edits, so a newer edition can be told from the learner's own changes.
"""

import hashlib
import json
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
        notebook = json.loads(original.read_bytes())
        edition = _edition(notebook)
        notebook["metadata"][_STAMP] = {"format": 1, "edition": edition}
        target = folder / original.name
        text = json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
        try:
            write_file(target, text.encode("utf-8"), overwrite=False)
            copied.append(original.name)
        except FileExistsError:
            if _stamped_edition(target) not in (edition, None):
                outdated.append(original.name)
    return copied, outdated


def _edition(notebook: dict[str, Any]) -> str:
    sources = ["".join(cell["source"]) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(sources).encode("ascii")).hexdigest()[:16]


def _stamped_edition(path: Path) -> str | None:
    """The edition that a copy was made from, or None if the file does not say."""
    try:
        return json.loads(path.read_bytes())["metadata"][_STAMP]["edition"]
    except (OSError, ValueError, KeyError, TypeError):
        return None
