import urllib.error
import urllib.request

import pytest
from jupyter_lab import open_lab
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with open_lab(tmp_path_factory.mktemp("workbook")) as lab:
        yield lab


def test_the_server_is_on_loopback_and_asks_for_its_token(lab):
    assert lab.server["hostname"] == "127.0.0.1"
    assert len(lab.server["token"]) >= 32
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(lab.server["url"] + "api/contents")


def test_a_student_runs_a_chapter_moves_a_slider_and_tries_an_exercise(lab):
    lab.open("02_chain_ladder")
    explorer = lab.cell("cl.explore_discounting(")
    expect(explorer).to_contain_text("Static view")
    expect(explorer).to_contain_text("is worth 6,277")

    lab.run_all()
    explorer.locator(".noUi-handle").press("ArrowRight")
    expect(explorer).to_contain_text("At 5.5% the reserve of 6,648 is worth 6,243")
    expect(lab.page.get_by_text("The total is 1,335")).to_be_hidden()

    expect(lab.rerun("exercise_2a.check", "None", "3250")).to_contain_text("paid in 2025")
    expect(lab.rerun("exercise_2a.check", "3250", "1335")).to_contain_text("Right.")
    lab.page.get_by_text("Solution to Exercise 2A", exact=True).click()
    expect(lab.page.get_by_text("The total is 1,335")).to_be_visible()


def test_a_saved_notebook_reopens_with_its_answers_and_static_views(lab):
    lab.open("00_start_here")
    lab.run_all()
    expect(lab.rerun("first_try.check", "None", "45")).to_contain_text("Right.")
    lab.command("docmanager:save")
    lab.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    lab.open("00_start_here")
    expect(lab.cell("reserve = 45")).to_contain_text("Right.")
    expect(lab.cell("cl.explore_discounting(")).to_contain_text("Static view")
    expect(lab.cell("cl.explore_discounting(").locator("img")).to_be_visible()


def test_the_index_opens_a_chapter_at_the_exercise(lab):
    lab.open("00_start_here")
    lab.page.get_by_role("link", name="Exercise 2.2", exact=True).click()
    expect(lab.page.get_by_role("heading", name="Exercise 2.2")).to_be_in_viewport()


def test_a_search_of_the_ledger_links_to_the_chapter_and_stays_open(lab):
    lab.open("C_published_answers")
    lab.run_all()
    search = lab.cell("cl.explore_ledger(")
    search.get_by_role("textbox", name="Item, words or figure").fill("Example 4.1")
    expect(search).not_to_contain_text("The first 10")
    with lab.page.expect_popup() as opened:
        search.get_by_role("link", name="08", exact=True).first.click()
    expect(opened.value.get_by_role("tab", name="08_mack.ipynb")).to_be_visible()
    expect(search).to_contain_text("265.23")
    opened.value.close()
