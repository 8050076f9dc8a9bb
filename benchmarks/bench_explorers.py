"""Key press to repaint in Chromium: each slider of chapters 1 to 10, beside plain `interact`."""

import math
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from timing import Figure

from course_lib.readers.shipped import NOTEBOOKS

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from jupyter_lab import open_lab

PRESSES = 5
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
            if (still || now - event.timeStamp > 5000)
                done([changed && changed - event.timeStamp, flickered]);
            else requestAnimationFrame(frame);
        });
    }, {once: true, capture: true}));
}"""


def presses(lab: Any, cell: Any, handle: Any) -> Iterator[float]:
    """Time each step of a slider towards its far end, so that no cache has seen the value."""
    low, start, high = (
        float(handle.get_attribute(f"aria-value{a}")) for a in ("min", "now", "max")
    )
    up = high - start >= start - low
    while True:
        if float(handle.get_attribute("aria-valuenow")) == (high if up else low):
            up = not up
        cell.scroll_into_view_if_needed()
        handle.focus()
        lab.page.wait_for_timeout(300)
        cell.evaluate(WATCH)
        lab.page.keyboard.press("ArrowRight" if up else "ArrowLeft")
        milliseconds, flickered = lab.page.evaluate("window.watched")
        assert not flickered, f"The view flickered: {cell.inner_text()[:80]}"
        yield milliseconds or math.nan  # A step may leave the view as it was.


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
            sliders = {
                (name, slider.locator("label").inner_text()): presses(
                    lab, cell, slider.locator(".noUi-handle").first
                )
                for name in ("one_line_plot", *names)
                for cell in [lab.cell(f"{name}(")]
                for slider in cell.locator(".widget-slider").all()
            }
            rounds = [[next(steps) for steps in sliders.values()] for _ in range(PRESSES)]
            times = pd.DataFrame(rounds, columns=pd.MultiIndex.from_tuples(sliders)).median()
            plain = times["one_line_plot"].iloc[0]
            for name in names:
                label, taken = times[name].idxmax(), times[name].max()
                work = f"Chapter {int(path.name[:2])}, `{name}`: times as long as `interact`"
                detail = f"{taken:.0f} ms ({label}) against {plain:.0f} ms; no flicker"
                yield Figure(work, taken / plain, detail, at_most=1)
            lab.command("kernelmenu:shutdown")
