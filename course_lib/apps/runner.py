"""Running a notebook from top to bottom in a fresh kernel."""

import asyncio
import json
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from course_lib.apps.ledger.published import Key

_REPORT = (
    "import json, course_lib.apps.ledger.check as _ledger; "
    "print(json.dumps(sorted(_ledger.CHECKED)))"
)


def run_notebook(path: Path) -> tuple[nbformat.NotebookNode, set[Key]]:
    """The notebook with fresh outputs, and the ledger rows that it checked.

    It runs in an empty folder, with this Python. A cell that raises gives a CellExecutionError.
    """
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(_REPORT))
    # With no kernel folders to search, "python3" is this interpreter, whatever else is installed.
    kernels = KernelSpecManager(kernel_dirs=[])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client = NotebookClient(
            notebook,
            km=AsyncKernelManager(kernel_name="python3", kernel_spec_manager=kernels),
            timeout=1800,
            startup_timeout=300,
            store_widget_state=False,
            record_timing=False,
            extra_arguments=["--IPKernelApp.log_level=ERROR"],
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
        )
        # Windows' default loop cannot watch the kernel's sockets.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(client.async_execute(cleanup_kc=True))
    checked = {tuple(key) for key in json.loads(notebook.cells.pop().outputs[0].text)}
    return notebook, checked
