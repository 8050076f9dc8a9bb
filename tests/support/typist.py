"""One known question, typed in many orientations, orders and label styles.

`typed(seed)` gives the text, the flags that any form of that question needs, and the reserve,
which is worked here with plain arithmetic and nothing from the library.
"""

import itertools
import math
import random
from typing import NamedTuple

ORIGINS = [
    lambda i: f"{2018 + i}",
    lambda i: f"{2018 + i}",
    lambda i: f"AY {2018 + i}",
    lambda i: f"AY{2018 + i}",
    lambda i: f"{2018 + i}/{19 + i}",
    lambda i: f"{2018 + i}-01-01",
    lambda i: f"AY{i + 1}",
    lambda i: f"Year {i + 1}",
    lambda i: f"{i + 1}",
    lambda i: f"{i}",
    lambda i: f"20X{i + 1}",
    lambda i: f"{18 + i}/{19 + i}",
    lambda i: f"FY{18 + i}",
    lambda i: f"{2018 + i}-{2019 + i}",
]
WORDS = ["One year", "Two years", "Three years", "Four years", "Five years"]
AGES = [
    lambda j: f"{j}",
    lambda j: f"{j + 1}",
    lambda j: f"{12 * j + 12}",
    lambda j: f"{12 * j + 12}",
    lambda j: f"{12 * j + 12} months",
    lambda j: f"{12 * j + 12}m",
    lambda j: f"Dev {j}",
    lambda j: f"DY{j + 1}",
    lambda j: f"Lag {j + 1}",
    lambda j: f"X{12 * j + 12}",
    lambda j: f"{WORDS[j - 1]} later" if j else "At end of accident year",
]
STEPS = [
    lambda j: f"{j}-{j + 1}",
    lambda j: f"{j + 1}-{j + 2}",
    lambda j: f"{12 * j + 12}-{12 * j + 24}",
    lambda j: f"{12 * j + 12} to {12 * j + 24}",
    lambda j: f"{12 * j + 24}/{12 * j + 12}",
    lambda j: f"{j}",
    lambda j: f"{12 * j + 12}",
]
NAMES = {
    "origin": ["AY", "Accident year", "Accident Year", "Origin", "Year", "origin", "Policy year"],
    "age": ["Age", "Dev", "Development year", "Lag", "Maturity", "DY", "Age (months)"],
    "paid": ["Paid", "Paid to date", "Latest", "Cumulative paid", "Reported claims", "Incurred"],
    "premium": ["Premium", "Earned premium", "EP", "Earned Premiums"],
    "cdf": [
        "CDF",
        "Factor to ultimate",
        "Age-to-ultimate factor",
        "Cumulative factor",
        "CDF to ult",
    ],
    "link": ["Age-to-age", "Link ratio", "Age-to-age factor", "ATA"],
    "vague": ["Factors", "Development factors", "Selected factor", "LDF"],
    "share": ["% developed", "Percent of ultimate", "Proportion developed"],
}
TITLES = ["Question 4", "Motor claims", "Table 2.1: Claims data", "ABC Insurance", "Exhibit 3"]


class Typed(NamedTuple):
    text: str
    flags: list[str]
    reserve: float


class Typist:
    def __init__(self, seed):
        self.random = r = random.Random(seed)
        self.n = n = r.randint(3, 5)
        self.f = [round(1 + r.uniform(0.6, 0.9) / 2.5**j, 2) for j in range(n - 1)]
        scale = r.choice([100, 1000, 20_000])
        self.rows = []
        for i in range(n):
            row = [round(scale * r.uniform(1, 1.2) * 1.03**i)]
            for j in range(n - 1 - i):
                row.append(round(row[-1] * (1 + (self.f[j] - 1) * r.uniform(0.8, 1.2))))
            self.rows.append(row)
        self.premiums = [round(scale * r.uniform(3, 4)) for _ in range(n)]
        self.origin = r.choice(ORIGINS)
        self.delimiter = r.choice([",", ",", ", ", "\t", "\t", ";", " ", "|", "aligned"])
        self.grouped = self.delimiter in ("\t", " ", "|", "aligned") and r.random() < 0.5
        self.is_bf = r.random() < 0.3

    def name(self, kind):
        return self.random.choice(NAMES[kind])

    def order(self, count):
        places = list(range(count))
        return self.random.choice([places, places, places[::-1], self.random.sample(places, count)])

    def amount(self, value):
        return f"{value:,}" if self.grouped else str(value)

    def either_way(self, table):
        return (
            table if self.random.random() < 0.5 else [list(row) for row in zip(*table, strict=True)]
        )

    def reserve(self, f):
        to_ultimate = [math.prod(f[self.n - 1 - i :]) for i in range(self.n)]
        if self.is_bf:
            return sum(
                0.8 * p * (1 - 1 / u) for p, u in zip(self.premiums, to_ultimate, strict=True)
            )
        return sum(row[-1] * (u - 1) for row, u in zip(self.rows, to_ultimate, strict=True))

    def triangle(self):
        r, n, rows = self.random, self.n, self.rows
        f = [
            sum(row[j + 1] for row in rows[: n - 1 - j]) / sum(row[j] for row in rows[: n - 1 - j])
            for j in range(n - 1)
        ]
        incremental = r.random() < 0.3
        if incremental:
            rows = [[b - a for a, b in itertools.pairwise([0, *row])] for row in rows]
        age, age_name = r.choice(AGES), self.name("age")
        age_name = "Age" if "months" in age_name and "12" not in age(0) else age_name
        by_calendar = self.origin(0) == "2018" and r.random() < 0.25
        cells = {
            (i, i + j if by_calendar else j): self.amount(value)
            for i, row in enumerate(rows)
            for j, value in enumerate(row)
        }
        if by_calendar:
            age, age_name = self.origin, r.choice(["Calendar year", "Valuation year"])
        if r.random() < 0.2:
            keys = r.sample(list(cells), len(cells)) if r.random() < 0.5 else list(cells)
            table = [[self.name("origin"), age_name, "Amount", "Premium"]] + [
                [self.origin(i), age(j), cells[i, j], self.amount(self.premiums[i])]
                for i, j in keys
            ]
            columns = self.order(3 + self.is_bf)
            tables = [[[row[k] for k in columns] for row in table]]
        else:
            blank, origins, ages = r.choice(["", "", "", "-", "NA"]), self.order(n), self.order(n)
            table = [["", *map(age, ages)]]
            table += [[self.origin(i), *(cells.get((i, j), blank) for j in ages)] for i in origins]
            if beside := self.is_bf and r.random() < 0.6:
                at = r.choice([1, n + 1])
                column = [self.name("premium"), *(self.amount(self.premiums[i]) for i in origins)]
                for row, cell in zip(table, column, strict=True):
                    row.insert(at, cell)
            turned = self.either_way(table)
            own = self.name("origin") if turned is table else age_name
            turned[0][0] = r.choice([own, own, own, self.name("origin"), ""])
            tables = [turned] + [self.by_origin(premium=self.premiums)] * (
                self.is_bf and not beside
            )
        return tables, "--incremental" if incremental else "--cumulative", self.reserve(f)

    def by_origin(self, **columns):
        origins = self.order(self.n)
        table = [[self.name("origin"), *map(self.origin, origins)]]
        for kind, values in columns.items():
            cells = [v if isinstance(v, str) else self.amount(v) for v in values]
            table.append([self.name(kind), *(cells[i] for i in origins)])
        start = self.random.choice([1, 1, 1, 0])
        return self.either_way(
            table[:start] + self.random.sample(table[start:], len(table) - start)
        )

    def latest(self):
        r, n = self.random, self.n
        f = [*self.f, r.choice([1, 1, 1.02])]
        cdf = [math.prod(f[j:]) for j in range(n)]
        forms = {
            "cdf": [f"{u:.10g}" for u in cdf],
            "share": [f"{100 / u:.10g}%" for u in cdf],
            "link": [f"{x:g}" for x in f],
            "vague": [f"{x:g}" for x in f],
        }
        kind = r.choice(["cdf", "cdf", "cdf", "share", "link", "link", "vague"])
        values, columns = forms[kind], {"paid": [row[-1] for row in self.rows]}
        columns |= {"premium": self.premiums} if self.is_bf else {}
        if kind != "vague" and r.random() < 0.45:
            return (
                [self.by_origin(**columns, **{kind: values[::-1]})],
                "--cumulative",
                self.reserve(f),
            )
        stepwise = kind in ("link", "vague")
        values = values[:-1] if f[-1] == 1 and (stepwise or r.random() < 0.3) else values
        if stepwise and r.random() < 0.3:
            factors = [[self.name(kind), *values]]
        else:
            to_the_end = [lambda j: f"{12 * j + 12}-Ult"] * (kind == "cdf")
            label = r.choice(STEPS if stepwise else AGES[:7] + to_the_end)
            ages = self.order(len(values))
            head = [r.choice(NAMES["age"][:-1]), *map(label, ages)]
            factors = self.either_way([head, [self.name(kind), *(values[j] for j in ages)]])
        if r.random() < 0.25:
            columns["age"] = [str(12 * (n - i)) for i in range(n)]
        return r.sample([self.by_origin(**columns), factors], 2), "--cumulative", self.reserve(f)

    def text(self, tables):
        r, delimiter = self.random, self.delimiter
        blocks = []
        for table in tables:
            if delimiter == "aligned":
                widths = [max(map(len, column)) + 2 for column in zip(*table, strict=True)]
                lines = ["".join(map(str.rjust, row, widths)).rstrip() for row in table]
            elif delimiter == "|":
                lines = [f"| {' | '.join(row)} |" for row in table]
            elif delimiter == " ":
                lines = [" ".join(filter(None, row)) for row in table]
            else:
                lines = [delimiter.join(row) for row in table]
                lines = [line.rstrip(delimiter) for line in lines] if r.random() < 0.5 else lines
            blocks.append("\n".join(lines))
        title = [r.choice(TITLES)] * (r.random() < 0.25)
        return "\n".join([*title, r.choice(["\n\n", "\n\n", "\n"]).join(blocks), ""])


def typed(seed):
    typist = Typist(seed)
    tables, kind, reserve = typist.random.choice([typist.triangle, typist.latest])()
    method = ["--method", "bf", "--loss-ratio", "80%"] * typist.is_bf
    return Typed(typist.text(tables), [kind, *method], reserve)
