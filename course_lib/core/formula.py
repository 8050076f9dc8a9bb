"""An exhibit's formulas: worked out, or written for people or for Excel."""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from course_lib.core.arrays import Array, half_up
from course_lib.core.errors import DataError

_OPERATORS: dict[type, tuple[Callable[[Any, Any], Any], int, str, str]] = {
    # What it does, how tightly it binds, and its sign in a note and in Excel.
    ast.Add: (operator.add, 1, " + ", "+"),
    ast.Sub: (operator.sub, 1, " − ", "-"),
    ast.Mult: (operator.mul, 2, " × ", "*"),
    ast.Div: (operator.truediv, 2, " / ", "/"),
    ast.Pow: (operator.pow, 3, " ^ ", "^"),
}
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    "exp": (np.exp, 1),
    "ln": (np.log, 1),
    "sqrt": (np.sqrt, 1),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
    "round": (half_up, 2),
}


class Formula:
    """Arithmetic on named columns. It is parsed, and never run as Python.

    >>> formula = Formula("(1 - paid) * prior / total(prior)")
    >>> formula.value({"paid": np.array([1, 0.5]), "prior": np.array([60, 40])}).tolist()
    [0.0, 0.2]
    >>> formula.written(str.upper, lambda name: f"Σ {name.upper()}")
    '(1 − PAID) × PRIOR / Σ PRIOR'
    """

    def __init__(self, text: str) -> None:
        self.text, self.names, self.totalled = text, list[str](), list[str]()
        self.in_rows: list[str] = []
        """The names that it uses row by row, and not just through their totals."""
        try:
            self._tree = ast.parse(text.strip(), mode="eval").body
            self.written(self._note_cell, self._note_total)
        except (
            SyntaxError,
            ValueError,
            AttributeError,
            RecursionError,
            OverflowError,
            MemoryError,
        ):
            raise DataError(
                f"{text!r} is not a formula. Use numbers, the names of earlier columns, brackets, "
                f"+ - * / **, total(name), and the functions {', '.join(_FUNCTIONS)}."
            ) from None

    def value(self, values: Mapping[str, Any]) -> Array:
        """The formula worked out for every row at once. A key "total(name)" replaces that sum."""

        def of(node: Any) -> Any:
            match node:
                case ast.Constant(value=int() | float() as n):
                    return np.float64(n)
                case ast.Name():
                    return values[node.id]
                case ast.UnaryOp():
                    return -of(node.operand)
                case ast.BinOp():
                    return _OPERATORS[type(node.op)][0](of(node.left), of(node.right))
            if node.func.id == "total":
                key = f"total({node.args[0].id})"
                return values[key] if key in values else np.sum(of(node.args[0]))
            return _FUNCTIONS[node.func.id][0](*map(of, node.args))

        with np.errstate(all="ignore"):
            return np.asarray(of(self._tree), dtype=float)

    def written(
        self, cell: Callable[[str], str], total: Callable[[str], str], *, excel: bool = False
    ) -> str:
        """The formula with `cell(name)` for each name, and `total(name)` for each total."""

        def of(node: ast.expr, binds: int = 0) -> str:
            """`binds` is how tightly its place binds: anything looser needs brackets."""
            match node:
                case ast.Constant(value=int() | float() as n) if (
                    not isinstance(n, bool) and n < 1e300
                ):
                    return f"{n:.15g}"
                case ast.Name(id=name):
                    return cell(name)
                case ast.Call(ast.Name("total"), [ast.Name(id=name)], []):
                    return total(name)
                case ast.Call(ast.Name(name), arguments, []) if (
                    name in _FUNCTIONS and len(arguments) == _FUNCTIONS[name][1]
                ):
                    inside = ("," if excel else "; ").join(map(of, arguments))
                    return f"{name.upper() if excel else name}({inside})"
                case ast.UnaryOp(ast.USub(), operand):
                    text, own = ("-" if excel else "−") + of(operand, 4), 0
                case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                    _, own, *signs = _OPERATORS[type(sign)]
                    # Excel and Python read a ^ b ^ c in opposite ways, so it gets brackets.
                    text = of(left, own + (own == 3)) + signs[excel] + of(right, own + 1)
                case _:
                    raise ValueError
            return f"({text})" if own < binds else text

        return of(self._tree)

    def _note(self, name: str, among: list[str]) -> str:
        among += [name] * (name not in among)
        return name

    def _note_cell(self, name: str) -> str:
        return self._note(self._note(name, self.names), self.in_rows)

    def _note_total(self, name: str) -> str:
        return self._note(self._note(name, self.names), self.totalled)
