"""Redo a working's arithmetic from its text, as a reader with a calculator would."""

import math
import re
from statistics import NormalDist

NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")
NAMES = {
    "sqrt": math.sqrt,
    "Φ": NormalDist().cdf,
    "exp": math.exp,
    "ln": math.log,
    "min": min,
    "max": max,
}


def calculate(formula):
    formula = re.sub(r"√([\d,.]+)", r"√(\1)", formula).replace(",", "")
    formula = re.sub(r"\|(.+?)\|", r"abs(\1)", formula)
    for shown, python in zip("−×²^√;", ["-", "*", "**2", "**", "sqrt", ","], strict=True):
        formula = formula.replace(shown, python)
    return eval(formula, dict(NAMES))


def half_unit(shown):
    return 0.5 * 10.0 ** -len(shown.partition(".")[2])


def rounding_error(formula):
    """How far the formula's value can move, as each number in it was rounded."""
    value, total = calculate(formula), 0.0
    for found in NUMBER.finditer(formula):
        number = float(found[0].replace(",", ""))
        if "." in found[0] or number >= 10_000:
            moved = f"{number + half_unit(found[0]):.25f}"
            total += abs(
                calculate(formula[: found.start()] + moved + formula[found.end() :]) - value
            )
    return total


def check_lines(text):
    """Check each line of the form "symbol = numbers = result", and count those checked."""
    checked = 0
    for line in text.splitlines():
        if line.startswith("    ") and line.count(" = ") > 1 and "…" not in line:
            _, *formulas, result = line.rpartition(": ")[2].split(" = ")
            for formula in formulas:
                gap = abs(calculate(formula) - calculate(result))
                if gap > half_unit(result):
                    assert gap <= 1.1 * (half_unit(result) + rounding_error(formula)) + 1e-9, line
                checked += 1
    return checked
