import pytest

import course_lib as cl
from course_lib.apps.ledger import check as ledger
from course_lib.apps.ledger.published import SOURCES, Row, read_rows


def check(monkeypatch, printed, status, corrected, value, **evidence):
    row = Row("hardy", "Table 0", "x", "", "", printed, status, corrected, "Because.")
    monkeypatch.setattr(ledger, "read_rows", lambda source: [row])
    monkeypatch.setattr(ledger, "CHECKED", set())
    try:
        cl.Ledger("hardy").check("Table 0", "x", value, **evidence)
    except cl.LedgerError:
        assert not ledger.CHECKED
        return False
    return {row.key} == ledger.CHECKED


@pytest.mark.parametrize(
    ("printed", "status", "corrected", "value", "evidence", "passes"),
    [
        ("6648", "match", "", 6647.51, {}, True),
        ("6648", "match", "", 6647.49, {}, False),
        ("1.50", "match", "", 1.506, {}, False),
        ("1.5", "match", "", float("nan"), {}, False),
        ("1.5", "match", "", {"other": 1.5}, {}, False),
        ("L", "match", "", "S", {}, False),
        ("4547", "erratum", "547", 547.2, {}, True),
        ("4547", "erratum", "547", 4547, {}, False),
        ("4547", "erratum", "547", 548, {}, False),
        ("10", "rounding", "11", 11, {"as_printed": 10.1}, True),
        ("10", "rounding", "11", 11, {"as_printed": 12}, False),
        ("10", "rounding", "11", 11, {"within": (10.2, 12)}, True),
        ("10", "rounding", "11", 11, {}, False),
        ("10", "sampling", "", 12, {"within": (9, 15)}, True),
        ("10", "sampling", "", 12, {"within": (11, 15)}, False),
        ("10", "sampling", "", 12, {"within": (float("-inf"), 15)}, False),
        ("10", "unavailable", "", None, {}, True),
    ],
)
def test_each_status_demands_its_evidence(
    monkeypatch, printed, status, corrected, value, evidence, passes
):
    assert check(monkeypatch, printed, status, corrected, value, **evidence) == passes


@pytest.mark.parametrize("source", SOURCES)
def test_each_printed_number_has_one_row(source):
    keys = [row.key for row in read_rows(source)]
    assert keys
    assert len(keys) == len(set(keys))


def test_all_of_hardy_is_reproducible():
    assert "unavailable" not in {row.status for row in read_rows("hardy")}


def test_an_unknown_quantity_is_refused_with_the_known_ones():
    with pytest.raises(cl.DataError, match=r"Example 2\.2 has: .*total reserve"):
        cl.Ledger("hardy").check("Example 2.2", "reserves", 1)


def test_every_row_links_to_the_chapter_that_checks_it():
    numbers = cl.published_numbers()
    assert (numbers["chapter"] != "").all()
    row = numbers[numbers["printed"] == "1926174"]
    assert '<a href="03_inflation.ipynb">' in cl.ledger_table(row).html


@pytest.mark.parametrize(
    ("source", "status", "words", "count"),
    [
        ("", "", "1,926,174", 1),
        ("hardy", "match", "example 2.1", 5),
        ("", "rounding", "Exercise 2.2, reserve", 1),
        ("neuhaus", "", "1926174", 0),
    ],
)
def test_search(source, status, words, count):
    explorer = cl.explore_ledger()
    for name, value in {"source": source, "status": status, "words": words}.items():
        explorer.controls[name].value = value
    assert explorer.text.startswith(f"{count} of ")
