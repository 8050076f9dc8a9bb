"""Claim records, their cuts, and the tetrahedron's triangles."""

import claim_books as books
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import course_lib as cl

COLUMNS = ["claim_id", "accident_date", "report_date", "transaction_date", "payment"]
GAP_YEAR = [
    ["a", "2020-03-01", "2020-04-01", "2020-06-01", 100],
    ["a", "2020-03-01", "2020-04-01", "2021-06-01", 50],
    ["a", "2020-03-01", "2020-04-01", "2022-06-01", 15],
    ["b", "2022-02-01", "2022-03-01", "2022-06-01", 80],
]


def frame(**changes):
    return pd.DataFrame(GAP_YEAR, columns=COLUMNS).assign(**changes)


def records(**changes):
    return cl.ClaimRecords.from_frame(frame(**changes))


def random_frame(seed, claims=25, rows=120):
    random = np.random.RandomState(seed)
    accident = np.datetime64("2018-01-01") + random.randint(1000, size=claims)
    accident[0] = np.datetime64("2018-02-10")
    report = accident + random.randint(400, size=claims)
    k = np.append(0, random.randint(claims, size=rows - 1))
    dates = [accident[k], report[k], report[k] + random.randint(900, size=rows)]
    table = pd.DataFrame(
        dict(zip(COLUMNS, [k, *dates, random.randint(-20, 99, rows)], strict=True))
    )
    return table.assign(case_estimate=random.randint(99, size=rows), closed=random.rand(rows) < 0.3)


def test_a_year_without_claims_keeps_its_row():
    triangle = records().at("2022-12-31").triangle()
    assert triangle.origins == (2020, 2021, 2022)
    assert cl.chain_ladder(triangle).total_reserve == pytest.approx(52)


def test_quiet_periods_at_either_end_keep_their_rows():
    triangle = records().at("2023-12-31").triangle(start="2019-01-01")
    assert triangle.latest.to_dict() == {2019: 0, 2020: 165, 2021: 0, 2022: 80, 2023: 0}


def test_dates_with_dots_have_the_day_first_though_none_proves_it():
    dates = dict.fromkeys(COLUMNS[1:4], "05.03.2021")
    assert records(**dates).at("2021-06-30").triangle("paid", "month").origins[0] == "2021-03"


@given(st.integers(0, 10**6), st.sampled_from([("year", "Y"), ("quarter", "Q"), ("month", "M")]))
def test_the_tetrahedron_and_its_shadows_agree_with_a_groupby(seed, periods):
    period, code = periods
    table = random_frame(seed)
    tetrahedron = cl.ClaimRecords.from_frame(table).at("2020-12-31").tetrahedron(period)
    first = table[table.report_date <= "2020-12-31"].accident_date.min().to_period(code).ordinal
    known = table[table.transaction_date <= "2020-12-31"]
    a, r, v = (known[name].dt.to_period(code).astype("int64") - first for name in COLUMNS[1:4])
    cube = tetrahedron.increments()
    for cell, amount in known.payment.groupby([a, r - a, v - r]).sum().items():
        assert cube[cell] == amount
    assert np.nansum(cube) == known.payment.sum()
    for by, keys in {
        "accident": [a, v - a],
        "report": [r, v - r],
        "reporting_delay": [a, r - a],
    }.items():
        cells = tetrahedron.triangle(by=by).incremental.to_numpy()
        sums = known.payment.groupby(keys).sum()
        assert [cells[cell] for cell in sums.index] == sums.tolist()
        assert np.nansum(cells) == sums.sum()


@given(st.integers(0, 10**6))
def test_claims_stand_as_in_their_last_row(seed):
    table = random_frame(seed)
    cut = cl.ClaimRecords.from_frame(table).at("2020-12-31")
    known = table[table.transaction_date <= "2020-12-31"]
    last = known.sort_values("transaction_date", kind="stable").groupby("claim_id").last()
    claims = cut.claims
    assert set(claims.index) == set(table.claim_id[table.report_date <= "2020-12-31"])
    assert (claims.case_estimate == last.case_estimate.reindex(claims.index, fill_value=0)).all()
    assert cut.triangle("closed").latest.sum() == last.closed.sum()
    assert cut.triangle("incurred").latest.sum() == known.payment.sum() + last.case_estimate.sum()
    assert cut.triangle("reported").latest.sum() == len(claims)
    pd.testing.assert_frame_equal(cl.ClaimRecords.from_frame(cut.transactions).claims, claims)


def test_quarterly_columns_pass_through_the_yearly_triangle():
    cut = cl.ClaimRecords.from_frame(random_frame(1)).at("2020-12-31")
    fine = cut.triangle(development="quarter")
    assert (fine.period, fine.development) == ("year", "quarter")
    np.testing.assert_array_equal(fine.values[:, 3::4], cut.triangle().values)


def test_covariates_come_from_the_latest_row_known():
    all_rows = records(lawyer=["no", "yes", "two", "no"])
    assert all_rows.covariates == ("lawyer",)
    assert all_rows.at("2021-12-31").claims.lawyer.to_dict() == {"a": "yes"}


def test_snapshots_give_the_same_triangle_as_transactions():
    snapshots = frame(paid_to_date=[100, 150, 165, 80]).drop(
        columns=["payment", "transaction_date"]
    )
    snapshots["Valuation date"] = ["31.12.2020", "31.12.2021", "31.12.2022", "31.12.2022"]
    read = cl.ClaimRecords.from_frame(snapshots[::-1])
    np.testing.assert_array_equal(
        read.triangle().values, records().at("2022-12-31").triangle().values
    )
    with pytest.warns(cl.ReservingWarning, match="more than a quarter apart"):
        read.triangle(period="quarter")
    with pytest.warns(cl.ReservingWarning, match="No snapshot is dated 2021-06-30"):
        read.at("2021-06-30")
    with pytest.warns(cl.ReservingWarning, match="Claim a has no snapshot in the year"):
        cl.ClaimRecords.from_frame(snapshots[1:]).triangle()
    with pytest.raises(cl.DataError, match="already has a snapshot"):
        cl.ClaimRecords.from_frame(pd.concat([snapshots, snapshots[:1]]))
    with pytest.raises(cl.DataError, match="Say cumulative=True"):
        cl.ClaimRecords.from_frame(snapshots.rename(columns={"paid_to_date": "paid"}))


def test_a_part_period_is_warned_of():
    with pytest.warns(cl.ReservingWarning, match="only part of a year"):
        records().triangle()


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("report_date", "2022-01-01", "Row 3: the report date .* before its accident"),
        ("transaction_date", "2022-02-15", "Row 3: the transaction date .* before its report"),
        ("transaction_date", "06/07/2022", "Row 3: .*06/07/2022.* two ways"),
        ("transaction_date", "31.02.2023", "Row 3: .* not a date"),
        ("transaction_date", "01.06.22", "Row 3: .* four digits"),
        ("transaction_date", "9999-12-31", "Row 3: .* not a date"),
        ("accident_date", None, r"Row 3: accident date \(blank\)"),
        ("payment", None, "Row 3: payment is blank"),
        ("payment", "lots", "Row 3: payment is 'lots'"),
        ("payment", np.inf, "Row 3: payment is 'inf'"),
        ("claim_id", " ", "Row 3: claim_id is blank"),
        (
            "claim_id",
            "a",
            "Row 3: claim a has the accident date 2022-02-01, but 2020-03-01 in row 0",
        ),
    ],
)
def test_a_bad_cell_is_named(column, value, message):
    table = frame().astype(object)
    table.loc[3, column] = value
    with pytest.raises(cl.DataError, match=message):
        cl.ClaimRecords.from_frame(table)


@pytest.mark.parametrize(
    ("dates", "day_first", "last"),
    [
        (["2020-06-01"] * 3 + ["06/07/2022"], True, "2022-07-06"),
        (["2020-06-01"] * 3 + ["06/07/2022"], False, "2022-06-07"),
        (["13/06/2020"] * 3 + ["06/07/2022"], None, "2022-07-06"),
        (["06/13/2020"] * 3 + ["06/07/2022"], None, "2022-06-07"),
        (["1 Jun 2020"] * 3 + ["July 6, 2022"], None, "2022-07-06"),
        ([20200601] * 3 + [20220706], None, "2022-07-06"),
        (pd.to_datetime(["2022-07-06 23:30"] * 4).tz_localize("-05:00"), None, "2022-07-06"),
    ],
)
def test_ways_of_writing_a_date(dates, day_first, last):
    read = cl.ClaimRecords.from_frame(frame(transaction_date=dates), day_first=day_first)
    assert read.valuation_date == pd.Timestamp(last)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: records(transaction_date=["13/06/2022", "06/13/2022"] * 2), "the same way"),
        (lambda: records().at("2021-12-31").at("2022-12-31"), "were cut at 2021-12-31"),
        (lambda: records().at("2019-12-31"), "No claim was reported"),
        (lambda: records().at("01/02/2021"), "two ways"),
        (lambda: records().at("2022-12-31").triangle("incurred"), "no case_estimate column"),
        (lambda: records().triangle(period="week"), "not a period"),
        (lambda: records(closed=[0, 1, "perhaps", 0]), "Row 2: closed is 'perhaps'"),
        (lambda: cl.ClaimRecords.from_frame(frame().drop(columns="payment")), "No column is the"),
        (lambda: cl.ClaimRecords.from_frame(frame()[:0]), "no rows"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(cl.DataError, match=message):
        call()


def test_cohort_triangles_and_only_against_sums_of_the_rows():
    records = cl.ClaimRecords.from_frame(books.book(1, claims=300)).at(books.VALUATION)
    claims, cohorts = records.claims, records.cohort_triangles()
    delay = claims.report_date.dt.year - claims.accident_date.dt.year
    assert [cohort.latest.sum() for cohort in cohorts] == [
        claims.incurred[delay == d].sum() for d in range(6)
    ]
    whole = records.triangle("incurred").values
    np.testing.assert_allclose(sum(cohort.values for cohort in cohorts), whole)
    assert records.only((delay == 1).iloc[::-1]).claims.equals(claims[delay == 1])
    for chosen, message in [(delay > 9, "No claim meets"), (delay, "True or False")]:
        with pytest.raises(cl.DataError, match=message):
            records.only(chosen)


@pytest.mark.parametrize("model", ["neuhaus", "larsen"])
@pytest.mark.parametrize(
    ("basis", "message"), [("incurred", "no case estimates"), ("Paid", "Choose 'incurred' or")]
)
def test_both_models_refuse_a_basis_that_the_records_cannot_give(model, basis, message):
    with pytest.raises(cl.DataError, match=message):
        getattr(cl, model)(records().at("2022-12-31"), basis=basis)
