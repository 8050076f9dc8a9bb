"""The library's shape: which modules may use which, and what of them."""

import ast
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
