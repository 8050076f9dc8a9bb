"""The library's shape: which modules may use which, and what of them."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import course_lib

ROOT = Path(__file__).parents[2]
LAYERS = [
    "core",
    "methods",
    "claims",
    "simulate",
    "readers",
    "display",
    "lessons",
    "files",
    "apps",
    "cli",
]


@pytest.fixture(scope="module")
def library():
    """Each module's syntax tree, by its dotted name."""
    paths = {
        path.relative_to(ROOT).with_suffix(""): path for path in ROOT.glob("course_lib/**/*.py")
    }
    return {
        ".".join(name.parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
        for name, path in sorted(paths.items())
    }


def imported(tree):
    """The dotted name of all that a module imports, in functions and for type checking too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"Import {node.module} by its full name"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way(library):
    layers = {module: module.split(".")[1] for module in library if "." in module}
    del layers["course_lib.__main__"]
    for module, layer in layers.items():
        for name in imported(library[module]):
            package, part, *_ = [*name.split("."), ""]
            if package == "course_lib" and part:
                assert part in LAYERS[: LAYERS.index(layer) + 1], (module, name)
            if layer in ("core", "methods", "claims", "simulate"):
                assert package not in ("matplotlib", "ipywidgets", "IPython"), (module, name)


def test_the_basic_methods_load_no_heavy_library():
    script = "import sys, course_lib as cl; cl.chain_ladder, cl.mack; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "ipywidgets", "scipy", "statsmodels", "openpyxl"}


@pytest.mark.parametrize("name", course_lib.__all__)
def test_every_public_name_loads_and_is_documented(name):
    assert getattr(course_lib, name).__doc__


def cycle(modules):
    """Modules that import one another in a ring, or [] if there are none."""
    graph = {
        module: {n if n in modules else n.rpartition(".")[0] for n in imported(tree)} - {module}
        for module, tree in modules.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return []


def defined(tree):
    for node in ast.walk(tree):
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                yield name
            case ast.Attribute(ast.Name("self" | "cls"), name, ast.Store()):
                yield name


def members_used(tree):
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(attr=name) | ast.keyword(str(name)):
                yield name
            case ast.Call(ast.Name("getattr" | "hasattr"), [_, ast.Constant(name), *_]):
                yield name


def is_private(name):
    """Names such as `__init__` and `_repr_html_` belong to Python and Jupyter."""
    return name.startswith("_") and not name.endswith("_")


def trespasses(modules):
    """Each use of an underscore name that belongs to another module."""
    own = {module: set(filter(is_private, defined(tree))) for module, tree in modules.items()}
    private = set().union(*own.values())
    found = set()
    for module, tree in modules.items():
        names = set(members_used(tree)) & (private - own[module])
        for source, _, name in (dotted.rpartition(".") for dotted in imported(tree)):
            if source in modules and is_private(name):
                names.add(name)
        found |= {f"{module} uses {name}" for name in names}
    return sorted(found)


def parsed(**sources):
    return {name: ast.parse(source) for name, source in sources.items()}


def test_no_modules_import_each_other(library):
    assert cycle(library) == []


def test_no_module_uses_anothers_underscore_names(library):
    assert trespasses(library) == []


def test_a_cycle_is_found_even_inside_a_function():
    modules = parsed(a="import b", b="from c import f", c="def f():\n import a", d="import a")
    assert set(cycle(modules)) == {"a", "b", "c"}
    assert cycle(modules | parsed(c="def f(): ...")) == []


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("from a import _LIMIT", ["_LIMIT"]),
        ("import a; a._LIMIT", ["_LIMIT"]),
        ("x._kept, x._method()", ["_kept", "_method"]),
        ("x._kept = 2", ["_kept"]),
        ("replace(x, _field=1)", ["_field"]),
        ("getattr(x, '_field', None)", ["_field"]),
        ("x._repr_html_(), row._asdict()", []),
        ("class B:\n def _method(self): self._method()", []),
    ],
)
def test_a_trespass_is_found(source, names):
    owner = """
_LIMIT = 1
class A:
    _field: int
    def _method(self): self._kept = _LIMIT
    def _repr_html_(self): return self._kept
"""
    assert trespasses(parsed(a=owner, b=source)) == [f"b uses {name}" for name in names]
