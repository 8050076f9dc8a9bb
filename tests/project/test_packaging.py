"""The declared dependencies agree, and an install carries all that the workbook needs."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import needs
import pytest

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_conda_file_has_the_same_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    conda = re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text(encoding="utf-8"))
    assert conda == [f"python{project['requires-python']}", *project["dependencies"]]


@pytest.mark.slow
def test_a_learners_install_has_only_what_the_notebooks_need():
    def installed(*flags):
        listing = run(needs.uv(), "export", "--frozen", "--no-hashes", *flags, cwd=ROOT)
        return set(re.findall(r"^([\w-]+)==", listing, re.MULTILINE))

    assert "jupyterlab" in installed()
    assert not installed() & {"chainladder", "numba", "pytest", "playwright", "mypy", "sphinx"}
    assert "chainladder" in installed("--extra", "backtest")


def test_the_lock_names_only_the_public_index():
    hosts = set(re.findall(r"\w+://([^/]+)", (ROOT / "uv.lock").read_text(encoding="utf-8")))
    assert hosts == {"pypi.org", "files.pythonhosted.org"}


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_install_carries_the_notebooks_and_data(tmp_path, route):
    source, site, elsewhere = (tmp_path / name for name in ("source", "site", "elsewhere"))
    for folder in ("course_lib", "data", "notebooks"):
        shutil.copytree(ROOT / folder, source / folder)
    for file in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / file, source)
    if route == "wheel":
        run(needs.uv(), "build", cwd=source)
        target = str(next(source.glob("dist/*.whl")))
    else:
        git = [needs.git(), "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
            run(*git, *step, cwd=source)
        target = f"git+{source.as_uri()}"
    run(needs.uv(), "pip", "install", "-p", sys.executable, "--no-deps", "--target", site, target)

    elsewhere.mkdir()
    installed = {"cwd": elsewhere, "env": os.environ | {"PYTHONPATH": str(site)}}
    run(sys.executable, "-m", "course_lib", "open", "--no-launch", **installed)
    copies = {path.name for path in (elsewhere / "my-workbook").iterdir()}
    assert copies == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}
    script = (
        "import course_lib as cl; from course_lib.readers.shipped import DATA; print(DATA);"
        "print(round(cl.chain_ladder(cl.load_triangle('hardy_2_1')).total_reserve));"
        "print(len(cl.load_cas_database(shipped=True)))"
    )
    data, reserve, cells = run(sys.executable, "-c", script, **installed).splitlines()
    assert Path(data).is_relative_to(site.resolve())
    assert (reserve, cells) == ("6648", "71650")
    assert (site / "etc/jupyter/jupyter_server_config.d/reserving-workbook.json").is_file()
