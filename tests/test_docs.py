"""The manual's counts, links and examples hold."""

import re
from collections import Counter
from pathlib import Path

import pytest

from course_lib.teaching.published import SOURCES, STATUSES, read_rows

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def test_the_readme_has_the_ledgers_counts():
    checked = 0
    for source, title in SOURCES.items():
        counts = Counter(row.status for row in read_rows(source))
        checked += counts.total() - counts["unavailable"]
        assert " | ".join([title, *(f"{counts[s]:,}" for s in STATUSES)]) in text("README.md")
    assert f"**{checked:,} published numbers**" in text("README.md")


def test_links_lead_somewhere():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]+)', text(page))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


@pytest.mark.parametrize("folder", ["triangles", "tables"])
def test_every_data_file_has_its_source(folder):
    names = [path.stem for path in (ROOT / "data" / folder).iterdir()]
    assert [name for name in names if f"`{name}`" not in text("data/README.md")] == []


def test_the_first_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", text("docs/triangle-methods.md"), re.DOTALL)[1], names)
    assert names["result"].total_reserve == pytest.approx(15 + 50 * (1.6 * 1.1 - 1))
