"""Run inside a notebook's kernel, after its last cell, to work its explorers and exercises."""

import gc
import itertools
import re
import warnings

import numpy as np

from course_lib import Exercise
from course_lib.core.markup import formatted
from course_lib.display.widget import Explorer


def extremes(control):
    if control.has_trait("options"):
        values = list(control._options_values)
        return values if len(values) <= 12 else [values[0], values[-1]]
    if control.has_trait("placeholder"):
        return ["(<b>no such words", control.placeholder]
    return [control.min, control.max] if control.has_trait("min") else [False, True]


def drive_explorer(explorer):
    """Each control to each of its extremes, alone, then all at their lowest and highest."""
    controls = explorer.controls
    start = {name: control.value for name, control in controls.items()}
    alone = [{name: value} for name, c in controls.items() for value in extremes(c)]
    together = [{name: extremes(c)[end] for name, c in controls.items()} for end in (0, -1)]
    with_effect = set()
    for setting in itertools.chain(alone, together):
        for name, value in (start | setting).items():
            before = explorer.text, bytes(explorer._image.value)
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                controls[name].value = value
            assert not re.search(r"\b(nan|inf)\b", explorer.text), (setting, explorer.text)
            if before != (explorer.text, bytes(explorer._image.value)):
                with_effect.add(name)
    assert with_effect == set(controls), f"These do nothing: {set(controls) - with_effect}"


def drive_exercise(exercise, solutions):
    """The answer is accepted and stands in a written solution, and each slip is named."""
    answer = exercise._answer
    assert exercise._verdict(answer).text == "Right."
    assert exercise._verdict(None).text.startswith("Not tried")
    for explanation, value in exercise._slips.items():
        assert explanation in exercise._verdict(value).text, explanation
    for part in [answer] if isinstance(answer, str) else np.ravel(answer):
        shown = formatted(part, exercise._decimals)
        assert re.search(rf"(?<![\d.,]){re.escape(shown)}(?!\d)", solutions), (
            f"No solution says {shown}"
        )


def drive_all(solutions):
    solutions = solutions.replace("{,}", ",").replace("−", "-")
    for item in [o for o in gc.get_objects() if type(o) in (Explorer, Exercise)]:
        drive_explorer(item) if type(item) is Explorer else drive_exercise(item, solutions)


def after_cells(notebook):
    """The code that drives this notebook."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    texts = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    solutions = "\n".join(text for text in texts if text.startswith("<details>"))
    return f"import runpy; runpy.run_path({__file__!r})['drive_all']({solutions!r})"
