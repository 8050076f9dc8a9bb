"""Two diagrams: the names for the parts of a reserve, and the development tetrahedron."""

import itertools

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from course_lib.claims.tetrahedron import Tetrahedron
from course_lib.core.arrays import Array, Mask
from course_lib.core.errors import DataError
from course_lib.display.chart import COLOURS, Chart

# Each row of the terms' diagram: its label, and its blocks as (name, from, to, colour).
_TERMS = {
    "The parts": [
        ("Paid", 0, 30, "grey"),
        ("Case\nestimates", 30, 52, "green"),
        ("IBNER", 52, 72, "sky"),
        ("IBNR", 72, 100, "orange"),
    ],
    "Chapter 11": [
        ("Known: paid", 0, 30, "grey"),
        ("RBNS", 30, 72, "blue"),
        ("IBNR", 72, 100, "orange"),
    ],
    "Chapter 12": [
        ("Known: incurred", 0, 52, "grey"),
        ("IBNER", 52, 72, "sky"),
        ("IBNR", 72, 100, "orange"),
    ],
    "Common usage": [
        ("Known: incurred", 0, 52, "grey"),
        ("“IBNR” in the broad sense", 52, 100, "purple"),
    ],
}

_MOST_PERIODS = 20
# The kinds differ in shape as well as colour: blocks, dashes and dots.
_KINDS = {
    "Observed": ("blue", (0.72, 0.72, 0.72)),
    "Summed": ("red", (0.62, 0.62, 0.62)),
    "Not summed": ("sky", (0.25, 0.25, 0.25)),
    "RBNS": ("orange", (0.17, 0.17, 0.75)),
    "IBNR": ("green", (0.17, 0.17, 0.17)),
}


def reserve_terms() -> Chart:
    """Draw how an ultimate cost divides into RBNS, IBNER, IBNR and "IBNR" in the broad sense.

    Returns
    -------
    Chart
        An illustration, with made-up shares.
    """
    chart = Chart(
        "The ultimate cost is paid + case estimates + IBNER + IBNR. RBNS is case estimates + "
        "IBNER. “IBNR” in the broad sense is IBNER + IBNR.",
        x="Per cent of the ultimate cost (an illustration)",
        y="",
        size=(7.6, 3.3),
    )
    ax = chart.ax
    chart.figure.subplots_adjust(left=0.17)
    for row, blocks in enumerate(_TERMS.values()):
        for name, start, end, colour in blocks:
            ax.barh(row, end - start, 0.8, start, color=COLOURS[colour], alpha=0.45, edgecolor="w")
            ax.text((start + end) / 2, row, name, ha="center", va="center")
    ax.plot([72, 72], [-0.9, 2.45], color=COLOURS["black"], linestyle="--", linewidth=1)
    ax.text(71, -0.65, "Claims that have been reported", ha="right", va="center", style="italic")
    ax.text(73, -0.65, "Claims that have not", va="center", style="italic")
    ax.set(xlim=(0, 100), ylim=(len(_TERMS) - 0.5, -0.6))
    ax.set_yticks(range(len(_TERMS)), list(_TERMS))
    ax.spines["left"].set_visible(False)
    return chart


def size_to_draw(tetrahedron: Tetrahedron) -> int:
    """The number of origins, if they are few enough to draw."""
    if not isinstance(tetrahedron, Tetrahedron):
        raise DataError("Give a Tetrahedron, such as records.tetrahedron('year').")
    if not 2 <= tetrahedron.size <= _MOST_PERIODS:
        raise DataError(
            f"The picture takes 2 to {_MOST_PERIODS} origins, and there are {tetrahedron.size}. "
            "Choose another period."
        )
    return tetrahedron.size


def draw_tetrahedron(alt: str, cells: dict[str, Mask], turn: float, tilt: float) -> Chart:
    """Blocks of each kind at the [j, d, t] that its mask marks, in a parallel projection.

    At `turn` 0 the reader looks along the d axis. `tilt` is the angle above the floor. Degrees.
    """
    a, b = np.radians([turn, tilt])
    right = np.array([np.cos(a), np.sin(a), 0])
    toward = np.array([np.sin(a) * np.cos(b), -np.cos(a) * np.cos(b), np.sin(b)])
    screen = np.column_stack([right, np.cross(toward, right)])
    chart = Chart(alt, x="", y="", size=(7.0, 4.9))
    ax, n = chart.ax, len(next(iter(cells.values())))
    ax.set_axis_off()
    ax.set_position((0.02, 0.02, 0.96, 0.89))

    faces, colours, depths = [], [], []
    for kind, mask in cells.items():
        colour, size = _KINDS[kind]
        centres = np.argwhere(mask)
        for axis, light in enumerate((0.8, 0.62, 1.0)):
            corners = _face(axis, np.sign(toward[axis]) or 1) * size
            faces.append((centres[:, None] + corners) @ screen)
            colours.append(np.tile(np.multiply(to_rgb(COLOURS[colour]), light), (len(centres), 1)))
            depths.append(centres @ toward)
    far_first = np.argsort(np.concatenate(depths), kind="stable")
    blocks = np.concatenate(faces)[far_first], np.concatenate(colours)[far_first]
    ax.add_collection(PolyCollection(list(blocks[0]), facecolors=blocks[1], linewidths=0))

    corner = np.full(3, -0.5)
    tips = corner + (n + 1.2) * np.eye(3)
    edges = np.array(list(itertools.combinations([corner, *tips], 2))) @ screen
    widths = [1.2] * 3 + [0.5] * 3
    ax.add_collection(LineCollection(list(edges), colors="black", linewidths=widths, zorder=0))
    names = ["Accident\nperiod j", "Reporting\ndelay d", "Valuation\ndelay t"]
    label = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1}
    places = (tips + 0.13 * n * np.eye(3)) @ screen
    for k, both in enumerate(["Reporting\nperiod j + d", "Development\nd + t"]):
        if np.allclose(places[k], places[k + 1]):  # Seen from here, two axes are one.
            names[k : k + 2] = "", both
    for name, place, depth in zip(names, places, np.abs(toward), strict=True):
        if depth < 0.97:  # An axis that points at the reader has no end to label.
            ax.text(place[0], place[1], name, ha="center", va="center", fontsize=9, bbox=label)
    box = np.array(list(itertools.product([-0.5, n - 0.5], repeat=3))) @ screen
    ax.update_datalim(np.vstack([box, places]))
    ax.margins(0.05)
    ax.set_aspect("equal", adjustable="datalim")
    keys = [Patch(color=COLOURS[_KINDS[kind][0]], label=kind) for kind in cells]
    chart.figure.legend(handles=keys, loc="upper center", ncols=3, frameon=False, fontsize=9)
    return chart


def _face(axis: int, side: float) -> Array:
    """The corners of one face of a unit cube about the origin."""
    square = np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]], dtype=float)
    return np.insert(square, axis, side, axis=1) / 2
