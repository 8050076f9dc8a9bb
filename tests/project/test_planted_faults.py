"""The tool that plants faults tells a caught one from one that survives or no longer applies."""

import runpy
from pathlib import Path

import pytest

TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "planted_faults.py"))
CODE = "def double(x):\n    return 2 * x\n\n\ndef half(x):\n    return x / 2\n"
TEST = "from course_lib.sums import double\n\n\ndef test_it():\n    assert double(3) == {}\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "tests", "verdict"),
    [
        ("sums.py", "2 * x", "test_sound.py", "caught"),
        ("moved.py", "2 * x", "test_sound.py", "caught"),
        ("sums.py", "x / 2", "test_sound.py", "SURVIVED"),
        ("sums.py", "x + x", "test_sound.py", "stale"),
        ("sums.py", "(x)", "test_sound.py", "stale"),
        ("sums.py", "2 * x", "test_missing.py", "stale"),
        ("sums.py", "2 * x", "test_broken.py", "stale"),
    ],
)
def test_verdicts(tmp_path, monkeypatch, file, old, tests, verdict):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    (tmp_path / "course_lib").mkdir()
    for name, text in {
        "course_lib/__init__.py": "",
        "course_lib/sums.py": CODE,
        "test_sound.py": TEST.format(6),
        "test_broken.py": TEST.format(7),
    }.items():
        (tmp_path / name).write_text(text, "utf-8")
    assert TOOL["trial"](TOOL["Fault"]("", file, old, "x", [tests]), tmp_path)[0] == verdict
    assert (tmp_path / "course_lib/sums.py").read_text("utf-8") == CODE
