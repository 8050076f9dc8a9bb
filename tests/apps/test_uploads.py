"""Large uploads to the form, in JupyterLab and Chromium."""

import pytest
from jupyter_lab import Lab, open_page, serve
from playwright.sync_api import expect

from course_lib.apps.command.open_workbook import copy_notebooks

PLAIN_LAB = (
    "jupyterlab",
    "--allow-root",
    "--ServerApp.ip=127.0.0.1",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
)


def upload(page, path, latest, megabytes=0):
    """A triangle whose reserve is half of `latest`, and invisible characters up to the size."""
    rows = f"origin,0,1\n2023,100,150\n2024,{latest}\n".encode()
    path.write_bytes(rows + ("\u200b" * 333 + "\n").encode() * (megabytes * 1000))
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload").locator("visible=true").last.click()
    chooser.value.set_files(path)


@pytest.mark.slow
@pytest.mark.parametrize("module", [("course_lib", "open"), PLAIN_LAB], ids=["open", "plain lab"])
def test_a_large_upload_is_answered_and_later_ones_still_work(tmp_path, module):
    copy_notebooks(tmp_path)
    with open_page() as page, serve(tmp_path, module) as server:
        lab = Lab(page, server)
        lab.open("A_your_triangle")
        lab.run_all()
        form = lab.cell("cl.triangle_form(")
        for name, latest, megabytes, last, shown in [
            ("small.csv", 7468, 0, "From the example", "3,734"),
            ("large.csv", 8642, 11, "3,734", "4,321"),
            ("too large.csv", 7468, 60, "4,321", "over the limit of 50 MB"),
            ("later.csv", 1580, 0, "over the limit of 50 MB", "790"),
        ]:
            expect(form).to_contain_text(last)
            upload(page, tmp_path / name, latest, megabytes)
            expect(form).not_to_contain_text(last)
            form.get_by_label("Cumulative: paid to date").check()
            expect(form).to_contain_text(shown)
