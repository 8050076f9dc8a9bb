"""Key press to repaint in Chromium: each explorer of chapters 1 to 10, beside plain `interact`."""

import re
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from timing import Figure

from course_lib.files.shipped import NOTEBOOKS

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from jupyter_lab import open_lab

PRESSES = 10
BASELINE = """import matplotlib.pyplot as plt
from ipywidgets import interact

@interact(slope=(0, 20))
def one_line_plot(slope=10):
    plt.plot([0, 1], [0, slope])
"""

# Looks at the cell in every frame after a key press, until it has been still for 0.7 s.
# Gives the time to its last change, and whether any frame had lost its picture or its text.
WATCH = """cell => {
    const look = () => {
        const images = [...cell.querySelectorAll('.jp-OutputArea img')].filter(i => i.offsetHeight);
        const texts = [...cell.querySelectorAll('.widget-html-content')].map(e => e.textContent);
        const parts = [...images.map(i => i.src + i.complete), ...texts].filter(Boolean);
        return {state: parts.join(), parts: parts.filter(p => p != 'Working…').length};
    };
    const before = look();
    window.watched = new Promise(done => document.addEventListener('keydown', event => {
        let state = before.state, changed = null, flickered = false;
        requestAnimationFrame(function frame() {
            const seen = look(), now = performance.now();
            flickered ||= seen.parts < before.parts;
            if (seen.state != state) [state, changed] = [seen.state, now];
            const still = changed && now - changed > 700 && !state.includes('Working…');
            if (still || now - event.timeStamp > 20000)
                done([changed && changed - event.timeStamp, flickered]);
            else requestAnimationFrame(frame);
        });
    }, {once: true, capture: true}));
}"""


def press(lab: Any, cell: Any, count: int) -> tuple[float, bool]:
    """Move a cell's first slider one step, there or back."""
    handle = cell.locator(".noUi-handle").first
    cell.scroll_into_view_if_needed()
    at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.focus()
    lab.page.wait_for_timeout(300)
    cell.evaluate(WATCH)
    lab.page.keyboard.press("ArrowLeft" if at_top or count % 2 else "ArrowRight")
    milliseconds, flickered = lab.page.evaluate("window.watched")
    assert milliseconds, "The slider changed nothing"
    return milliseconds, flickered


def measure() -> Iterator[Figure]:
    chapters = [path for path in sorted(NOTEBOOKS.glob("*.ipynb")) if "01" < path.name < "11"]
    with tempfile.TemporaryDirectory() as folder, open_lab(folder) as lab:
        for path in chapters:
            notebook = nbformat.read(path, as_version=4)
            notebook.cells.append(nbformat.v4.new_code_cell(BASELINE))
            nbformat.write(notebook, Path(folder) / path.name)
            lab.open(path.stem)
            lab.run_all()
            code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
            names = list(dict.fromkeys(re.findall(r"cl\.(explore_\w+)\(", code)))
            cells = [lab.cell(f"{name}(") for name in ("one_line_plot", *names)]
            rounds = [[press(lab, cell, count) for cell in cells] for count in range(PRESSES)]
            base, *ours = zip(*rounds, strict=True)
            plain = statistics.median(time for time, _ in base)
            for name, presses in zip(names, ours, strict=True):
                taken = statistics.median(time for time, _ in presses)
                assert not any(flickered for _, flickered in presses), f"{name} flickered"
                work = f"Chapter {int(path.name[:2])}, `{name}`: times as long as `interact`"
                detail = f"{taken:.0f} ms against {plain:.0f} ms; no flicker"
                yield Figure(work, taken / plain, detail, at_most=1)
            lab.command("kernelmenu:shutdown")
