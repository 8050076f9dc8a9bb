"""A picture of how the names for the parts of a reserve relate."""

from course_lib.display.chart import COLOURS, Chart

# Each row of the picture: its label, and its blocks as (name, from, to, colour).
_ROWS = {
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


def reserve_terms() -> Chart:
    """The ultimate cost of one origin, cut into RBNS, IBNER, IBNR and "IBNR" in the broad sense."""
    chart = Chart(
        "The ultimate cost is paid + case estimates + IBNER + IBNR. RBNS is case estimates + "
        "IBNER. “IBNR” in the broad sense is IBNER + IBNR.",
        x="Per cent of the ultimate cost (an illustration)",
        y="",
        size=(7.6, 3.3),
    )
    ax = chart.ax
    chart.figure.subplots_adjust(left=0.17)
    for row, blocks in enumerate(_ROWS.values()):
        for name, start, end, colour in blocks:
            ax.barh(row, end - start, 0.8, start, color=COLOURS[colour], alpha=0.45, edgecolor="w")
            ax.text((start + end) / 2, row, name, ha="center", va="center")
    ax.plot([72, 72], [-0.9, 2.45], color=COLOURS["black"], linestyle="--", linewidth=1)
    ax.text(71, -0.65, "Claims that have been reported", ha="right", va="center", style="italic")
    ax.text(73, -0.65, "Claims that have not", va="center", style="italic")
    ax.set(xlim=(0, 100), ylim=(len(_ROWS) - 0.5, -0.6))
    ax.set_yticks(range(len(_ROWS)), list(_ROWS))
    ax.spines["left"].set_visible(False)
    return chart
