"""Copy the notebooks that a folder lacks into it, and open JupyterLab there."""

import argparse
import hashlib
import json
import os
from importlib.resources import files
from pathlib import Path
from typing import Any

from course_lib.apps.safe_write import write_file
from course_lib.core.errors import DataError
from course_lib.files import uploads
from course_lib.readers.shipped import NOTEBOOKS

FIRST_NOTEBOOK = "00_start_here.ipynb"
_STAMP = "reserving_workbook"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default="my-workbook", metavar="DIR", help="default: my-workbook"
    )
    parser.add_argument("--no-launch", action="store_true", help="copy, but do not open JupyterLab")


def run(options: argparse.Namespace) -> int:
    folder = Path(options.folder).expanduser().resolve()
    copied, outdated = copy_notebooks(folder)
    print(f"Your workbook is in {folder}. Notebooks added: {len(copied)}. None was overwritten.")
    if outdated:
        print("These have a newer edition. To get one, rename your copy and open again:")
        print(*(f"  {name}" for name in outdated), sep="\n")
    if not options.no_launch:
        print("Starting JupyterLab. Press Ctrl+C twice to stop it.", flush=True)
        # A "python3" kernel that the user installed elsewhere would not have this library.
        os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
        from jupyterlab.labapp import LabApp

        LabApp.launch_instance(lab_arguments(folder), tornado_settings=dict(uploads.SETTINGS))
    return 0


def lab_arguments(folder: Path) -> list[str]:
    """JupyterLab on loopback only, with its token, and with no calls to outside hosts."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return [
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{FIRST_NOTEBOOK}",
        f"--LabApp.app_settings_dir={files('course_lib') / 'cli' / 'lab_settings'}",
        "--ContentsManager.pre_save_hook=course_lib.files.static_views.before_save",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        *(["--allow-root"] if is_root else []),
    ]


def copy_notebooks(folder: Path, shipped: Path = NOTEBOOKS) -> tuple[list[str], list[str]]:
    """Copy the notebooks that `folder` lacks. Returns their names, and those of outdated copies.

    Each copy carries the edition it was made from in its metadata, under "reserving_workbook":
    {"format": 1, "edition": a hash of the shipped notebook's cells}. JupyterLab keeps that entry
    through edits, so a newer edition can be told from the learner's own changes.
    """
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
