"""The help of every public name matches the code, and covers all that was released."""

import ast
import inspect
import runpy
import textwrap
from dataclasses import is_dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest

# The site's reference is built from the same list.
public = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "tools/site/public.py")))
CLASSES = {kind.__name__: kind for kind in public.classes()}
FUNCTIONS = {name: item for name, item in public.NAMES.items() if inspect.isfunction(item)}
FUNCTIONS |= {
    method.__qualname__: method
    for kind in public.classes()
    for method in public.methods(kind).values()
}


def parameter_faults(item):
    taken = [name for name in inspect.signature(item).parameters if name[0] != "_"]
    taken = [name for name in taken if name != "self"]
    given = public.listed(item, "Parameters", "Other Parameters")
    return [f"{name} is not described" for name in taken if not given.get(name)] + [
        f"{name} is not a parameter" for name in given if name not in taken
    ]


def function_faults(function):
    doc, signature = public.parsed(function), inspect.signature(function)
    faults = parameter_faults(function) + ["no summary"] * (not any(doc["Summary"]))
    # For a method with no arguments, such as summary(), one line can say what it returns.
    is_getter = list(signature.parameters) == ["self"]
    if signature.return_annotation not in (None, "None") and not is_getter:
        faults += ["no Returns"] * (not doc["Returns"] and not doc["Yields"])
    return faults


def members(kind):
    """Every name that an instance has: from the class, its fields, or an assignment to self."""
    names = set(dir(kind))
    for base in filter(public.is_ours, kind.__mro__):
        names |= set(inspect.get_annotations(base))
        for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
            if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                names |= {node.attr} if ast.unparse(node.value) == "self" else set()
    return names


def class_faults(kind):
    doc, entries = public.parsed(kind), public.listed(kind, "Attributes", "Methods")
    # A dataclass with no docstring is given its signature for one.
    summary = " ".join(doc["Summary"])
    faults = ["no summary"] * (not summary or summary.startswith(f"{kind.__name__}("))
    present = members(kind)
    faults += [f"{name} does not exist" for name in entries if name not in present]
    faults += [f"{name} is not described" for name, words in entries.items() if not words]
    if not issubclass(kind, Exception):
        has_members = any(name[0] != "_" for name in present)  # A form has only its controls.
        faults += ["no Attributes or methods"] * (
            has_members and not entries and not public.methods(kind)
        )
        is_called = kind in public.NAMES.values() and not is_dataclass(kind)
        faults += parameter_faults(kind) if is_called or doc["Parameters"] else []
    return faults


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_what_it_returns(name):
    assert function_faults(FUNCTIONS[name]) == []


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_members_that_it_has(name):
    assert class_faults(CLASSES[name]) == []


@pytest.mark.parametrize("kind", public.released(), ids=lambda kind: kind.__name__)
def test_every_released_member_is_documented(kind):
    shown = [base for base in kind.__mro__ if base in public.classes()]
    documented = {name for base in shown for name in public.listed(base, "Attributes")}
    documented |= {name for name, method in public.methods(kind).items() if inspect.getdoc(method)}
    assert sorted(public.released()[kind] - documented) == []


def test_results_are_found_through_functions_methods_and_lists():
    assert {"MackResult", "LarsenResult", "Question"} <= set(CLASSES)
    assert len(CLASSES) == len(public.classes())
    assert {"mack", "Triangle.from_cumulative", "OdpResult.parameters"} <= set(FUNCTIONS)
    assert "Triangle.row_of" not in FUNCTIONS


def test_faulty_help_is_caught():
    def function(a, b, c) -> float:
        """Add.

        Parameters
        ----------
        a, d : float
            The terms.
        b : float
        """

    class Result:
        """A result.

        Attributes
        ----------
        total : float
            The sum.
        """

    assert function_faults(function) == [
        "b is not described",
        "c is not described",
        "d is not a parameter",
        "no Returns",
    ]
    assert class_faults(Result) == ["total does not exist"]
