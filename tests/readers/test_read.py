"""Triangles as people paste and save them give the same result as a clean file."""

import datetime
import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import chainladder_csv, raa, triangles

import course_lib as cl

ROWS = [[1000, 1500, 1750], [1100, 1680, None], [1250, None, None]]
CLEAN = "origin,0,1,2\n2020,1000,1500,1750\n2021,1100,1680,\n2022,1250,,\n"
BODY = CLEAN.partition("\n")[2]
LONG = "2020,12,1000\n2020,24,1500\n2020,36,1750\n2021,12,1100\n2021,24,1680\n2022,12,1250\n"


def read(source, **options):
    return cl.read_triangle(source, cumulative=True, **options)


def reserve(source, cumulative=True, **options):
    return cl.chain_ladder(cl.read_triangle(source, cumulative=cumulative, **options)).total_reserve


def assert_clean(triangle):
    np.testing.assert_array_equal(triangle.values, np.array(ROWS, dtype=float))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_columns_are_ordered_by_age():
    text = "origin,12,3,6,9\n2020,40,10,20,30\n2021,,5,10,15"
    assert read(text).cumulative.loc[2020].tolist() == [10, 20, 30, 40]
    assert reserve(text) == pytest.approx(5)


@pytest.mark.parametrize("header", ["", "origin,age in months,cumulative\n", "a,b,c\n"])
def test_ages_in_months_in_long_rows(header):
    assert reserve(header + "2020,12,100\n2020,24,150\n2021,12,80") == 40


def test_a_trailing_zero_proves_a_thousands_mark_only_beside_an_amount_with_no_mark():
    with pytest.raises(cl.DataError, match=r"1\.230 could be 1230 or 1\.23"):
        read("2020;1.230;2.345\n2021;1.456")


@pytest.mark.parametrize(
    "text",
    [
        "10,20,30,40,50,60\n20,40",
        "10,20,30,40,50,60 / 20,40",
        "2020,10,20,30,40,50,60\n2021,20,40",
        "AY,3,6,9,12,15,18\n2020,10,20,30,40,50,60\n2021,20,40",
        "AY,0.25,0.5,0.75,1,1.25,1.5\n2020,10,20,30,40,50,60\n2021,20,40",
        "AY,Q1,Q2,Q3,Q4,Q5,Q6\n1,10,20,30,40,50,60\n2,20,40",
        "AY,2020Q1,2020Q2,2020Q3,2020Q4,2021Q1,2021Q2\n2020,10,20,30,40,50,60\n2021,,,,,20,40",
    ],
)
def test_yearly_origins_with_quarterly_development(text):
    result = cl.chain_ladder(read(text))
    assert result.cash_flows.tolist() == pytest.approx([20, 20, 20, 20])
    assert result.cash_flows.index.name == "calendar quarter"


def test_cumulative_or_incremental_is_never_guessed():
    assert reserve("100,150\n80", True) == 40
    assert reserve("100,150\n80", False) == 120
    with pytest.raises(TypeError):
        cl.read_triangle("100,150\n80")
    with pytest.raises(cl.DataError, match="cumulative=True"):
        cl.read_triangle("100,150\n80", cumulative="no")


SAME = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "Excel's sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "no header": BODY,
    "no labels": "0,1,2\n1000,1500,1750\n1100,1680\n1250",
    "numbers alone": "1000,1500,1750\n1100,1680\n1250",
    "numbers alone, under a title": "Paid claims,2022\n\n1000,1500,1750\n1100,1680\n1250",
    "numbers alone, with their totals": "1000,1500,1750\n1100,1680\n1250\n3350,3180,1750",
    "numbers alone, across a page": "Question 4\n1000 1500 1750\nPage 2\n1100 1680\n1250",
    "counted origins": "1,1000,1500,1750\n2,1100,1680\n3,1250",
    "counted origins and header": "i\\j,0,1,2\n0,1000,1500,1750\n1,1100,1680\n2,1250",
    "named origins": "A,1000,1500,1750\nB,1100,1680\nC,1250",
    "no corner": "12,24,36\n" + BODY,
    "empty corner": ",12,24,36\n" + BODY,
    "ages in words": "AY,12 months,24 months,36 months\n" + BODY,
    "ages in mixed units": "AY,12 months,2 years,3 years\n" + BODY,
    "ages as spans": "AY,0-12,12-24,24-36\n" + BODY,
    "ages with a prefix": "Jahr,dev_1,dev_2,dev_3\n" + BODY,
    "ages off the year end": "AY,15,27,39\n" + BODY,
    "no ages": "year,first,second,third\n" + BODY,
    "a closing ultimate": "AY,0,1,Ult\n" + BODY,
    "newest first": "AY,0,1,2\n2022,1250\n2021,1100,1680\n2020,1000,1500,1750",
    "newest first, no labels": "1250\n1100,1680\n1000,1500,1750",
    "titles": "Motor paid\nExported,2023-01-05\nRows,3\nYear,2022\n\n" + CLEAN,
    "two header rows": "Accident year,Development year\n,0,1,2\n" + BODY,
    "pandas": "development,0,1,2\norigin,,,\n" + BODY,
    "row numbers": ",AY,0,1,2\n0,2020,1000,1500,1750\n1,2021,1100,1680,\n2,2022,1250,,",
    "a line of business": "Line,AY,0,1,2\nCar,2020,1000,1500,1750\n,2021,1100,1680\n,2022,1250",
    "a margin": "Paid\n" + "".join(f",,{line}\n" for line in CLEAN.splitlines()),
    "blank rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "a repeated header": CLEAN.replace("2021", "origin,0,1,2\n2021"),
    "a total row": CLEAN + "Total,3350,3180,1750",
    "a total with no name": CLEAN + ",3350,3180,1750",
    "a total in Finnish": CLEAN + "Yhteensä,3350,3180,1750",
    "a total column": "AY,0,1,2,Total\n2020,1000,1500,1750,4250\n2021,1100,1680,,2780\n"
    "2022,1250,,,1250",
    "footnotes": CLEAN + "\nSource: annual report 2022\nPage,1",
    "link ratios below": CLEAN + "\nLink ratios\nAY,0-1,1-2\n2020,1.5,1.167\n2021,1.527",
    "spare columns": "AY,0,1,2,3,4\n" + BODY,
    "marks for the future": "AY,0,1,2\n2020,1000,1500,1750\n2021,1100,1680,NA\n2022,1250,-,n/a",
    "quoted thousands": 'AY,0,1,2\n2020,"1,000","1,500","1,750"\n2021,"1,100","1,680"\n'
    '2022,"1,250"',
    "pasted from Excel": "2020\t $1,000 \t $1,500 \t $1,750 \r\n2021\t $1,100 \t $1,680 \t\r\n"
    "2022\t $1,250 \t\t\r\n",
    "decimal commas": "AY;0;1;2\n2020;1.000,00 €;1.500,00 €;1.750,00 €\n"
    "2021;1.100;1.680\n2022;1250",
    "Swiss": "2020;CHF 1'000;CHF 1'500;CHF 1'750\n2021;1’100;1’680\n2022;1\u202f250",
    "Markdown": "```\n| AY | 0 | 1 | 2 |\n|:--|--:|--:|--:|\n| 2020 | 1,000 | 1,500 | 1,750 |\n"
    "| 2021 | 1,100 | 1,680 | |\n| 2022 | 1,250 | | |\n```",
    "typed lists": "1,000, 1,500, 1,750\n1,100, 1,680\n1,250",
    "PDF": "Table 2.1: Claims paid, 2020 to 2022\nDevelopment year\nAccident year 0 1 2\n"
    "2020 1,000 1,500 1,750\n2021 1,100 1,680\n2022 1,250\nTotal 3,350 3,180 1,750\nPage 3 of 9",
    "PDF, in thousands": "Paid (£000)\nAY Premium (£000) 0 1 2\n2020 2000 1000 1500 1750\n"
    "2021 2100 1100 1680\n2022 2200 1250",
    "PDF, numbers alone": "1,000 1,500 1,750\n1,100 1,680\n1,250",
    "PDF, labels with spaces": "12 months 24 months 36 months\nAY 2020 $ 1,000 $ 1,500 $ 1,750\n"
    "AY 2021 $ 1,100 $ 1,680\nAY 2022 $ 1,250",
    "PDF, counted": "Year Dev 1 Dev 2 Dev 3\nYear 1 1000 1500 1750\nYear 2 1100 1680\nYear 3 1250",
    "PDF, Hardy's": "Development Year, j\nAY, i 0 1 2\n0 1000 1500 1750\n1 1100 1680\n2 1250",
    "PDF, euros after": "2020 1000 € 1500 € 1750 €\n2021 1100 € 1680 €\n2022 1250 €",
    "PDF, spaces in thousands": "2020   1 000   1 500   1 750\n2021   1 100   1 680\n2022   1 250",
    "PDF, by calendar year": "AY 2020 2021 2022\n2020 1000 1500 1750\n2021 1100 1680\n2022 1250",
    "R": "      dev\norigin    1    2    3\n  2020 1000 1500 1750\n  2021 1100 1680   NA\n"
    "  2022 1250   NA   NA",
    "by calendar year": "AY,2020,2021,2022\n2020,1000,1500,1750\n2021,,1100,1680\n2022,,,1250",
    "by valuation date": "AY,31/12/2020,31/12/2021,31/12/2022\n2020,1000,1500,1750\n"
    "2021,0,1100,1680\n2022,-,-,1250",
    "transposed": "Age,2020,2021,2022\n12,1000,1100,1250\n24,1500,1680\n36,1750",
    "transposed, counted": ",AY 1,AY 2,AY 3\nDev 0,1000,1100,1250\nDev 1,1500,1680\nDev 2,1750",
    "an annual report": "Accident year,2020,2021,2022,Total\nAt end of year,1000,1100,1250\n"
    "One year later,1500,1680\nTwo years later,1750\nCurrent estimate,1750,1680,1250,4680",
    "transposed, no ages": "2020,2021,2022\n1000,1100,1250\n1500,1680\n1750",
    "Python lists": "[[1000, 1500, 1750], [1100, 1680], [1250]]",
    "long": "Paid claims\n\nAccidentYear,DevelopmentLag,Paid\n" + LONG + "Total,,8280",
    "long, with units": "origin,age,paid\nyear,months,USD\n" + LONG,
    "long, every column totalled": "Line,AY,Age,Paid\n"
    + "".join(f"Car,{row}\n" for row in LONG.split())
    + "Total,12124,120,8280",
    "long, Excel's day numbers": "origin,valuation,paid\n43831,44196,1000\n43831,44561,1500\n"
    "43831,44926,1750\n44197,44561,1100\n44197,44926,1680\n44562,44926,1250",
    "long, shuffled": "".join(sorted(LONG.splitlines(True), key=lambda row: row[-4:])),
    "long, spaced": "accident year age amount\n" + LONG.replace(",", " "),
    "long, future listed": "origin,dev,value\n" + LONG + "2021,36,\n2022,24,NA\n2022,36,",
    "long, development first": "".join(
        f"{b},{a},{c}\n" for a, b, c in (row.split(",") for row in LONG.split())
    ),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_reads_as_the_clean_file_does(text):
    triangle = read(text)
    assert_clean(triangle)
    assert (triangle.period, triangle.development) == ("year", "year")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, tmp_path):
    path = tmp_path / "Schäden (2).CSV"
    path.write_bytes(("Schäden\n" + CLEAN.replace("1250", "£1250")).encode(encoding))
    for source in (path, str(path), f'"{path}"', path.read_bytes(), io.BytesIO(path.read_bytes())):
        assert_clean(read(source))


def test_a_named_code_page_gives_the_labels():
    data = "год;0;1\nпервый;100;150\nвторой;80".encode("cp1251")
    assert read(data, encoding="cp1251").origins == ("первый", "второй")


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("AY 2020|AY 2021", (2020, 2021)),
        ("2020.0|2021*", (2020, 2021)),
        ("2011/12|2012/13", (2011, 2012)),
        ("2020-12-31|2021-12-31", (2020, 2021)),
        ("43831|44197", (2020, 2021)),
        ("2020Q4|2021 Q1", ("2020Q4", "2021Q1")),
        ("Q3-2023|Q4-2023", ("2023Q3", "2023Q4")),
        ("3Q23|4Q23", ("2023Q3", "2023Q4")),
        ("01/04/2020|01/07/2020", ("2020Q2", "2020Q3")),
        ("4/1/2020|7/1/2020", ("2020Q2", "2020Q3")),
        ("2020H2|2021H1", ("2020H2", "2021H1")),
        ("Dec-20|Jan-21", ("2020-12", "2021-01")),
        ("202012|202101", ("2020-12", "2021-01")),
        ("99|00", ("99", "00")),
        ("=SUM(A1)|<b>x</b>", ("=SUM(A1)", "<b>x</b>")),
        ("=1+1|2021", ("=1+1", "2021")),
    ],
)
def test_origin_labels(labels, expected):
    assert read("origin,0,1\n{},100,150\n{},80".format(*labels.split("|"))).origins == expected


def test_labels_give_the_period_without_a_file_too():
    triangle = cl.Triangle.from_cumulative([[1, 2], [1]], ["Q4-2023", "Q1-2024"])
    assert cl.chain_ladder(triangle).cash_flows.index.tolist() == ["2024Q2"]


def test_quarterly_columns_with_counted_origins():
    triangle = read("i,3,6,9\n0,1,2,3\n1,1,2\n2,1")
    assert (triangle.period, triangle.development) == ("quarter", "quarter")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("(1,234.50)", -1234.5),
        ("$(1,234)", -1234),
        ("-£12", -12),
        ("−12", -12),
        ("12-", -12),
        ("1.5E+03", 1500),
        ("12,34,567", 1234567),
        ("１２", 12),
        ("1 234,5 kr", 1234.5),
        ("0", 0),
    ],
)
def test_number_formats(cell, value):
    assert read(f"2020\t100\t{cell}\n2021\t80").values[0, 1] == value


def test_a_lone_mark_before_three_digits():
    text = "2020;1.234;2.345\n2021;1.456"
    with pytest.raises(cl.DataError, match=r"1\.234 could be 1234 or 1\.234.*`decimal`"):
        read(text)
    assert read(text, decimal=",").values[0, 0] == 1234
    assert read(text, decimal=".").values[0, 0] == 1.234
    assert read(text.replace(";", ",")).values[0, 0] == 1.234
    assert read(text + "\nFactor;1,900").values[0, 0] == 1234
    assert read("2020;950;1.500\n2021;800").values[0, 1] == 1500


REFUSED = {
    CLEAN.replace("1500", ""): "Origin 2020, development 1 is blank",
    CLEAN.replace("1100", "n/a"): "Origin 2021, development 0 is blank",
    CLEAN.replace("1680", ""): "Origin 2021, development 1 is blank",
    CLEAN.replace("1750", ""): "Origin 2020, development 2 is blank",
    CLEAN.replace("1250", ""): "Origin 2022, development 0 is blank",
    CLEAN.replace("1500", "-"): "development 1 is blank.*`dash_is_zero`",
    "1000,1500,1750\n1100\n": "Origin 1, development 1 is blank|development 2 lies in the future",
    "1000,,1750\n1100,1680\n1250": "Origin 0, development 1 is blank",
    "1000,1500,1750\n,1680\n1250": "Origin 1, development 0 is blank",
    "AY,0,1\nA,100,150\nB,,\n": "Origin B, development 0 is blank",
    "AY 0 1 2\n2020 1000 1750\n2021 1100 1680\n2022 1250": "Origin 2020, development 2 is blank",
    "AY,12,24,36\n" + BODY.replace("1500", ""): r'development 1 \(headed "24"\) is blank',
    LONG.replace("2020,24,1500\n", ""): r'Origin 2020, development 1 \(headed "24"\) is blank',
    "o,d,v\n" + LONG.replace("1750", ""): "Origin 2020, development 2 .* is blank",
    "origin,dev,v\n" + LONG.replace("2022,12", "2022,"): "Line 7.* no usable development",
    "origin,dev,v\n" + LONG + "2022,12,5": "Origin 2022, development 12 is on both line 7 and",
    "origin,dev,v\n" + LONG.replace("1750", "1,750"): "Line 4.*needs quotes",
    CLEAN.replace("1680", "#REF!"): "Origin 2021, development 1 is '#REF!'",
    CLEAN.replace("1250", "about 1250"): "Origin 2022, development 0 is 'about 1250'",
    CLEAN.replace("1680", "168²"): "not a number",
    CLEAN.replace("1680", "inf"): "not a number",
    CLEAN.replace("1750", "1,750"): "Line 2 has 750.*needs quotes",
    "1000,1500,1750\n1100,1680\nabout 1250": "Origin 2, development 0 is 'about 1250'",
    "2020 1 000 1 500\n2021 1 100": "000, which looks like the end of a larger number",
    CLEAN.replace("2022", "2023"): "Origin 2022 has no row",
    CLEAN.replace("2022", "2021"): "Origin 2021 appears twice",
    CLEAN.replace("2021", ""): "Line 3.*label",
    "AY,12,24,48\n" + BODY: "nothing for development 36",
    "AY,12,24,24\n" + BODY: "Development 24 appears twice",
    "AY,oops,1,2\n" + BODY: '"oops", which is not a development period',
    "Vuosi,12,24,48\n" + BODY: "turn `header` on",
    CLEAN + "\nIncurred\n" + CLEAN: "Line 8.*second table",
    "2020;1,5;2.5\n2021;1": r"2\.5 is written for a decimal point, and 1,5 for a decimal comma",
    "AY,Latest\n2020,170\n2021,80": "add a row such as: Factors",
    "AY,Valuation,Paid,Policies\n2020,2021,170,9\n2021,2021,80,9": "No column is headed by",
    " \n": "empty",
    "some\nwords": "no rows of amounts",
    "no such file.csv": "Cannot read no such file.csv",
    b"%PDF-1.7": "Copy the table",
    b"\xd0\xcf\x11\xe0": "Save it as plain xlsx",
    b"PK\x03\x04 cut short": "not a readable xlsx",
}


@pytest.mark.parametrize(("source", "message"), REFUSED.items(), ids=range(len(REFUSED)))
def test_what_cannot_be_read_is_named(source, message):
    with pytest.raises(cl.DataError, match=message):
        read(source)


def test_dashes_can_be_zeros():
    triangle = read("2020\t5\t $ -   \t7\n2021\t6\t-\n2022\t4", dash_is_zero=True)
    assert triangle.latest.tolist() == [7, 0, 4]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AY,0,1,2\n2020,1000,1500,1750\n2021,1100,1680,0\n2022,1250,0,0", "read as future"),
        (CLEAN.replace("2020", "Prior,7,8,9\n2020"), "not one origin"),
    ],
)
def test_a_choice_that_needs_checking_is_a_warning(text, message):
    with pytest.warns(cl.ReservingWarning, match=message):
        inputs = cl.read_inputs(text, cumulative=True)
    assert_clean(inputs.triangle)
    assert inputs.prior is None and message in repr(inputs)


def test_a_completed_square_is_pointed_out():
    with pytest.warns(cl.ReservingWarning, match="nothing is left to project"):
        assert reserve("100,150\n80,120") == 0


def test_the_wrong_kind_is_pointed_out():
    text = cl.load_triangle("hardy_2_1").incremental.to_csv()
    assert "Check that they are" in repr(cl.read_inputs(text, cumulative=True))
    assert "Check that they are" not in repr(cl.read_inputs(text, cumulative=False))


@pytest.mark.parametrize("text", ["10,12,15\n10,24,30\n11,12\n9", "0,1,2\n0,1\n0"])
def test_small_counts_are_not_taken_for_labels(text):
    assert read(text).latest.tolist() == [float(row.split(",")[-1]) for row in text.split()]


def test_options_overrule_the_shape():
    assert read("1,2,3\n4,5,6\n7,8\n9", header=False).shape == (4, 3)
    assert read("1,2,3\n4,5,6\n7,8\n9").shape == (3, 3)
    assert read("1,5,6\n2,7", labels=False).shape == (2, 3)
    assert read("1,5,6\n2,7").shape == (2, 2)
    assert_clean(read("1000,1100,1250\n1500,1680\n1750", layout="transposed"))
    assert read("1,2,3,4\n1,2", development="half-year").development == "half-year"


WITH_PREMIUMS = {
    "columns": "AY,Earned premium,0,1,2,ELR\n2020,2000,1000,1500,1750,85%\n"
    "2021,2100,1100,1680,,85%\n2022,2200,1250,,,85%\nFactor,,1.5,1.2",
    "rows": CLEAN + "Premium,2000,2100,2200\nLoss ratio (%),85\nAverage,,1.51,1.17\n"
    "Selected factors,,1.500,1.200",
    "a second table": CLEAN + "CDF,1.8,1.2,1\n\nYear,Premium,Loss ratio\n2022,2200,0.85\n"
    "2021,2100,0.85\n2020,2000,0.85",
    "spaced": "Accident year 0 1 2 Earned premium\n2020 1,000 1,500 1,750 2,000\n"
    "2021 1,100 1,680 2,100\n2022 1,250 2,200\nDevelopment factors 1.5 1.2\nLoss ratio 85%",
    "by origin": "AY;0;1;2;Prämie;Loss ratio;Factor to ultimate\n2022;1250;;;2200;0,85;1,800\n"
    "2021;1100;1680;;2100;0,85;1,200\n2020;1000;1500;1750;2000;0,85;1,000",
}


@pytest.mark.parametrize("text", WITH_PREMIUMS.values(), ids=WITH_PREMIUMS)
def test_premiums_and_factors_are_kept(text):
    inputs = cl.read_inputs(text, cumulative=True)
    assert_clean(inputs.triangle)
    assert inputs.premiums.to_dict() == {2020: 2000, 2021: 2100, 2022: 2200}
    assert inputs.loss_ratios.tolist() == pytest.approx([0.85] * 3)
    assert inputs.pattern.factors.tolist() == pytest.approx([1.5, 1.2])


def test_a_faulty_premium_row_is_reported_and_the_triangle_stands():
    inputs = cl.read_inputs(CLEAN + "Premium,2000,2100", cumulative=True)
    assert inputs.premiums is None and "has 2 values for 3 origins" in repr(inputs)


@pytest.mark.parametrize(
    "text",
    [
        "Factors: 1.5, 1.2\nLatest: 1750, 1680, 1250",
        "Factors: 1.5, 1.2\nLatest: 1,750, 1,680, 1,250",
        "Development factors 1.500 1.200\nAccident year 2022 2021 2020\n"
        "Paid to date 1,250 1,680 1,750",
        "AY,Paid to date\n2020,1750\n2021,1680\n2022,1250\n\nDev,0-1,1-2\nFactor,1.5,1.2",
        "CDF,Latest,AY\n1,1750,2020\n1.2,1680,2021\n1.8,1250,2022",
        "Latest,CDF\n1750,1\n1680,1.2\n1250,1.8",
        "factors,1.5,1.2\n2020,1750\n2021,1680\n2022,1250",
        "Development factors: 1.5 1.2\nAY 2020: 1,750\nAY 2021: 1,680\nAY 2022: 1,250",
        "j,f\n0,1.5\n1,1.2\nAY,Latest\n2020,1750\n2021,1680\n2022,1250",
        "AY,Age,Paid,CDF\n2022,12,1250,1.8\n2021,24,1680,1.2\n2020,36,1750,1\nTotal,,4680",
        "AY\tLatest\tAge-to-age factor\n2020\t1750\t\n2021\t1680\t1.2\n2022\t1250\t1.5",
        "AY,Latest,% developed\n2020,1750,100%\n2021,1680,83.33333333%\n2022,1250,55.55555556%",
    ],
)
def test_factors_and_latest_amounts_alone(text):
    inputs = cl.read_inputs(text, cumulative=True)
    assert inputs.latest_only
    result = cl.chain_ladder(inputs.triangle, inputs.pattern)
    assert result.reserve.tolist() == pytest.approx([0, 1680 * 0.2, 1250 * 0.8])
    with pytest.raises(cl.DataError, match="read_inputs"):
        read(text)


def test_more_or_fewer_factors_than_origins():
    def reserves(factors):
        inputs = cl.read_inputs(f"Factors,{factors}\nLatest,100,100,100", cumulative=True)
        return cl.chain_ladder(inputs.triangle, inputs.pattern).reserve.tolist()

    assert reserves("2") == pytest.approx([0, 0, 100])
    assert reserves("2,1.5,1.2,1.1") == pytest.approx([32, 98, 296])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("AY,Latest,LDF\n2020,170,1.1\n2021,80,1.5", "Factor to ultimate"),
        ("AY,Age,Latest\n2020,48,170\n2021,24,80\nFactors,1.5,1.2", "must fall by one year"),
        ("AY,Latest,CDF\n2020,170,\n2021,80,1.5", "development 1 is blank"),
        ("Factors,1.5,,1.1\nLatest,4,3,2,1", "development 1 is blank"),
        ("Factors,1.5\nAY,Latest\n2020,\n2021,80", "origin 2020 is blank"),
    ],
)
def test_unclear_factors_are_refused(text, message):
    with pytest.raises(cl.DataError, match=message):
        cl.read_inputs(text, cumulative=True)


def test_xlsx_with_a_cover_sheet_dates_and_exact_numbers():
    days = [datetime.date(year, 1, 1) for year in (2020, 2021)]
    rows = [["Paid"], [], [None, "AY", 12, 24], [None, days[0], 1.234, 2.5], [None, days[1], "2"]]
    triangle = read(workbook(Cover=[["Version", 3]], Paid=rows))
    assert triangle.latest.to_dict() == {2020: 2.5, 2021: 2} and triangle.values[0, 0] == 1.234


def test_xlsx_with_several_triangles_asks_for_the_sheet():
    data = workbook(Paid=ROWS, Incurred=[[5, 6], [7]])
    with pytest.raises(cl.DataError, match=r"Paid, Incurred.*`sheet`"):
        read(data)
    assert_clean(read(data, sheet="paid"))


def test_a_formula_with_no_saved_value_is_not_a_blank():
    with pytest.raises(cl.DataError, match="formula in B1 with no saved value"):
        read(workbook(Paid=[[100, "=A1*1.5"], [80]]))


def test_limits():
    with pytest.raises(cl.DataError, match="1,001 origins, and the limit is 1,000"):
        read("5,6\n" * 1000 + "5")
    with pytest.raises(cl.DataError, match="1,001 development periods"):
        read("5," * 1001 + "\n5")
    with pytest.raises(cl.DataError, match="5,000 rows, and the limit is 1,000"):
        read("5,6\n" * 5000)
    with pytest.raises(cl.DataError, match="50 MB"):
        read(b"1" * 50_000_001)
    with pytest.raises(cl.DataError, match="5,000,000 cells"):
        read("1,2\n" * 3_000_000)
    assert read("5,6\n" * 999 + "5").shape == (1000, 2)


@pytest.mark.parametrize(("word", "spaces"), [("", 9_000_000), ("Motor", 100_000)])
def test_long_runs_of_spaces_are_passed_over(word, spaces):
    assert_clean(read(f"{word}{' ' * spaces}{word}\n{CLEAN}"))


def test_a_windows_path_with_an_escape_in_it_is_explained():
    with pytest.raises(cl.DataError, match="forward slashes"):
        read("C:\temp\\paid.csv")


def test_a_workbook_is_measured_unpacked():
    data = io.BytesIO(workbook(Paid=ROWS))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        package.writestr("xl/media/scan.bmp", bytes(50_000_001))
    with pytest.raises(cl.DataError, match="50 MB unpacked"):
        read(data.getvalue())


def test_raa_long_and_wide():
    for text in (chainladder_csv("raa").to_csv(index=False), raa().cumulative.to_csv()):
        assert reserve(text) == pytest.approx(52_135.23, abs=0.005)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("quarterly", {"column": "paid"}),
        ("friedland_auto_freq_sev", {"column": "Reported Claims"}),
        ("berqsherm", {"column": "Paid", "where": {"LOB": "MedMal"}}),
        ("ia_sample", {}),
    ],
)
def test_long_samples_agree_with_the_chainladder_package(name, options):
    frame = chainladder_csv(name)
    triangle = read(frame.to_csv(index=False), **options)
    for key, value in options.get("where", {}).items():
        frame = frame[frame[key] == value]
    origin, date = (
        next(c for c in frame if w in c.lower())
        for w in (
            "origin" if "origin" in frame else "accident",
            "develop" if "friedland" not in name else "calendar",
        )
    )
    rows = frame.sort_values(date).groupby(origin)[options.get("column", "loss")].agg(list)
    assert [row[~np.isnan(row)].tolist() for row in triangle.values] == [
        pytest.approx(row) for row in rows
    ]


def test_a_long_table_with_choices_names_the_option():
    text = chainladder_csv("auto").to_csv(index=False)
    with pytest.raises(cl.DataError, match=r"incurred, paid.*`column`"):
        read(text)
    with pytest.raises(cl.DataError, match=r"`where`, as lob="):
        read(text, column="paid")


STYLES = [(",", "{:.0f}"), ("\t", "${:,.2f}"), (" ", "{:,.0f}"), (";", "{:_.2f}"), ("|", "{:.1f}")]


@given(triangles(-50, 10**7), st.sampled_from(STYLES), st.booleans(), st.booleans(), st.data())
def test_any_triangle_comes_back_and_any_blank_is_caught(triangle, style, header, long, data):
    delimiter, form = style

    def written(values):
        def cell(value):
            text = "" if np.isnan(value) else form.format(value)
            return text.replace(".", ",").replace("_", ".") if "_" in form else text

        ages = [str(12 * (j + 1)) for j in range(triangle.shape[1])]
        rows = [[str(2001 + i), *map(cell, row)] for i, row in enumerate(values)]
        if long:
            cells = np.argwhere(triangle.observed)
            rows = [
                ["origin", "age", "paid"],
                *([rows[i][0], ages[j], rows[i][j + 1]] for i, j in cells),
            ]
        return "\n".join(map(delimiter.join, [["AY", *ages]] * (header and not long) + rows))

    np.testing.assert_array_equal(read(written(triangle.values)).values, triangle.values)
    if header or long:
        holed = triangle.values.copy()
        cells = np.argwhere(triangle.observed).tolist()[1:]  # The first is a missing diagonal.
        holed[tuple(data.draw(st.sampled_from(cells)))] = np.nan
        with pytest.raises(cl.DataError):
            read(written(holed))


@given(
    st.lists(
        st.lists(
            st.sampled_from(
                [
                    "",
                    "1",
                    "2",
                    "12",
                    "2020",
                    "2021",
                    "AY",
                    "dev",
                    "Factor",
                    "Latest",
                    "Premium",
                    "1,5",
                    "-",
                    "x",
                    "Ult",
                    "Q1 2020",
                ]
            ),
            max_size=5,
        ),
        max_size=6,
    ),
    st.sampled_from(";\t "),
)
def test_any_table_is_read_or_refused_with_a_message(rows, delimiter):
    try:
        with warnings.catch_warnings(action="ignore", category=cl.ReservingWarning):
            inputs = cl.read_inputs("\n".join(map(delimiter.join, rows)) + "\n", cumulative=True)
    except cl.DataError as error:
        assert str(error).endswith((".", "1.1", "150", "Premium"))
    else:
        assert np.isfinite(inputs.triangle.latest).all()


def test_spaced_rows_under_dates_are_refused_when_their_labels_are_called_amounts():
    text = (
        "Origin  1/11/2010  4/11/2010  7/11/2010\n"
        "1/11/2010  100  150  165\n4/11/2010    110  176\n7/11/2010      120"
    )
    with pytest.raises(cl.DataError, match="a column with no heading"):
        cl.read_inputs(text, cumulative=True, layout="wide", labels=False)
