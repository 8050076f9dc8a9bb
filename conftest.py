"""Settings for the whole suite: what is left out, and how the rest is shared among the cores."""

import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["notebook_items"]

# Each core has a worker, so threads would only fight. Workers and kernels inherit these.
for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ.setdefault(f"{library}_THREADS", "1")

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

LONGEST = ("14_individual_claims", "15_which_method", "12_ibner_and_ibnr")
LEFT_OUT = pytest.StashKey[int]()


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests too")
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers(config):
    """Workers are slow to start, so only a whole top folder gets them, unless -n gives a number."""
    cores = yield
    tops = {(config.rootpath / folder).resolve() for folder in (".", *config.getini("testpaths"))}
    whole = any(Path(argument).resolve() in tops for argument in config.args)
    return cores if whole and cores > 1 and config.getoption("capture") != "no" else 0


def is_slow(item):
    return item.get_closest_marker("slow") is not None


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Slow tests run with --slow, or when nothing else was asked for."""
    slow = [item for item in items if is_slow(item)]
    if not config.getoption("--slow") and 0 < len(slow) < len(items):
        items[:] = [item for item in items if not is_slow(item)]
        config.hook.pytest_deselected(items=slow)
        config.stash[LEFT_OUT] = len(slow)
    if hasattr(config, "workeroutput"):
        config.workeroutput["left out"] = config.stash.get(LEFT_OUT, 0)
        put_long_files_first(items)


def put_long_files_first(items):
    """A worker takes a whole file at a time, so the last files should be short ones."""
    weights = Counter()
    for item in items:
        weights[item.path] += 100 if is_slow(item) else 10 if item.path.suffix == ".ipynb" else 1
    items.sort(key=lambda item: (item.path.stem not in LONGEST, -weights[item.path], item.path))


def pytest_testnodedown(node):
    if left_out := getattr(node, "workeroutput", {}).get("left out"):
        node.config.stash[LEFT_OUT] = left_out


def pytest_terminal_summary(terminalreporter, config):
    if left_out := config.stash.get(LEFT_OUT, 0):
        terminalreporter.line(f"Slow tests left out: {left_out}. Add --slow to run them too.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped under --no-skips: {report.longrepr}"
    return report
