"""Checking a learner's table. The learner here works by plain arithmetic, and rounds on the way."""

import math
import random
from decimal import ROUND_HALF_UP, Decimal

import pandas as pd
import pytest

import course_lib as cl
from course_lib.readers.own_table import read_own_table

YEARS = [2021, 2022, 2023]
PAID = cl.Triangle.from_cumulative([[1000, 2000, 2200], [800, 1700], [900]], YEARS)
PREMIUMS = [3000, 3100, 3300]
BF = cl.bornhuetter_ferguson(PAID, premiums=PREMIUMS, loss_ratio=0.75).exhibit
CAPE_COD = cl.cape_cod(PAID, PREMIUMS).exhibit
RESERVE, ULTIMATE = [0, 211, 1380], [2200, 1911, 2280]

METHODS = ("BF", "Cape Cod", "Benktander")
HEADINGS = {
    "latest": ["Paid", "Paid to date", "Latest", "Paid claims"],
    "to_ultimate": ["CDF", "Factor to ultimate", "Paid CDF"],
    "developed": ["% paid", "1/CDF", "β"],
    "to_come": ["% unpaid", "1 - 1/CDF", "Unpaid (%)"],
    "premium": ["Premium", "Earned premium"],
    "used_up": ["Used-up premium"],
    "loss_ratio": ["ELR", "Expected loss ratio"],
    "prior": ["Expected claims", "A priori", "Prior ultimate"],
    "bf_reserve": ["BF reserve"],
    "bf_ultimate": ["BF ultimate"],
    "reserve": ["Reserve", "IBNR", "{} reserve"],
    "ultimate": ["Ultimate", "{} ultimate", "Ultimate claims"],
}
SHAPES = ("whole", "some columns", "reserve only", "thousands", "reported too", "chain ladder too")


def rounded(value, decimals):
    return Decimal(f"{value:.12g}").quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)


class Learner:
    """A random question, and a learner's habits in answering it."""

    def __init__(self, seed, method, shape):
        self.random = draw = random.Random(f"{seed} {method} {shape}")
        self.method, self.shape, self.unit = method, shape, 1000 if shape == "thousands" else 1
        self.n = n = draw.randint(3, 8)
        size = draw.choice([2_000, 30_000, 700_000]) * self.unit
        self.rows = []
        for i in range(n):
            row = [round(size * draw.uniform(0.7, 1.3))]
            for j in range(n - i - 1):
                row.append(round(row[-1] * (1 + draw.uniform(0.7, 1.3) * 0.55**j)))
            self.rows.append(row)
        self.premiums = [round(self.rows[0][-1] * draw.uniform(1.1, 1.7)) for _ in range(n)]
        self.ratio, self.tail = draw.choice([0.65, 0.7, 0.825]), draw.choice([1, 1, 1.05])
        self.places, self.rounds = draw.choice([3, 4]), draw.random() < 0.7
        self.origins = list(range(2024 - n, 2024))
        triangle = cl.Triangle.from_cumulative(self.rows, self.origins)
        if method == "Cape Cod":
            result = cl.cape_cod(triangle, self.premiums, tail=self.tail)
        else:
            function = cl.bornhuetter_ferguson if method == "BF" else cl.benktander
            result = function(
                triangle, premiums=self.premiums, loss_ratio=self.ratio, tail=self.tail
            )
        self.exhibit = result.exhibit
        self.shown = list(self.work({}))
        if shape == "some columns":
            self.shown = [name for name in self.shown if name == "reserve" or draw.random() < 0.6]
        elif shape == "reserve only":
            self.shown = ["reserve"]

    def work(self, errors):
        """The columns as shown. `errors` gives a column's row, and the factor that spoils it."""
        table, rows = {}, self.rows

        def put(name, values, decimals=0):
            row, factor = errors.get(name, (None, 1))
            everywhere = name == "loss_ratio"
            values = [v * factor if i == row or everywhere else v for i, v in enumerate(values)]
            table[name] = [rounded(v, decimals) for v in values]
            return [*map(float, table[name])] if self.rounds else values

        def times(one, other):
            return [a * b for a, b in zip(one, other, strict=True)]

        def plus(one, other):
            return [a + b for a, b in zip(one, other, strict=True)]

        factors = [
            sum(row[j + 1] for row in rows[: -j - 1]) / sum(row[j] for row in rows[: -j - 1])
            for j in range(self.n - 1)
        ]
        factors = [float(rounded(f, self.places)) if self.rounds else f for f in factors]
        latest = put("latest", [row[-1] / self.unit for row in rows])
        products = [self.tail * math.prod(factors[len(row) - 1 :]) for row in rows]
        developed = put("developed", [1 / f for f in put("to_ultimate", products, self.places)], 3)
        to_come = put("to_come", [1 - share for share in developed], 3)
        premium = put("premium", [p / self.unit for p in self.premiums])
        ratio = self.ratio
        if self.method == "Cape Cod":
            ratio = sum(latest) / sum(put("used_up", times(premium, developed)))
        expected = put("prior", times(premium, put("loss_ratio", [ratio] * self.n, 3)))
        if self.method == "Benktander":
            expected = put("bf_ultimate", plus(latest, put("bf_reserve", times(to_come, expected))))
        put("ultimate", plus(latest, put("reserve", times(to_come, expected))))
        return table

    def error(self, is_second):
        """2% or more, in a cell that rounding alone cannot move by so much."""
        rows = [i for i, share in enumerate(self.work({})["to_come"]) if share > 0.2]
        factors = [0.94, 1.2] if is_second else [0.98, 1.02, 1.1, 0.7]
        return self.random.choice(rows), self.random.choice(factors)

    def cancel(self, errors, name):
        """Whether a second error happens to bring its cell back to the right figure."""
        spoilt, right = (self.work(e)[name][errors[name][0]] for e in (errors, {}))
        return math.isclose(spoilt, right, rel_tol=0.005)

    def paste(self, errors):
        table, draw = self.work(errors), self.random
        columns = [["AY", *map(str, self.origins), "Total"]]

        def add(heading, cells, kind="amount"):
            texts = [f"{c:.1%}" if kind == "share" else f"{c:,}" for c in cells]
            column = [heading, *texts, f"{sum(cells):,}" if kind == "amount" else ""]
            columns.append(column)

        for name in self.shown:
            heading = draw.choice(HEADINGS[name]).format(self.method)
            add(heading, table[name], self.exhibit.columns[name].kind)
        true = self.work({})
        ladder = [round(c * f) for c, f in zip(true["latest"], true["to_ultimate"], strict=True)]
        if self.shape == "reported too":
            reported = [round((c + 2 * u) / 3) for c, u in zip(true["latest"], ladder, strict=True)]
            add("Reported", reported)
            add(
                "Reported CDF",
                [rounded(u / c, 3) for u, c in zip(ladder, reported, strict=True)],
                "",
            )
            columns.insert(1, columns.pop(-2))
        if self.shape == "chain ladder too":
            add(draw.choice(["CL ultimate", "Ultimate (chain ladder)"]), ladder)
            reserves = [u - c for u, c in zip(ladder, true["latest"], strict=True)]
            add(draw.choice(["Chain ladder reserve", "IBNR, CL"]), reserves)
        between, form = draw.choice([("\t", "{}"), (";", "{}"), (" | ", "{}"), ("  ", "{:>24}")])
        if between == ";":  # Between semicolons, 1,380 could have a decimal comma.
            columns = [[column[0], *(c.replace(",", "") for c in column[1:])] for column in columns]
        return "\n".join(between.join(map(form.format, row)) for row in zip(*columns, strict=True))

    def check(self, errors):
        return cl.diagnose(self.exhibit, self.paste(errors))


def misjudged(seeds, method, shape):
    """Each learner hands in a right table, one with an error carried on, and one with two."""
    for seed in seeds:
        learner = Learner(seed, method, shape)
        for count in range(min(3, len(learner.shown) + 1)):
            names = sorted(learner.random.sample(learner.shown, count), key=learner.shown.index)
            errors = {name: learner.error(name != names[0]) for name in names}
            if count == 2 and learner.cancel(errors, names[1]):
                continue
            found = learner.check(errors)
            due = (not names, next(iter(names), None), count < 2)
            if (found.accepted, found.column, found.follows) != due:
                yield seed, names, found.message


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", METHODS)
def test_tables_worked_by_hand(method, shape):
    assert not [*misjudged(range(2), method, shape)]


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", METHODS)
def test_many_tables_worked_by_hand(method, shape):
    assert not [*misjudged(range(2, 62), method, shape)]


def pasted(text, exhibit=BF):
    return cl.diagnose(exhibit, read_own_table(text, exhibit.origins))


def test_an_error_is_counted_once():
    found = cl.diagnose(
        BF, {"CDF": [1, 1.1, 2.5], "Reserve": [0, 211, 1485], "Ultimate": [2200, 1911, 2385]}
    )
    assert (found.accepted, found.column, found.follows) == (False, "to_ultimate", True)
    assert found.message == (
        "The first column that is off is “CDF”. For origin 2023 you have 2.5, and it should be "
        "2.261. The rest follows from it, so that is your only error."
    )


def test_a_second_error_is_named():
    found = cl.diagnose(BF, {"CDF": [1, 1.1, 2.5], "Reserve": [0, 250, 1485]})
    assert not found.follows
    assert "another error in “Reserve” for 2022." in found.message


def test_two_faults_that_may_come_from_one_unseen_column_are_not_called_two_errors():
    found = cl.diagnose(
        CAPE_COD, {"% unpaid": [0, 0.091, 0.6], "Used-up premium": [3000, 2818, 1320]}
    )
    assert found.column == "to_come"
    assert "may be the same error" in found.message


@pytest.mark.parametrize("method", [cl.bornhuetter_ferguson, cl.benktander, cl.cape_cod])
@pytest.mark.parametrize("amounts_only", [False, True])
def test_every_slip_is_named_and_the_rest_follows(method, amounts_only):
    exhibit = method(PAID, PREMIUMS).exhibit
    for mistake in exhibit.mistakes():
        shown = [c for c in mistake.columns.values() if c.kind == "amount" or not amounts_only]
        found = cl.diagnose(exhibit, {c.heading: c.values.round(4) for c in shown})
        assert (found.verdict, found.follows) == ("slip", True)
        assert any(
            all(named.columns[c.name].values == pytest.approx(c.values) for c in shown)
            for named in exhibit.mistakes()
            if named.name == found.slip
        )


@pytest.mark.parametrize(
    "table",
    [
        {"Reserve": RESERVE},
        {"Reserve": [0, 211.4, 1380]},
        {"Reserve": {2023: 1380}},
        {"Reserve": [None, 211, 1380]},
        {"Reserve": RESERVE[::-1], "Ultimate": ULTIMATE[::-1]},
        {"Reserve": RESERVE, "ELR": 75},
        {"Reserve": RESERVE, "Total reserve": 1591},
        {"Total IBNR": 1592},
        {"Reserve": [0, 0.211, 1.38]},
        {"Premium (000s)": [3, 3.1, 3.3], "Reserve": RESERVE},
        {"% unpaid": [0, 9.1, 55.8]},
        {"Unpaid": [0, 0.091, 0.558], "IBNR": RESERVE},
        {"Age": [36, 24, 12], "IBNR (5) = (3) x (4)": RESERVE},
        {"What is left": RESERVE},
        {"Expected": [2250, 2325, 2475], "Expected ultimate": ULTIMATE},
        {"Ultimate": [2200, 1870, 2035], "Ultimate (column 2)": ULTIMATE},
        {"Reserve (CL)": [0, 170, 1135], "BF ultimate": ULTIMATE},
        pd.DataFrame({"AY": YEARS[::-1], "Reserve": RESERVE[::-1]}),
        pd.DataFrame({"Reserve": RESERVE}),
        {
            "Paid": [2200, 1700, 900],
            "Reported": [2200, 1800, 1500],
            "Reported CDF": [1, 1.04, 1.36],
            "IBNR": RESERVE,
        },
        BF.to_frame(),
    ],
)
def test_right_tables(table):
    assert cl.diagnose(BF, table).accepted


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ({"Reserve": [0, 211, 1408]}, "reserve"),
        ({"Reserve": [5, 211, 1380]}, "reserve"),
        ({"Reserve": [0, -211, -1380]}, "reserve"),
        ({"IBNR": ULTIMATE}, "reserve"),
        ({"Reserve": dict(zip(YEARS, RESERVE[::-1], strict=True))}, "reserve"),
        ({"Paid": [2200, 1700, 900], "Reserve": [0, 0.211, 1.38]}, "reserve"),
        ({"Reported": [2200, 1800, 1500], "Ultimate": [2200, 2011, 2880]}, "latest"),
        ({"CDF": [1, 1, 2]}, "to_ultimate"),
        ({"1 - 1/CDF": [1, 0.909, 0.442]}, "to_come"),
        ({"ELR": 0.8, "Reserve": [0, 225, 1472]}, "loss_ratio"),
        ({"Reserve": RESERVE, "Total reserve": 1691}, "reserve"),
        ({"Total reserve": 1691}, "reserve"),
        ({"Paid": [2200, 1700, 900], "My guess": [2250, 2325, 2600]}, "prior"),
    ],
)
def test_wrong_tables(table, column):
    found = cl.diagnose(BF, table)
    assert (found.accepted, found.column, found.follows) == (False, column, True)


@pytest.mark.parametrize(
    "table",
    [
        {"Paid": [2200, 1700, 900], "Answer": [0, 300, 1500]},
        {"Paid": [2200, 1700, 900], "Reserve": 1591},
        {"Reserve": RESERVE, "Answer": [2300, 2000, 2400]},
        {"Reported": [2250, 1800, 1500], "Ultimate": ULTIMATE},
        {"IBNR": [0, 111, 780], "Ultimate": ULTIMATE},
        {"Reported": [2200, 1800, 1500], "IBNR": RESERVE},
    ],
)
def test_a_table_that_cannot_be_judged_is_called_neither_right_nor_wrong(table):
    found = cl.diagnose(BF, table)
    assert (found.accepted, found.column) == (False, None)
    assert found.message.startswith("We cannot tell")


def test_a_total_that_is_added_wrongly_is_carried_into_the_loss_ratio():
    found = pasted(
        "AY;Used-up premium;Reserve\n2021;3000;0\n2022;2818;163\n2023;1459;1067\nTotal;8277;1230\n"
        "ELR = 58.0%",
        CAPE_COD,
    )
    assert (found.column, found.follows) == ("used_up", True)
    assert "Your total is 8,277, and its rows add to 7,277." in found.message


def test_each_origins_own_loss_ratio_is_not_cape_cods():
    found = cl.diagnose(CAPE_COD, {"Loss ratio": [0.733, 0.603, 0.617], "Reserve": [0, 186, 1214]})
    assert found.accepted
    assert "Not checked" in found.message


def test_what_was_assumed_or_left_out_is_said():
    assert "not checked, for origin 2022." in pasted("AY;IBNR\n2021;-\n2022;-\n2023;1380").message
    assert "newest first" in pasted("Reserve\n1380\n211\n0\nELR 75%").message
    message = cl.diagnose(BF, {"Reserve": [0, 0.211, 1.512]}).message
    assert "you have 1.512, and it should be 1.380" in message
    assert "read as thousands" in message


def test_amounts_rounded_to_the_nearest_thousand():
    large = BF.changed(latest=[2_200_123, 1_700_456, 900_789], premium=[3e6, 3.1e6, 3.3e6])
    assert cl.diagnose(large, {"Reserve": [0, 211_000, 1_380_000]}).accepted
    assert not cl.diagnose(large, {"Reserve": [0, 215_000, 1_380_000]}).accepted


def test_a_factor_of_zero_is_an_error_like_any_other():
    assert cl.diagnose(BF, {"CDF": [0, 1.1, 2.261], "Reserve": RESERVE}).column == "to_ultimate"


def test_a_learners_headings_stay_text():
    found = cl.diagnose(BF, {"Reserve (<b>x</b>)": [0, 211, 1500], "<script>": [7, 8, 9]})
    assert "<script>" not in found._repr_html_()
    assert "<b>x" not in found._repr_html_()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([0, 211, 1380], "as a DataFrame"),
        ({}, "None of your columns"),
        ({"Age": [36, 24, 12]}, "None of your columns"),
        ({"Reserve": [211, 1380]}, "2 figures for 3 origins"),
        ({"Reserve": {2030: 1}}, "a row '2030'"),
        ({"Reserve": pd.Series([1, 2], [2021, 2021])}, "a row twice"),
        ({"Reserve": [0, "many", 1]}, "of row 2022 is 'many'"),
        ({"Reserve": [0, math.inf, 1]}, "finite"),
        ({"Reserve": [0, 1e308, 1]}, "too large"),
        ({"Reserve": [[0], [1], [2]]}, "finite"),
    ],
)
def test_bad_input(table, message):
    with pytest.raises(cl.DataError, match=message):
        cl.diagnose(BF, table)


def test_a_lambda_that_is_rounded_after_each_multiplication_is_right():
    one = cl.Triangle.from_cumulative([[100]])
    for seed in range(30):
        f = [1 + random.Random(f"{seed} {j}").uniform(0.5, 1) * 0.7**j for j in range(8)]
        product = 1.0
        for factor in reversed(f):
            product = float(rounded(product * float(rounded(factor, 3)), 3))
        result = cl.bornhuetter_ferguson(one, 900, factors=cl.Pattern.from_factors(f))
        assert cl.diagnose(result, {"CDF": [product]}).accepted
        assert not cl.diagnose(result, {"CDF": [round(1.01 * product, 3)]}).accepted


def test_a_table_needs_an_exhibit_and_is_checked_whole():
    with pytest.raises(cl.DataError, match="no exhibit"):
        cl.diagnose(cl.chain_ladder(PAID), {"Reserve": RESERVE})
    with pytest.raises(cl.DataError, match="checked whole"):
        cl.diagnose(BF, {"Reserve": RESERVE}, origin=2023)


def test_the_share_paid_for_the_share_to_come_is_named_as_for_one_figure():
    beta = 1 / (3700 / 1800 * 1.1)
    wrong = round(beta * 0.75 * 3300)
    assert cl.diagnose(BF, f"AY,Prior,Reserve\n2023,2475,{wrong}").slip == "β for 1 − β"
    found = cl.diagnose(BF, f"AY,Prior,Unpaid,Reserve\n2023,2475,{beta:.4f},{wrong}")
    assert (found.column, found.slip, found.follows) == ("to_come", "β for 1 − β", True)


def test_ultimates_given_as_reserves_are_pointed_out():
    assert "those of our (8) Ultimate" in cl.diagnose(BF, {"Reserve": ULTIMATE}).message


def test_a_table_without_its_answer_is_told_so():
    assert "no figures for (7) Reserve" in cl.diagnose(BF, "AY,Paid,Reserve\n2023,900,?").message
    found = cl.diagnose(BF, {"Ultimate": ULTIMATE, "Reserve": 9999})
    assert not found.accepted and "Total Reserve" in found.message


def test_rounding_reaches_a_later_column_only_as_far_as_the_arithmetic_takes_it():
    exhibit = (
        cl.Exhibit("Scaled", [2023])
        .given("factor", "Factor", [2.0], kind="factor", allowance=0.01)
        .computed("amount", "Scaled", "1000 * factor")
    )
    # 1,000 × 0.01 is 10, and the last digit adds a half.
    found = [cl.diagnose(exhibit, {"Scaled": [x]}).accepted for x in (1988, 1990, 2010, 2012)]
    assert found == [False, True, True, False]
