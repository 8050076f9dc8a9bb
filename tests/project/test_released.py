"""What users took from a release still works: each folder of tests/released is one release.

Never edit those folders to make a test pass. Undo the change that broke it.
"""

import importlib
import json
import runpy
import shutil
from pathlib import Path

import interface
import pytest
from traitlets.config import Config

import course_lib as cl
from course_lib.apps.editions import copy_notebooks
from course_lib.apps.practice.score import Score
from course_lib.apps.practice.written import WRITTEN
from course_lib.apps.runner import run_notebook
from course_lib.cli import main

RELEASES = sorted((Path(__file__).parents[1] / "released").iterdir())
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stored(release, name):
    return json.loads((release / name).read_bytes())


def assert_same_calls_work(old, new, name):
    """Old arguments keep their names, places and defaults, and new ones can be left out."""
    today = {argument: (kind, default) for argument, kind, default in new}
    for place, (argument, kind, default) in enumerate(old):
        assert argument in today, (name, argument)
        assert default in ("required", today[argument][1]), (name, argument)
        if kind != "KEYWORD_ONLY" and "VAR" not in kind:
            assert new[place][:2] == [argument, kind], (name, argument)
    for argument in set(today) - {argument for argument, _, _ in old}:
        assert today[argument][1] != "required" or "VAR" in today[argument][0], (name, argument)


@every_release
def test_names_arguments_and_members(release):
    today = interface.names()
    # A release's record has no private argument, and Pattern's first was one: it is now `f`.
    assert today["Pattern"]["arguments"].pop(0) == ["f", "POSITIONAL_OR_KEYWORD", "required"]
    # So were these, which keep their places. Users get both classes from the library's functions.
    for name, were_private in [("ClaimRecords", slice(0, 2)), ("Tetrahedron", slice(1, 4))]:
        del today[name]["arguments"][were_private]
    for name, old in stored(release, "interface.json").items():
        if not name.startswith("command "):
            assert_same_calls_work(old["arguments"], today[name]["arguments"], name)
            for member, arguments in old["members"].items():
                assert member in today[name]["members"], (name, member)
                now = today[name]["members"][member]
                assert (arguments is None) == (now is None), (name, member)
                assert_same_calls_work(arguments or [], now or [], f"{name}.{member}")


@every_release
def test_flags(release):
    released = stored(release, "interface.json")
    commands = {name.split()[1]: old for name, old in released.items() if " " in name}
    for command, old in commands.items():
        today = interface.flags()[command]
        for flag, (required, has_value, choices) in old.items():
            assert today[flag][0] <= required and today[flag][1] == has_value, flag
            assert not today[flag][2] or (choices and set(choices) <= set(today[flag][2])), flag
        assert not [flag for flag in set(today) - set(old) if today[flag][0]]


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("notebooks/*.ipynb"))],
    ids=lambda path: f"{path.parents[1].name}-{path.stem}",
)
def test_a_learners_copy_runs_with_no_error_or_warning(path):
    notebook, _ = run_notebook(path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert outputs
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@every_release
def test_opening_a_learners_folder_changes_none_of_their_copies(release, tmp_path):
    folder = shutil.copytree(release / "notebooks", tmp_path / "mine")
    assert main(["open", str(folder), "--no-launch"]) == 0
    for original in (release / "notebooks").iterdir():
        assert (folder / original.name).read_bytes() == original.read_bytes()


@every_release
def test_updating_a_learners_folder_keeps_each_old_copy_whole(release, tmp_path):
    folder = shutil.copytree(release / "notebooks", tmp_path / "mine")
    assert main(["open", str(folder), "--update", "--no-launch"]) == 0
    assert copy_notebooks(folder) == ([], [])
    (archive,) = folder.glob("old-copies-*")
    for original in (release / "notebooks").iterdir():
        kept = archive if (archive / original.name).exists() else folder
        assert (kept / original.name).read_bytes() == original.read_bytes()


@every_release
def test_question_codes(release):
    old = stored(release, "questions.json")
    assert {code: cl.practice_question(code).answers for code in old["answers"]} == old["answers"]
    for seed, codes in old["papers"].items():
        assert [question.code for question in cl.mock_paper(int(seed))] == codes
    assert old["written"].items() <= {q.code: q.topic for q in WRITTEN}.items()


@every_release
def test_the_score_file_opens_whole(release, tmp_path):
    score = Score(Path(shutil.copy(release / "score.json", tmp_path)))
    assert score.by_topic() == {
        "chain-ladder": {"first": 2, "later": 0, "missed": 1},
        "mack": {"first": 0, "later": 3, "missed": 0},
    }


@every_release
def test_the_paths_in_a_teachers_hub_configuration_lead_somewhere(release, tmp_path):
    config = Config()
    runpy.run_path(str(release / "jupyterhub_config.py"), {"get_config": lambda: config})
    settings = dict(argument.split("=", 1) for argument in config.Spawner.args)
    assert Path(settings["--LabApp.app_settings_dir"], "overrides.json").is_file()

    module, _, name = settings["--ContentsManager.pre_save_hook"].rpartition(".")
    views = {"text/html": "static", "application/vnd.jupyter.widget-view+json": {}}
    model = {"type": "notebook", "content": {"cells": [{"outputs": [{"data": views}]}]}}
    getattr(importlib.import_module(module), name)(model=model, path="a", contents_manager=None)
    assert views == {"text/html": "static"}

    assert 'reserving-workbook open "$HOME/workbook" --no-launch' in config.Spawner.cmd[2]
    assert main(["open", str(tmp_path), "--no-launch"]) == 0
    assert (tmp_path / Path(config.Spawner.default_url).name).is_file()
