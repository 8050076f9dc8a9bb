"""A pytest plugin: after a notebook's last cell, check in nbval's kernel what nbval does not see.

A notebook therefore runs once, and with --slow once more, backwards. Most checks are in drive.py.
"""

import os
import re
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from nbval.plugin import IPyNbCell, IPyNbFile, NbCellError

DRIVE = str(Path(__file__).with_name("drive.py"))
# A learner's install has no chainladder, so no notebook may need it.
AS_A_LEARNER = b"__import__('sys').modules['chainladder'] = None"


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path, parent):
    return [
        Notebook.from_parent(parent, path=file_path) if isinstance(found, IPyNbFile) else found
        for found in (yield)
    ]


class Notebook(IPyNbFile):
    def collect(self):
        self.cells = list(super().collect())
        yield from self.cells
        yield NoWarning.from_parent(self, name="no warning")
        yield InKernel.from_parent(self, name="ledger", function="check_ledger")
        yield InKernel.from_parent(self, name="exercises", function="drive_exercises")
        controls = InKernel.from_parent(self, name="controls", function="drive_explorers")
        controls.add_marker(pytest.mark.slow)
        yield controls
        again = RunAgain.from_parent(self, name="run again")
        again.add_marker(pytest.mark.slow)
        yield again

    def setup(self):
        # Kernels that share a profile would lock each other out of its history file.
        profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addfinalizer(profile.cleanup)
        startup = Path(profile.name, "profile_default", "startup")
        startup.mkdir(parents=True)
        (startup / "learner.py").write_bytes(AS_A_LEARNER)
        with mock.patch.dict(os.environ, IPYTHONDIR=profile.name):
            try:
                super().setup()
            except RuntimeError:
                # Jupyter picks ports before the kernel binds them, so another worker may take one.
                super().setup()


class AfterCells(pytest.Item):
    def runtest(self):
        for cell in self.parent.cells:
            if cell.test_outputs is None:  # It was deselected, as by -k or --last-failed.
                cell.runtest()
        self.check()

    def fail_on_stderr(self, outputs):
        if texts := [output["text"] for output in outputs if output.get("name") == "stderr"]:
            pytest.fail("".join(texts), pytrace=False)

    def repr_failure(self, excinfo):
        if isinstance(excinfo.value, NbCellError):
            return IPyNbCell.repr_failure(self.parent.cells[excinfo.value.cell_num], excinfo)
        return super().repr_failure(excinfo)

    def reportinfo(self):
        return self.path, 0, self.nodeid


class NoWarning(AfterCells):
    """nbval alone would accept a warning that the notebook has stored."""

    def check(self):
        self.fail_on_stderr(output for cell in self.parent.cells for output in cell.test_outputs)


class RunAgain(AfterCells):
    """Each cell shows the same again. Last first, so that no earlier cell restores its inputs."""

    def check(self):
        for cell in reversed(self.parent.cells):
            cell.runtest()


class InKernel(AfterCells):
    """Calls a function of drive.py with the notebook's path."""

    def __init__(self, *, function, **arguments):
        super().__init__(**arguments)
        self.function_name = function

    def check(self):
        messages = []
        reply = self.parent.kernel.kc.execute_interactive(
            f"__import__('runpy').run_path({DRIVE!r})[{self.function_name!r}]({str(self.path)!r})",
            allow_stdin=False,
            stop_on_error=False,
            timeout=self.config.getoption("nbval_cell_timeout"),
            output_hook=messages.append,
        )["content"]
        # Jupyter shows an exception in a widget's callback, and may not raise it.
        errors = [message["content"] for message in messages if message["msg_type"] == "error"]
        if errors or reply["status"] != "ok":
            traceback = "\n".join([*errors, reply][0].get("traceback", [reply["status"]]))
            pytest.fail(re.sub(r"\x1b\[[0-9;]*m", "", traceback), pytrace=False)
        self.fail_on_stderr(m["content"] for m in messages if m["msg_type"] == "stream")
