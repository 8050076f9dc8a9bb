"""A class on JupyterHub: system passwords, and a copy of the workbook for each learner.

Run it as root, from an environment that has both jupyterhub and reserving-workbook.
Installing the workbook there also raises each server's limit on uploads to the form.
"""

import os
import sys
from importlib.resources import files
from pathlib import Path

c = get_config()  # noqa: F821

# Plain HTTP on loopback. Learners reach it through your HTTPS reverse proxy.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

c.JupyterHub.authenticator_class = "pam"
c.PAMAuthenticator.allowed_groups = {"reserving"}

# This runs as the learner at each start. It adds missing notebooks, and overwrites none.
start = """
reserving-workbook open "$HOME/workbook" --no-launch
# A socket's path has at most 107 bytes, so kernels get a short private folder, not one in the home.
JUPYTER_RUNTIME_DIR=$(mktemp -d /tmp/workbook.XXXXXXXX)
export JUPYTER_RUNTIME_DIR
# The lock asks systemd's cleaning of /tmp to pass over that folder while the server runs.
exec 9<"$JUPYTER_RUNTIME_DIR"
flock --shared 9
exec jupyterhub-singleuser "$@"
"""
c.Spawner.cmd = ["/bin/sh", "-ec", start, "sh"]
c.Spawner.notebook_dir = "~/workbook"
c.Spawner.default_url = "/lab/tree/00_start_here.ipynb"
c.Spawner.http_timeout = 300  # A whole class logs in at once.
c.Spawner.environment = {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
    "JUPYTER_PREFER_ENV_PATH": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
c.Spawner.args = [
    # Save each widget's static view, so that a reopened notebook shows no "model not found".
    "--ContentsManager.pre_save_hook=course_lib.files.static_views.before_save",
    # No calls to outside hosts.
    f"--LabApp.app_settings_dir={files('course_lib') / 'cli' / 'lab_settings'}",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    # A kernel's messages go through sockets in the private folder, closed to other accounts.
    "--KernelManager.transport=ipc",
    # An hour after a notebook's tab is closed, its idle kernel gives its memory back.
    "--MappingKernelManager.cull_idle_timeout=3600",
]
