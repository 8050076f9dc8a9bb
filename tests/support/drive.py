"""Run inside a notebook's kernel, after its last cell, on its explorers, exercises and ledger."""

import gc
import itertools
import json
import re
import warnings
from pathlib import Path

import numpy as np

from course_lib import Exercise, published_numbers
from course_lib.apps.ledger.check import CHECKED
from course_lib.core.markup import formatted
from course_lib.display.widget import Explorer

KEY = ["source", "item", "quantity", "row", "column"]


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


def made_by_the_cells(kind):
    return [item for item in gc.get_objects() if issubclass(type(item), kind)]


def stored(path, mime_type):
    """The notebook's stored outputs of one type."""
    cells = json.loads(Path(path).read_bytes())["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return ["".join(output.get("data", {}).get(mime_type, "")) for output in outputs]


def drive_explorers(path):
    explorers = made_by_the_cells(Explorer)
    assert explorers or not any("move the controls" in t for t in stored(path, "text/plain"))
    for explorer in explorers:
        drive_explorer(explorer)


def drive_exercises(path):
    texts = [text for text in stored(path, "text/markdown") if text.startswith("<details>")]
    solutions = "\n".join(texts).replace("{,}", ",").replace("−", "-")
    exercises = made_by_the_cells(Exercise)
    assert exercises or b"cl.Exercise(" not in Path(path).read_bytes()
    for exercise in exercises:
        drive_exercise(exercise, solutions)


def check_ledger(path):
    """Every row that the ledger credits to this chapter has just been checked."""
    rows = published_numbers()
    keys = rows.loc[rows["chapter"] == Path(path).name, KEY].itertuples(index=False, name=None)
    missed = sorted(set(keys) - CHECKED)
    assert not missed, f"Not checked: {missed}"
