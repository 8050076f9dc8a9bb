"""Outside programs that some tests need."""

import os
import shutil

import pytest


def _program(title, *names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{title} is not on the PATH (looked for {', '.join(names)})")


def chromium():
    return _program("Chromium", "chromium", "chromium-browser", "google-chrome", "chrome")


def libreoffice():
    return _program("LibreOffice", "soffice", "libreoffice")


def git():
    return _program("Git", "git")


def uv():
    return os.environ.get("UV") or _program("uv", "uv")  # `uv run` says where it is.
