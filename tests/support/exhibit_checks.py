"""What every exhibit must do, whatever its technique."""

import numpy as np
import openpyxl

import course_lib as cl


def numbers_in(path):
    """Every number that a workbook's one sheet shows, and how many of its cells are formulas."""
    values, formulas = (openpyxl.load_workbook(path, data_only=d).active for d in (True, False))
    shown = [x for row in values.values for x in row]
    assert not [x for x in shown if isinstance(x, str) and x.startswith("#")]
    live = sum(cell.data_type == "f" for row in formulas for cell in row)
    return np.array([x for x in shown if isinstance(x, int | float)]), live


def assert_sheet_has(exhibit, path):
    """The sheet's formulas, as a spreadsheet engine worked them out, give every figure of ours."""
    shown, live = numbers_in(path)
    for name, column in exhibit.columns.items():
        for value in column.values.ravel():
            assert np.isclose(shown, value, rtol=1e-9, atol=1e-7).any(), (name, value)
    assert live >= sum(c.values.size for c in exhibit.columns.values() if c.formula)


def assert_sound(exhibit, folder):
    """Its sheet is live and right, each part passes its check, and a wrong column does not."""
    cl.export_excel(exhibit, folder / "exhibit.xlsx", overwrite=True)
    assert_sheet_has(exhibit, folder / "exhibit.xlsx")
    for part in exhibit.parts:
        name = part.names[-1]
        if part.is_triangle:
            assert cl.diagnose(exhibit.part(name), exhibit[name]).accepted, name
        else:
            own = {exhibit.columns[n].heading: exhibit[n] for n in part.names}
            assert cl.diagnose(exhibit.part(name), own).accepted, name
    part = exhibit.parts[-1]
    name = [n for n in part.names if exhibit.columns[n].is_worked][-1]
    wrong = exhibit[name] * 1.07 + 0.01
    wrong = wrong if part.is_triangle else {exhibit.columns[name].heading: wrong}
    assert not cl.diagnose(exhibit, wrong).accepted
