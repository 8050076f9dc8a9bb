"""Copy the notebooks that a folder lacks into it, and open JupyterLab there."""

import argparse
import os
from importlib.resources import files
from pathlib import Path

from course_lib.apps.editions import copy_notebooks, update_notebooks
from course_lib.files import uploads

FIRST_NOTEBOOK = "00_start_here.ipynb"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default="my-workbook", metavar="DIR", help="default: my-workbook"
    )
    parser.add_argument("--no-launch", action="store_true", help="copy, but do not open JupyterLab")
    parser.add_argument(
        "--update",
        action="store_true",
        help="bring in the new editions, and move your old copies to a dated folder beside them",
    )


def run(options: argparse.Namespace) -> int:
    folder = Path(options.folder).expanduser().resolve()
    copied, outdated = copy_notebooks(folder)
    print(f"Your workbook is in {folder}. Notebooks added: {len(copied)}. None was overwritten.")
    if outdated and options.update:
        archive = update_notebooks(folder, outdated)
        print(f"These are now the newest edition. Your old copies are whole, in {archive}:")
    elif outdated:
        print(
            "These have a newer edition. To get them, and keep your copies in a dated folder, "
            "add --update and open again:"
        )
    elif options.update:
        print("Every notebook is the newest edition.")
    for name in outdated:
        print(f"  {name}")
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
