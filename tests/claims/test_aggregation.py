"""Claims by kind of year, against hand arithmetic and the claim records' own triangles."""

import io

import numpy as np
import pandas as pd
import pytest
from exhibit_checks import assert_sound

import course_lib as cl
from course_lib.claims.transactions import role_of
from course_lib.lessons.reading_the_data import BY_YEAR

ROWS = pd.read_csv(io.StringIO(BY_YEAR.example.page))


def as_text(page):
    return pd.read_csv(io.StringIO(page), dtype=str, keep_default_na=False, sep=";")


def test_by_hand_and_the_exhibit_is_sound(tmp_path):
    result = cl.claims_by_year(ROWS)
    assert result.paid.to_dict("list") == {
        "calendar": [0, 3000, 8000],
        "accident": [7500, 3500, 0],
        "policy": [9000, 2000, 0],
        "report": [7500, 1500, 2000],
    }
    assert result.reported.to_dict("list") == {
        "calendar": [6000, 5000, 4000],
        "accident": [7500, 7500, 0],
        "policy": [13000, 2000, 0],
        "report": [7500, 5500, 2000],
    }
    assert result.case.calendar.tolist() == [6000, 8000, 4000]
    assert result.as_triangle("reported").cumulative.loc[2023, :1].tolist() == [4000, 7500]
    assert_sound(result.exhibit, tmp_path)


def test_a_valuation_in_mid_year_counts_its_own_day():
    result = cl.claims_by_year(ROWS, "2024-02-01")
    assert result.reported.accident.tolist() == [7500, 6500, 0]
    assert result.as_triangle("reported").latest.tolist() == [7000, 4000]
    first_year = cl.claims_by_year(ROWS, "2022-11-30", by="accident")
    with pytest.raises(cl.DataError, match="no triangle"):
        first_year.as_triangle()


@pytest.mark.parametrize("seed", range(5))
def test_the_kinds_have_one_total_and_agree_with_the_claim_records(seed):
    random, rows = np.random.default_rng(seed), []
    for claim in range(12):
        days = random.integers(1, 200, 6).cumsum() + 90 * claim
        policy, accident, report, *booked = pd.Timestamp("2019-01-01") + pd.to_timedelta(days, "D")
        rows += ([claim, policy, accident, report, d, *random.integers(0, 99, 2)] for d in booked)
    rows = pd.DataFrame(rows, columns=ROWS.columns)
    changes = rows["Ending case"] - rows.groupby("Claim")["Ending case"].shift(fill_value=0)
    other = rows.drop(columns=["Ending case", "Payment"]).assign(
        **{"Case change": changes, "Cumulative paid": rows.groupby("Claim").Payment.cumsum()}
    )
    records = cl.ClaimRecords.from_frame(rows, columns={"case_estimate": "Ending case"})
    for table in (rows, other):
        result = cl.claims_by_year(table.sample(frac=1, random_state=seed), "2021-12-31")
        assert result.reported.sum().nunique() == result.paid.sum().nunique() == 1
        tetrahedron = records.at("2021-12-31").tetrahedron()
        for by in ("accident", "report"):
            for ours, theirs in (("paid", "paid"), ("reported", "incurred")):
                mine = result.as_triangle(ours, by).cumulative
                expected = tetrahedron.triangle(theirs, by=by).cumulative
                np.testing.assert_allclose(mine, expected.loc[mine.index, mine.columns])


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
def test_an_exams_text_with_american_dates_and_dashes():
    page = """Claim #;Date of loss;Transaction date;Description;Loss payment;Change in case reserve
1;11/1/21;12/1/21;Reported;-;$10,000
;;3/1/22;Payment;$4,000;($3,000)
2;2/1/22;2/5/22;Reported;500;1,500
"""
    result = BY_YEAR.run(transactions=as_text(page))
    assert result.reported.to_dict("list") == {"calendar": [10000, 3000], "accident": [11000, 2000]}
    assert "month first" in result.warnings[0] and "2022-12-31" in result.warnings[1]
    early = BY_YEAR.run(transactions=as_text(page), valued_at="2021", kind_of_year="accident")
    assert early.reported.to_dict() == {"accident": {2021: 10000}}


@pytest.mark.filterwarnings("ignore::course_lib.ReservingWarning")
def test_a_pair_of_columns_for_each_year():
    page = """Claim;Accident year;2022 paid;2022 ending case;2023 paid;2023 ending case
1;2022;100;400;450;0
2;2022;;;50;70
3;2023;;;10;20
"""
    result = BY_YEAR.run(transactions=as_text(page))
    assert result.reported.to_dict("list") == {"calendar": [500, 200], "accident": [670, 30]}
    with pytest.raises(cl.DataError, match="only their years"):
        BY_YEAR.run(transactions=as_text(page), valued_at="2023-06-30")


def test_claims_without_numbers_and_columns_that_are_not_used():
    with pytest.warns(cl.ReservingWarning) as caught:
        result = cl.claims_by_year(ROWS.drop(columns="Claim").assign(Salvage=5))
    assert result.reported.equals(cl.claims_by_year(ROWS).reported)
    assert ["Salvage" in str(w.message) for w in caught] == [True, False]


def test_payments_alone_give_no_reported_claims():
    result = cl.claims_by_year(ROWS.drop(columns="Ending case"))
    assert result.paid.calendar.tolist() == [0, 3000, 8000]
    with pytest.raises(cl.DataError, match="do not give the reported"):
        _ = result.reported


@pytest.mark.parametrize(
    ("role", "headings"),
    [
        ("policy date", ["Policy Effective Date", "Policy year", "Date written"]),
        ("accident date", ["Occurrence date", "Accident", "AY", "Loss Date"]),
        ("report date", ["Date reported", "Report year", "Claim report date"]),
        ("transaction date", ["Payment date", "Calendar year", "Date of transaction"]),
        ("payment", ["Incremental paid", "Amount paid on transaction date", "Paid loss and ALAE"]),
        ("ending case", ["Case reserve as of transaction date", "Case outstanding balance"]),
        ("change in case", ["Case reserve change", "Incremental case O/S"]),
        ("", ["Paid ALAE", "Subrogation received", "Claim status"]),
    ],
)
def test_headings(role, headings):
    assert {role_of(heading) for heading in headings} == {role}


def test_forgetting_the_opening_case_is_named():
    part = cl.claims_by_year(ROWS).exhibit.part("calendar_reported")
    assert cl.diagnose(part, {"Reported": [6000, 11000, 12000]}).slip == "opening case left in"


def changed(row, column, value):
    rows = ROWS.astype(object)
    rows.loc[row - 1, column] = value
    return rows


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(2, "Ending case", None), "Row 2 has no ending case"),
        (changed(2, "Ending case", -1000), "Change in case"),
        (changed(2, "Payment", "lots"), "payment in row 2"),
        (changed(2, "Accident date", "2022-10-16"), "Claim A has 2 accident dates"),
        (changed(4, "Report date", None), "Claim B has no report date"),
        (changed(2, "Transaction date", "2021-01-01"), "row 2, the transaction date is before"),
        (changed(2, "Transaction date", "2023-02-30"), "no date"),
        (changed(2, "Transaction date", None), "Row 2 has no transaction date"),
        (changed(1, "Claim", None), "first row"),
        (ROWS.assign(**{"Change in case": 6000}), "row 2 is 6000"),
        (ROWS.assign(Paid=1), "could each be the payment"),
        (ROWS.rename(columns={"Transaction date": "Valuation date"}), "Cumulative paid"),
        (ROWS.drop(columns="Transaction date"), "needs a transaction date"),
        ([[1, 2]], "DataFrame"),
    ],
)
def test_bad_tables(rows, message):
    with pytest.raises(cl.DataError, match=message):
        cl.claims_by_year(rows)


def test_bad_choices():
    with pytest.raises(cl.DataError, match="Nothing was booked"):
        cl.claims_by_year(ROWS, "2020-12-31")
    with pytest.raises(cl.DataError, match="no policy years"):
        cl.claims_by_year(ROWS.drop(columns="Policy date"), by="policy")
