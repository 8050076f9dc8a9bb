"""Run notebooks and store their outputs: `uv run python tools/refresh.py [NOTEBOOK ...]`.

With no argument it refreshes them all. Running it twice changes nothing.
"""

import hashlib
import sys
from collections import Counter
from pathlib import Path

import nbformat

from course_lib.apps.runner import run_notebook
from course_lib.apps.safe_write import write_file
from course_lib.files.static_views import keep_static_views
from course_lib.readers.shipped import NOTEBOOKS

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(path: Path) -> None:
    """Store fresh outputs, without anything that differs from run to run."""
    notebook, _ = run_notebook(path)
    notebook.metadata, notebook.nbformat_minor = nbformat.from_dict(METADATA), 5
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]}{cell.source}".encode()).hexdigest()[:8]
        tags = cell.metadata.get("tags", [])
        cell.metadata = nbformat.from_dict({"tags": tags} if tags else {})
        if "hide-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
    keep_static_views(notebook)
    write_file(path, (nbformat.writes(notebook) + "\n").encode("utf-8"), overwrite=True)


if __name__ == "__main__":
    for notebook_path in map(Path, sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb"))):
        refresh(notebook_path)
        print(f"Refreshed {notebook_path.name}")
