import contextlib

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


def ledger_of(monkeypatch, *rows):
    """Each row is its item, print, status, corrected value and readings."""
    made = [Row("hardy", item, "x", "", "", *row[:3], "Because.", row[3]) for item, *row in rows]
    shown = []
    monkeypatch.setattr(ledger, "read_rows", lambda source: made)
    monkeypatch.setattr(ledger, "CHECKED", set())
    monkeypatch.setattr(ledger, "display", shown.append)
    return cl.Ledger("hardy"), shown


INCONSISTENT = ("Table 1", "243", "inconsistent", "", "formula = 230; table = 243")
TWO_REPAIRS = ("Table 1", "346", "erratum", "318", "formula = 318; table = 337")
CROSS_CHECK = ("Table 1", "177", "cross-check", "", "")
ROUNDING = ("Table 1", "10", "rounding", "11", "")


@pytest.mark.parametrize(
    ("row", "value", "evidence", "fault"),
    [
        (INCONSISTENT, 230, {"readings": {"formula": 230, "table": 243.2}}, None),
        (INCONSISTENT, 243, {"readings": {"formula": 230, "table": 243}}, "value is 230"),
        (INCONSISTENT, 230, {"readings": {"formula": 230, "table": 244}}, "'table' gives 244"),
        (INCONSISTENT, 230, {"readings": {"formula": 230}}, "'table' gives None"),
        (INCONSISTENT, 230, {}, "needs readings="),
        (TWO_REPAIRS, 318, {"readings": {"formula": 318, "table": 337}}, None),
        (TWO_REPAIRS, 318, {"readings": {"formula": 318, "table": 346}}, "'table' gives 346"),
        (CROSS_CHECK, None, {"implied": 177.4}, None),
        (CROSS_CHECK, None, {"implied": 178}, "imply 178"),
        (CROSS_CHECK, None, {"implied": 178, "within": (176, 180)}, None),
        (CROSS_CHECK, None, {"implied": 180, "within": (178, 182)}, "outside the band"),
        (CROSS_CHECK, 177, {}, "needs implied="),
        (ROUNDING, 11, {}, "needs as_printed="),
    ],
)
def test_an_audit_demands_all_the_evidence(monkeypatch, row, value, evidence, fault):
    hardy, shown = ledger_of(monkeypatch, row)
    outcome = pytest.raises(cl.LedgerError, match=fault) if fault else contextlib.nullcontext()
    with outcome, hardy.audit():
        hardy.check("Table 1", "x", value, **evidence)
    assert len(shown) == len(ledger.CHECKED) == (fault is None)


@pytest.mark.parametrize(("row", "value"), [(INCONSISTENT, 230), (CROSS_CHECK, 5), (ROUNDING, 11)])
def test_an_older_chapters_check_runs_but_does_not_count(monkeypatch, row, value):
    hardy, shown = ledger_of(monkeypatch, row)
    hardy.check("Table 1", "x", value)
    assert not ledger.CHECKED
    assert "consistency check" not in shown[0].text


def test_an_audit_shows_one_line_and_folds_the_rest(monkeypatch):
    hardy, shown = ledger_of(monkeypatch, INCONSISTENT, ("Table 2", "5", "match", "", ""))
    for _ in range(2):
        with hardy.audit():
            hardy.check("Table 1", "x", 230, readings={"formula": 230, "table": 243})
            hardy.check("Table 2", "x", 5)
    assert shown[0] == shown[1]
    seen, folded = shown[0].html.split("<details>")
    assert "of 2 printed figures, 1 matches, 1 has no single right value." in seen
    assert "230" not in seen and "230 (formula); 243 (table)" in folded


def test_an_audit_of_nothing_is_an_error():
    with pytest.raises(cl.DataError, match="checked nothing"), cl.Ledger("hardy").audit():
        pass


def test_an_inconsistent_row_needs_two_readings():
    with pytest.raises(cl.DataError, match="two readings"):
        Row("hardy", "Table 1", "x", "", "", "243", "inconsistent", "", "Because.", "formula = 230")


@pytest.mark.parametrize("status", ["erratum", "inconsistent"])
def test_a_second_hand_figure_is_never_called_wrong(status):
    with pytest.raises(cl.DataError, match="second-hand"):
        Row("friedland", "Case", "total", "", "", "10", status, "11", "Why.", "a = 11; b = 12")


def test_only_a_second_hand_figure_may_differ_unexplained():
    with pytest.raises(cl.DataError, match="Find out why"):
        Row("hardy", "Case", "total", "", "", "10", "differs", "11", "Why.")


def test_a_figure_that_differs_must_still_be_our_recorded_one():
    item = "US industry auto case outstanding"
    rows = cl.published_numbers(second_hand=True).query(
        "item == @item and quantity == 'case ratio'"
    )
    ours = rows["corrected"].where(rows["corrected"] != "", rows["printed"]).astype(float)
    ours = dict(zip(rows["row"], ours, strict=True))
    cl.Ledger("friedland").check(item, "case ratio", ours)
    with pytest.raises(cl.LedgerError, match=r"ledger's value is 0\.632"):
        cl.Ledger("friedland").check(item, "case ratio", ours | {"96": 0.64})


def test_second_hand_figures_are_counted_apart():
    assert set(cl.published_numbers()["source"]) == set(SOURCES)
    assert set(cl.published_numbers(second_hand=True)["source"]) == {"friedland"}
