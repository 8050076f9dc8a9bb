"""The notebooks as stored. What needs them running is in tests/support/notebook_items.py."""

import re

import nbformat
import pytest

import course_lib
from course_lib.apps.command.verify import outcome
from course_lib.apps.ledger.published import SOURCES, read_rows
from course_lib.readers.shipped import NOTEBOOKS

PATHS = sorted(NOTEBOOKS.glob("*.ipynb"))
every_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_every_ledger_row_is_credited_to_a_chapter():
    """Each notebook's "ledger" item then shows that running it checks those rows."""
    rows = course_lib.published_numbers()
    assert len(rows) == sum(len(read_rows(source)) for source in SOURCES)
    chapters = [path.name for path in PATHS if path.name[0].isdigit()]
    assert rows.loc[~rows["chapter"].isin(chapters), ["item", "quantity"]].values.tolist() == []


def test_verify_does_not_count_an_unavailable_number_as_checked():
    keys = {row.key for row in read_rows("larsen")}
    assert outcome(keys) == "ran. Printed numbers checked: 2. Unavailable: 4"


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
        assert cell.source.count("\n") < 25 or "cl.solution(" in cell.source, cell.source
        # Learners' copies outlive a release, so notebooks use the public interface alone.
        assert not re.search(r"course_lib\.|\._[a-z]", cell.source), cell.source
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                assert output.metadata["image/png"]["alt"]
