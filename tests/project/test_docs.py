"""The manual's counts, links and examples hold."""

import re
from collections import Counter
from pathlib import Path

import pytest
from command import reserve

from course_lib.apps.ledger.published import SOURCES, STATUSES, read_rows
from course_lib.lessons.catalogue import TECHNIQUES

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted(ROOT.glob("docs/*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def test_the_readme_has_the_ledgers_counts():
    checked = 0
    for source, title in SOURCES.items():
        counts = Counter(row.status for row in read_rows(source))
        checked += counts.total() - counts["unavailable"] - counts["cross-check"]
        assert " | ".join([title, *(f"{counts[s]:,}" for s in STATUSES)]) in text("README.md")
    assert f"**{checked:,} published numbers**" in text("README.md")
    assert f"also check {len(read_rows('friedland'))} of Friedland's" in text("README.md")


def test_the_manual_names_every_technique():
    assert [name for name in TECHNIQUES if f"`{name}`" not in text("docs/techniques.md")] == []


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


@pytest.mark.parametrize("page", [*PAGES, ROOT / "tools/site/index.md"], ids=lambda p: p.name)
def test_commands_suit_every_shell(page):
    blocks = re.findall(r"(?s)```(?:sh|bash)\n(.*?)```", text(page))
    lines = [line for block in blocks if "jupyterhub" not in block for line in block.splitlines()]
    assert [line for line in lines if re.search(r"&&|'|#|\\$", line)] == []


def test_ci_runs_the_readmes_test_command_with_nothing_left_out():
    (command,) = re.findall(r"^.* pytest$", text("README.md"), re.MULTILINE)
    assert f'PYTEST_ADDOPTS="--slow --no-skips" {command}' in text(".ci/run").splitlines()


def test_each_layout_gives_its_reserve():
    examples = re.findall(r"\| `(.+ / .+)` \| ([\d.]+) \|", text("docs/tables.md"))
    assert examples
    assert [reserve(table) for table, _ in examples] == [float(total) for _, total in examples]


def test_the_first_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", text("docs/triangle-methods.md"), re.DOTALL)[1], names)
    assert names["result"].total_reserve == pytest.approx(15 + 50 * (1.6 * 1.1 - 1))


def test_the_exhibits_example_gives_what_it_says():
    names, code = {}, re.search(r"```python\n(.*?)```", text("docs/exhibits.md"), re.DOTALL)[1]
    exec(code, names)
    expression, _, value = code.splitlines()[-1].partition("  # ")
    assert repr(eval(expression, names)) == value


def test_the_files_that_the_manual_names_exist():
    folders = "|".join(path.name for path in [*ROOT.iterdir(), *(ROOT / "course_lib").iterdir()])
    named = {
        name
        for page in PAGES
        for name in re.findall(rf"`((?:{folders})/[a-z_/]+(?:\.py|\.toml)?)`", text(page))
    }
    assert len(named) > 20
    places = (ROOT, ROOT / "course_lib")
    assert [name for name in named if not any((p / name).exists() for p in places)] == []
