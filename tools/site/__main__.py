"""Build the workbook as a static site in _site: `uv run --group site python tools/site`.

It needs npm once, to fetch MathJax. The finished site needs no network. A warning fails the build.
"""

import json
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reference import reference
from sphinx.cmd.build import build_main

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
MATHJAX = "3.2.2"


def mathjax() -> bytes:
    """MathJax as one file that draws its own glyphs. npm keeps the download in its cache."""
    if not (npm := shutil.which("npm")):
        sys.exit("The site needs npm, to fetch MathJax. Install Node.js, and run this again.")
    with TemporaryDirectory() as folder:
        command = [npm, "pack", "--prefer-offline", "--loglevel=error", f"mathjax@{MATHJAX}"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        with tarfile.open(Path(folder) / f"mathjax-{MATHJAX}.tgz") as archive:
            script = archive.extractfile("package/es5/tex-svg-full.js")
            assert script
            return script.read()


def for_reading(notebook: dict[str, Any]) -> dict[str, Any]:
    """Drop what needs a kernel, the answer keys and the cells to try, and point links at pages."""
    for cell in notebook["cells"]:
        source, tags = "".join(cell["source"]), cell["metadata"].setdefault("tags", [])
        outputs = [output["data"] for output in cell.get("outputs", []) if "data" in output]
        if "cl.solution(" in source or "cl.Exercise(" in source:
            tags[:] = ["remove-input" if outputs else "remove-cell"]
        if outputs and all("".join(o["text/plain"]).startswith("Not tried yet") for o in outputs):
            tags[:] = ["remove-cell"]
        for data in outputs:
            if "text/html" in data:
                html = "".join(data["text/html"])
                data["text/html"] = re.sub(r'(href="\w+)\.ipynb', r"\1.html", html)
        if cell["cell_type"] == "markdown":
            # JupyterLab's anchor for "Example 2.1" is Example-2.1, and MyST's is example-21.
            cell["source"] = re.sub(
                r"(?:(?<=\.ipynb#)|(?<=\]\(#))[^)]+",
                lambda found: re.sub(r"[^\w-]", "", found[0].lower()),
                source,
            )
    return notebook


def stage(source: Path) -> None:
    """Lay out the pages, the settings and the static files for Sphinx."""
    notebooks = sorted((ROOT / "notebooks").glob("*.ipynb"))
    for path in notebooks:
        notebook = for_reading(json.loads(path.read_bytes()))
        (source / path.name).write_text(json.dumps(notebook), encoding="utf-8")
    for name, page in reference().items():
        (source / name).write_text(page, encoding="utf-8")
    contents = {
        "Chapters": [path.stem for path in notebooks if path.stem[0].isdigit()],
        "Tools": [*(path.stem for path in notebooks if path.stem[0].isalpha()), "reference"],
    }
    trees = [
        f"```{{toctree}}\n:caption: {caption}\n:maxdepth: 1\n\n" + "\n".join(pages) + "\n```\n"
        for caption, pages in contents.items()
    ]
    front = (HERE / "index.md").read_text(encoding="utf-8")
    (source / "index.md").write_text("\n".join([front, *trees]), encoding="utf-8")
    (source / "_static").mkdir()
    (source / "_static" / "tex-svg-full.js").write_bytes(mathjax())
    shutil.copy(HERE / "site.css", source / "_static")
    shutil.copy(HERE / "conf.py", source)


with TemporaryDirectory() as name:
    pages, built = Path(name) / "pages", Path(name) / "html"
    pages.mkdir()
    stage(pages)
    if status := build_main(["-W", "-q", "-d", f"{name}/doctrees", str(pages), str(built)]):
        sys.exit(status)
    shutil.rmtree(ROOT / "_site", ignore_errors=True)
    shutil.copytree(built, ROOT / "_site")
print(f"Open {ROOT / '_site' / 'index.html'}")
