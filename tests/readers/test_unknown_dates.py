"""Valuation dates in a form that the reader does not know are refused, and never read as ages."""

import pytest

import course_lib as cl

CLEAN = [[100, 150, 165], [110, 176], [120]]
FORMS = [
    *("31 Dez 20{}", "31. Dezember 20{}", "31 déc. 20{}", "31 de diciembre de 20{}", "31 mei 20{}"),
    *("Dez 20{}", "dic-{}", "31-Dez-{}", "Stand 31.12.{}", "YE{}", "20{} YE"),
]
REFUSAL = "seems to be a valuation date.*such as 2020-12-31"


def read(text, cumulative=True, **options):
    triangle = cl.read_triangle(text.replace(" / ", "\n"), cumulative=cumulative, **options)
    values = triangle.cumulative if cumulative else triangle.incremental
    return [row.dropna().tolist() for _, row in values.iterrows()]


def by_valuation(form, transposed=False, order=1, blank=""):
    grid = [["", *(form.format(year) for year in (20, 21, 22))]]
    grid += [[2020 + i, *[blank] * i, *row] for i, row in enumerate(CLEAN)]
    grid = [[row[0], *row[1:][::order]] for row in grid]
    rows = zip(*grid, strict=True) if transposed else grid
    return " / ".join(";".join(map(str, row)) for row in rows)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("cumulative", [True, False])
def test_unknown_dates_are_refused(form, transposed, order, cumulative):
    with pytest.raises(cl.DataError, match=REFUSAL):
        read(by_valuation(form, transposed, order), cumulative)


@pytest.mark.parametrize("form", ["20{}-12-31", "31 Dec 20{}", "20{}"])
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_the_advised_forms_are_read(form, transposed, order):
    assert read(by_valuation(form, transposed, order)) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "AY;31 Dez 2020;31 Dez 2021;31 Dez 2022 / 2020;100;150;165 / 2021;;110;176 / 2022;;;120",
        "AY;30 Sep 2020;31 Okt 2020 / 2020-09;100;150 / 2020-10;;110",
        "AY;YE99;YE00 / 1999;100;150 / 2000;;110",
        by_valuation("YE{}", blank=0),
        "AY;Valuation;Paid / 2020;YE20;100 / 2020;YE21;150 / 2021;YE21;110",
        "AY 31-Dez-22 31-Dez-21 31-Dez-20 / 2020 165 150 100 / 2021 176 110 / 2022 120",
        "AY YE21 YE22 / 2020 150 165 / 2021 110 176 / 2022 120",
    ],
)
def test_other_tables_by_unknown_dates_are_refused(text):
    with pytest.raises(cl.DataError, match=REFUSAL):
        read(text)


def test_unknown_dates_down_the_side_are_not_origins():
    with pytest.raises(cl.DataError, match="later rows have the more amounts"):
        read(";A;B;C / YE20;100;; / YE21;150;110; / YE22;165;176;120")


def test_unknown_words_are_not_reordered_into_falling_amounts():
    with pytest.raises(cl.DataError, match="Head the columns with ages"):
        read("AY;Okt;Nov;Dez / Okt;100;150;165 / Nov;;110;176 / Dez;;;120")


def test_unknown_words_are_reordered_with_a_caution():
    text = "AY;vier;drei;zwei;eins\n2020;170;165;150;100\n2021;;190;176;110\n2022;;;185;120"
    inputs = cl.read_inputs(text, cumulative=True)
    assert inputs.triangle.values[0].tolist() == [100, 150, 165, 170]
    assert "longest column is read as the first age" in inputs.cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        "AY;12;24;36 / 31 Dez 2020;100;150;165 / 31 Dez 2021;110;176 / 31 Dez 2022;120",
        "Age;31 Dez 2020;31 Dez 2021;31 Dez 2022 / 12;100;110;120 / 24;150;176 / 36;165",
        "AY;YE1;YE2;YE3 / 2020;100;150;165 / 2021;110;176 / 2022;120",
        "AY YE20 YE21 YE22 / 2020 100 150 165 / 2021 110 176 / 2022 120",
    ],
)
def test_origins_and_ages_that_look_like_dates_are_read(text):
    assert read(text) == CLEAN


@pytest.mark.parametrize("form", ["{}", "Dev {:02}"])
def test_ages_of_two_digits_are_not_years(form):
    rows = [[0] * (23 - i) + [5] for i in range(24)]
    lines = [["AY", *map(form.format, range(1, 25))], *([2000 + i, *r] for i, r in enumerate(rows))]
    assert read(" / ".join(";".join(map(str, line)) for line in lines), cumulative=False) == rows
