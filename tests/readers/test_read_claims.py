"""Claim files as people save them."""

import io

import pandas as pd
import pytest

import course_lib as cl

HEAD = "claim_id,accident_date,report_date,transaction_date,payment,case_estimate,region\n"
PLAIN = HEAD + (
    "1,2020-03-09,2020-06-20,2020-06-20,0,2911.5,Zürich\n"
    "1,2020-03-09,2020-06-20,2021-06-14,1361.25,1550,Zürich\n"
    "2,2021-01-05,2022-02-03,2022-12-31,-15.75,0,NA\n"
)
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")


def markdown():
    head, *rows = (f"| {line.replace(',', ' | ')} |" for line in PLAIN.splitlines())
    return "\n".join([head, "|:--" * 7 + "|", *rows])


def workbook():
    file = io.BytesIO()
    table = pd.read_csv(io.StringIO(PLAIN), keep_default_na=False, parse_dates=[1, 2, 3])
    table.to_excel(file, index=False, startrow=2)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\n", "\r").encode(),
        EUROPEAN.encode(),
        EUROPEAN.replace("1361,25", "1.361,25 €").encode(),
        PLAIN.replace("1361.25", '"$1,361.25"').replace("-15.75", "(15.75)").encode(),
        ("Claims at 2022\n\n" + PLAIN.replace("\n2,", "\n\n,,,,,,\n2,") + "\n").encode(),
        PLAIN.replace(",", " , ").encode(),
        PLAIN.replace(",", " | ").encode(),
        PLAIN.replace("\n", ",\n").encode(),
        markdown().encode(),
        workbook(),
    ],
    ids=range(12),
)
def test_every_form_gives_the_same_records(content, tmp_path):
    (path := tmp_path / "claims").write_bytes(content)
    read = cl.read_claims(path)
    assert read.transactions.payment.tolist() == [0, 1361.25, -15.75]
    assert read.claims.case_estimate.to_dict() == {1: 1550, 2: 0}
    assert read.claims.region.tolist() == ["Zürich", "NA"]
    assert read.valuation_date == pd.Timestamp("2022-12-31")


def test_the_layout_of_neuhaus():
    read = cl.read_claims(
        "Claim number;Accident date;Reporting date;Valuation date;Accumulated payments until the "
        "valuation date;Outstanding case estimate on the valuation date\n"
        "7;01.02.1988;03.04.1989;31.12.1989;10;50\n"
        "7;01.02.1988;03.04.1989;31.12.1990;40;30\n"
    )
    assert read.claims.accident_date[7] == pd.Timestamp("1988-02-01")
    assert read.triangle("incurred").cumulative.loc[1988].tolist() == [0, 60, 70]


def test_padded_ids_stay_apart():
    assert cl.read_claims(PLAIN.replace("\n2,", "\n01,")).claims.index.tolist() == ["1", "01"]


def test_other_headings_can_be_named():
    text = PLAIN.replace("claim_id", "Schaden").replace("payment", "Zahlung")
    read = cl.read_claims(text, columns={"claim_id": "Schaden", "payment": "Zahlung"})
    assert read.claims.paid.tolist() == [1361.25, -15.75]


@pytest.mark.parametrize(
    ("heading", "paid"), [("Paid (cumulative)", 30), ("Paid (to date)", 30), ("Paid (EUR)", 40)]
)
def test_brackets_can_say_that_payments_are_to_date(heading, paid):
    text = PLAIN.replace("payment", heading).replace(",0,2911", ",10,2911").replace("1361.25", "30")
    assert cl.read_claims(text).claims.paid[1] == paid
    assert cl.read_claims(text, cumulative=False).claims.paid[1] == 40


@pytest.mark.parametrize("heading", ["Reserve", "Incurred", "Change in case estimate"])
def test_a_column_that_may_be_the_case_estimate_is_pointed_out(heading):
    text = PLAIN.replace("case_estimate", heading)
    with pytest.warns(cl.ReservingWarning, match=f"{heading}' is kept as a covariate"):
        cl.read_claims(text)
    assert cl.read_claims(text, columns={"case_estimate": heading}).claims.case_estimate[1] == 1550


def test_an_amount_that_could_be_read_two_ways_needs_the_mark():
    text = HEAD.replace(",", ";") + "1;2020-03-09;2020-06-20;2020-06-20;1.234;0;x\n"
    with pytest.raises(cl.DataError, match="set `decimal`"):
        cl.read_claims(text)
    assert cl.read_claims(text, decimal=",").claims.paid[1] == 1234


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n" + PLAIN.replace("\n2,2021", "\n\n2,2023"), "Line 6: the report date"),
        (PLAIN.replace("1361.25", "1,361.25"), "Line 3 has more cells"),
        (PLAIN.replace("1361.25", "n/a"), "Line 3: payment is 'n/a'"),
        (PLAIN.replace("\n2,", "\n,"), "Line 4: claim_id is blank"),
        (PLAIN + "Total,,,,1345.5,,\n", "Line 5: .* row of totals"),
        (PLAIN.replace("region", "payment"), "appears twice"),
        (PLAIN.replace("case_estimate", "Case estimate (change)"), "holds changes"),
        (PLAIN.replace(",", "   "), "set apart by spaces"),
        (HEAD, "no rows"),
        ("a,b\n1,2\n", "No column is the claim_id"),
        ("missing.csv", "Cannot read"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(cl.DataError, match=message):
        cl.read_claims(text)


def test_a_frame_reads_bracketed_headings_as_a_file_does():
    frame = cl.read_claims(PLAIN).transactions
    to_date = frame.assign(payment=30).rename(columns={"payment": "Paid (to date)"})
    assert cl.ClaimRecords.from_frame(to_date).claims.paid[1] == 30
    with pytest.raises(cl.DataError, match="holds changes"):
        cl.ClaimRecords.from_frame(frame.rename(columns={"case_estimate": "Outstanding (change)"}))
