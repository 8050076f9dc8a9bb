"""The first notebook's links reach every chapter, and every numbered item of Hardy's note."""

import re

import nbformat
import pytest

from course_lib.readers.shipped import NOTEBOOKS

HARDY = {
    "Example": "2.1 2.2 3.1 3.2 3.3 3.4 4.1",
    "Exercise": "2.1 2.2 3.1 3.2 3.3 4.1 4.2 4.3 4.4 4.5 4.6",
    "Theorem": "1 2 3",
}
SHOWN = {
    "Table": "2.1 2.2 2.3 2.4 2.5 2.6 3.1 3.2 3.3 3.4 4.1 5.1 5.2 "
    "6.1 6.2 6.3 6.4 6.5 6.6 6.7 6.8 6.9",
    "Figure": "3.1 4.1 4.2 5.1 5.2",
}


def prose(name):
    cells = nbformat.read(NOTEBOOKS / name, as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("item", [f"{k} {n}" for k, all in HARDY.items() for n in all.split()])
def test_the_index_leads_to_the_heading_of(item):
    entry = re.search(rf"\[{item}\]\((\w+\.ipynb)#(.+?)\)", prose("00_start_here.ipynb"))
    headings = re.findall(r"^#+ (.+)$", prose(entry[1]), re.MULTILINE)
    assert entry[2] in [heading.replace(" ", "-") for heading in headings if item in heading]


@pytest.mark.parametrize("item", [f"{k} {n}" for k, all in SHOWN.items() for n in all.split()])
def test_the_index_leads_to_a_section_that_names(item):
    entry = re.search(rf"\[{item}\]\((\w+\.ipynb)#(\S+)\) ", prose("00_start_here.ipynb"))
    cells = nbformat.read(NOTEBOOKS / entry[1], as_version=4).cells
    sections = re.split(r"^##+ ", "\n".join(cell.source for cell in cells), flags=re.MULTILINE)
    (section,) = [s for s in sections if s.partition("\n")[0].replace(" ", "-") == entry[2]]
    assert item.split()[1] in section


def test_every_notebook_is_linked():
    linked = set(re.findall(r"\((\w+\.ipynb)\)", prose("00_start_here.ipynb")))
    assert linked | {"00_start_here.ipynb"} == {path.name for path in NOTEBOOKS.glob("*.ipynb")}
