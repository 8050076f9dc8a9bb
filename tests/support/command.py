"""`reserving-workbook solve` on pasted text."""

import contextlib
import io
import re
import shlex
import sys
from unittest import mock

import pytest

from course_lib.cli import main


def solve(text, flags="--cumulative"):
    """The exit status, and what was printed or else the message."""
    words = shlex.split(flags) if isinstance(flags, str) else flags
    piped = io.TextIOWrapper(io.BytesIO(text.replace(" / ", "\n").encode()), encoding="utf-8")
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "stdin", piped),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        status = main(["solve", "-", *words])
    return status, (err if status else out).getvalue()


def printed(text, flags="--cumulative"):
    status, output = solve(text, flags)
    assert status == 0, output
    return output


def refusal(text, flags="--cumulative"):
    status, output = solve(text, flags)
    assert status == 2, output
    return output


def near(value):
    """To the two decimals that are printed."""
    return pytest.approx(value, abs=0.0051)


def total_in(output):
    """The last figure in the row of totals."""
    return float(re.search(r"^ *Total .* (\S+)$", output, re.MULTILINE)[1].replace(",", ""))


def reserve(text, flags="--cumulative"):
    return total_in(printed(text, flags))
