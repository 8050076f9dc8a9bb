"""The workbook as a learner meets it: opened by its command, in JupyterLab, in Chromium."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import needs
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 240_000
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
NOTEBOOK = "jupyterapp.shell.currentWidget"


@contextlib.contextmanager
def open_page(width=1150, height=900):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=needs.chromium(), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=60_000)
        yield page
        browser.close()


@contextlib.contextmanager
def serve(folder, module=("course_lib", "open")):
    """Run `reserving-workbook open`, or another module, and give the server's url and token."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home = Path(name)
        config = {
            "ServerApp": {"open_browser": False, "port": 0},
            "LabApp": {"expose_app_in_browser": True, "open_browser": False},
        }
        (home / "jupyter_server_config.json").write_text(json.dumps(config), encoding="utf-8")
        # Keep every cell in the page, so that a test can find one that is scrolled out of view.
        tracker = home / "lab/user-settings/@jupyterlab/notebook-extension"
        tracker.mkdir(parents=True)
        (tracker / "tracker.jupyterlab-settings").write_bytes(b'{"windowingMode": "none"}')
        places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
        with (home / "log").open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", *module, str(folder)],
                env=os.environ | dict.fromkeys(places, name),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            yield _wait_for_server(home, process)
        finally:
            process.terminate()
            process.wait(60)


def _wait_for_server(home, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        for path in home.glob("jpserver-*.json"):
            with contextlib.suppress(OSError, ValueError):
                server = json.loads(path.read_bytes())
                direct.open(server["url"] + "api", timeout=30).close()
                return server
        time.sleep(0.2)
    raise AssertionError((home / "log").read_text(encoding="utf-8", errors="replace"))


@contextlib.contextmanager
def open_lab(folder, **size):
    with open_page(**size) as page, serve(folder) as server:
        yield Lab(page, server)


class Lab:
    def __init__(self, page, server):
        self.page, self.server = page, server

    def open(self, name):
        """Open a notebook by its name without ".ipynb", and wait for its kernel."""
        url, token = self.server["url"], self.server["token"]
        self.page.goto(f"{url}lab/tree/{name}.ipynb?reset&token={token}")
        self.page.wait_for_selector(".jp-Notebook .jp-Cell")
        self.wait_until_idle()
        self.page.evaluate("jupyterapp.shell.collapseLeft()")

    def command(self, name, arguments=None):
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, arguments or {}])

    def wait_until_idle(self):
        status = f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel?.status"
        self.page.wait_for_function(f"({status}) === 'idle'")

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.wait_until_idle()

    def cell(self, text):
        """The first code cell whose source holds `text`."""
        return self.page.locator(".jp-Notebook .jp-Cell").nth(self.q(text))

    def rerun(self, text, old, new):
        """Edit the first code cell that holds `text`, run it, and return it."""
        index = self.q(text)
        self.page.evaluate(
            f"""([index, old, replacement]) => {{
                const notebook = {NOTEBOOK}.content;
                const cell = notebook.widgets[index].model.sharedModel;
                cell.setSource(cell.getSource().replace(old, replacement));
                notebook.deselectAll();
                notebook.activeCellIndex = index;
            }}""",
            [index, old, new],
        )
        self.command("notebook:run-cell")
        return self.page.locator(".jp-Notebook .jp-Cell").nth(index)

    def q(self, text):
        index = self.page.evaluate(
            f"""text => {NOTEBOOK}.content.widgets.findIndex(
                c => c.model.type === 'code' && c.model.sharedModel.getSource().includes(text))""",
            text,
        )
        assert index >= 0, f"No code cell holds {text!r}"
        return index
