"""The notebooks as stored. What needs them running is in tests/support/notebook_items.py."""

import re

import nbformat
import pandas as pd
import pytest
from cell_names import set_twice

import course_lib
from course_lib.apps.command.verify import outcome
from course_lib.apps.ledger.published import EVERY_SOURCE, read_rows
from course_lib.readers.shipped import NOTEBOOKS

PATHS = sorted(NOTEBOOKS.glob("*.ipynb"))
every_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_every_ledger_row_is_credited_to_a_chapter():
    """Each notebook's "ledger" item then shows that running it checks those rows."""
    rows = pd.concat(course_lib.published_numbers(second_hand=each) for each in (False, True))
    assert len(rows) == sum(len(read_rows(source)) for source in EVERY_SOURCE)
    chapters = [path.name for path in PATHS if path.name[0].isdigit()]
    assert rows.loc[~rows["chapter"].isin(chapters), ["item", "quantity"]].values.tolist() == []


def test_verify_does_not_count_an_unavailable_number_as_checked():
    keys = {row.key for row in read_rows("larsen")}
    assert outcome(keys) == "ran. Printed numbers checked: 2. Unavailable: 4"
    keys = {row.key for row in read_rows("neuhaus")}
    assert outcome(keys).endswith("checked: 58. Cross-checked only: 31. Unavailable: 65")


def test_every_explorer_is_in_a_notebook():
    code = "\n".join(cell.source for path in PATHS for cell in code_cells(read(path)))
    explorers = [name for name in course_lib.__all__ if name.startswith("explore_")]
    assert [name for name in explorers if f"cl.{name}(" not in code] == []


@every_notebook
def test_house_style(path):
    text = path.read_text(encoding="utf-8")
    assert not re.search(r"NBVAL_|nbval-|widget-view|/(?:home|work|root|tmp|Users)/\w+[/.]", text)
    notebook = read(path)
    for cell in notebook.cells:
        if "hide-input" in cell.metadata.get("tags", []):
            assert cell.cell_type == "code" and cell.metadata.jupyter.source_hidden
        if cell.cell_type == "markdown":
            assert "<details" not in cell.source
            for link in re.findall(r"\]\((\w+\.ipynb)", cell.source):
                assert (NOTEBOOKS / link).exists(), link
    for cell in code_cells(notebook):
        assert cell.execution_count, "Refresh the notebook"
        if "cl.solution(" in cell.source or "cl.Exercise(" in cell.source:
            assert "hide-input" in cell.metadata.tags
        longest = 45 if "hide-input" in cell.metadata.get("tags", []) else 25
        is_list = "cl.solution(" in cell.source or ".audit()" in cell.source
        assert cell.source.count("\n") < longest or is_list, cell.source
        # Learners' copies outlive a release, so notebooks use the public interface alone.
        assert not re.search(r"course_lib\.|\._[a-z]", cell.source), cell.source
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                assert output.metadata["image/png"]["alt"]


@every_notebook
def test_a_name_that_cells_share_is_set_in_one_cell(path):
    """Otherwise what a cell shows would depend on which cells were run last."""
    cells = enumerate(read(path).cells)
    assert set_twice({n: cell.source for n, cell in cells if cell.cell_type == "code"}) == {}


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["f = 1", "print(f)", "f = 2"], ["f"]),
        (["f = 1", "f = f + 1"], ["f"]),
        (["f = 1", "f += 1"], ["f"]),
        (["table = {}", "table['a'] = 1"], ["table"]),
        (["f = 1\ndef g(): return f", "for f in (1, 2): pass"], ["f"]),
        (["for j in (1, 2): print(j)", "for j in (3, 4): print(j)"], []),
        (["j = 1", "print(j, [j for j in (1, 2)])", "def g(j): j = 2"], []),
    ],
)
def test_the_search_for_names_set_twice(cells, names):
    assert list(set_twice(dict(enumerate(cells)))) == names


@pytest.mark.parametrize("path", [p for p in PATHS if "01" < p.stem < "A"], ids=lambda p: p.stem)
def test_the_ledger_is_checked_in_one_closing_section(path):
    cells = read(path).cells
    verdict = re.compile(rf"(?:{'|'.join(map(re.escape, EVERY_SOURCE.values()))})[,:] .*printed")
    shown = [n for n, cell in enumerate(cells) if verdict.search(str(cell.get("outputs")))]
    if shown:
        headings = [re.findall(r"^## (.+)", cell.source, re.MULTILINE) for cell in cells]
        last = max(n for n, found in enumerate(headings) if found)
        assert headings[last][-1] == "Checking the published numbers"
        assert len(shown) == 1 and shown[0] > last
        assert ".audit()" in cells[shown[0]].source
        assert "hide-input" in cells[shown[0]].metadata.tags
