"""Exam questions of our own, typed in many ways, with the arguments that they must give."""

import numpy as np
import pandas as pd

from course_lib.core.triangle import Triangle
from course_lib.lessons.kit import givens, settings
from course_lib.lessons.kit.technique import Example, Given, Technique

STYLES = ("pdf", "aligned", "csv", "tsv", "markdown", "semicolons")


def technique(*needs, takes=(), settings=(), **more):
    """A technique that hands back its arguments."""
    fixed = {"name": "trial", "title": "Trial", "run": dict, "example": Example("")}
    return Technique(needs=needs, takes=takes, settings=settings, **fixed, **more)


ON_TRIANGLES = technique(
    *(givens.PAID, givens.REPORTED, givens.OPEN_COUNTS, givens.SEVERITY_TREND),
    settings=(settings.TAIL,),
    develops="reported",
)
ON_COLUMNS = technique(
    givens.PREMIUMS,
    givens.REPORTED.shaped("by origin"),
    givens.REPORTED_FACTORS.shaped("to ultimate"),
    givens.SEVERITY_TREND,
    takes=(
        givens.ON_LEVEL,
        givens.PAID.shaped("by origin"),
        Given("rate_changes", "Rate changes", "changes", kind="rate"),
    ),
)

NAMES = {
    "paid": ["Paid Claims", "Paid Losses", "Claims Paid"],
    "reported": ["Reported Claims", "Incurred Losses", "Reported Losses"],
    "case": ["Case Outstanding", "Case Reserves"],
    "open": ["Open Claim Counts", "Number of Open Claims"],
    "closed": ["Closed Claim Counts", "Number of Closed Claims"],
    "counts": ["Reported Claim Counts", "Number of Reported Claims"],
    "alae": ["Paid ALAE", "Reported ALAE", "Ceded Paid Claims"],
    "premiums": ["Earned Premium", "Earned Premiums"],
    "on_level": ["On-Level Factor", "On-Level Factors"],
    "cdf": ["Reported CDF", "Reported CDF to Ultimate"],
    "share": ["Percent Reported", "% Reported"],
}
TRENDS = [
    "• Annual severity trend is {}%.",
    "Severity trend = {}%",
    "{}% Annual severity trend",
    "- Claim severity increases by {}% per year.",
    "Assume an annual severity trend of {}%.",
    "Severity trend\t{}%",
]
TAILS = [
    "• The {age}-to-ultimate reported development factor is {tail}.",
    "Tail factor: {tail}",
    "The reported tail factor is {tail}",
]
OTHERS = ["• Annual premium trend is 2%.", "The frequency trend is -1%.", ""]


class Typist:
    """One person's habits, from a seed."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.style, self.is_mixed = self.pick(STYLES), self.chance(0.3)
        self.money = self.pick(["{:,}", "${:,}", "{}"])
        first, self.size = int(self.rng.integers(2005, 2020)), int(self.rng.integers(3, 6))
        self.years = list(range(first, first + self.size))
        self.ages = [12 * (j + 1) for j in range(self.size)]

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def chance(self, p):
        return self.rng.random() < p

    def shuffled(self, items):
        return [items[k] for k in self.rng.permutation(len(items))]

    def table(self, rows, title=""):
        style = self.pick(STYLES) if self.is_mixed else self.style
        rows = [[str(cell) for cell in row] for row in rows]
        width = max(len(cell) for row in rows for cell in row) + 2
        line = {
            "pdf": lambda row: " ".join(filter(None, row)),
            "aligned": lambda row: "".join(cell.rjust(width) for cell in row),
            "csv": lambda row: ",".join(f'"{c}"' if "," in c else c for c in row),
            "tsv": "\t".join,
            "markdown": lambda row: f"| {' | '.join(row)} |",
            "semicolons": ";".join,
        }[style]
        return "\n".join([title] * bool(title) + [line(row) for row in rows])

    def triangles(self, named):
        """One titled triangle, or two side by side."""
        ages = [self.pick(["{}", "{}", "{} Months"])] * self.size
        ages = [form.format(age) for form, age in zip(ages, self.ages, strict=True)]
        is_split = self.chance(0.5)
        top, header, body = [], [], [[] for _ in self.years]
        for title, values, form in named:
            top += ["Accident" * is_split, title, *[""] * (self.size - 1)]
            header += ["Year" if is_split else "Accident Year", *ages]
            for row, year, own in zip(body, self.years, values, strict=True):
                row += [year, *("" if np.isnan(v) else form.format(int(v)) for v in own)]
        if len(named) == 1 and not is_split:
            return self.table([header, *body], named[0][0])
        return self.table([top, header, *body])

    def columns(self, corner, labels, named):
        headings = [corner, *named]
        head = [headings]
        if self.chance(0.5):
            cuts = [(h.split(), len(h.split()) // 2) for h in headings]
            head = [[" ".join(w[:k]) for w, k in cuts], [" ".join(w[k:]) for w, k in cuts]]
        rows = [*zip(labels, *named.values(), strict=True)]
        return self.table([*head, *(rows[::-1] if self.chance(0.2) else rows)])

    def grown(self, least):
        steps = self.rng.integers(least, 2 * least, (self.size, self.size)).astype(float)
        steps[np.add.outer(range(self.size), range(self.size)) >= self.size] = np.nan
        return steps.cumsum(axis=1)

    def page(self, tables, lines):
        opening = f"17. (2.25 points)\nGiven the following as of December 31, {self.years[-1]}:"
        ask = f"a. (1.5 points)\nCalculate the IBNR for accident year {self.years[-1]}."
        parts = [opening, *self.shuffled(tables), "\n".join(self.shuffled(lines)), ask]
        return self.pick(["\n", "\n\n"]).join(parts)

    def on_triangles(self):
        """A question for ON_TRIANGLES, and its arguments."""
        paid, case, closed, still_open = map(self.grown, (900, 400, 50, 20))
        data = {"paid": paid, "case": case, "reported": paid + case, "alae": self.grown(70)}
        data |= {"closed": closed, "open": still_open, "counts": closed + still_open}
        shown = self.shuffled(["paid", "case", "reported"])[: self.pick([2, 2, 3])]
        shown += self.pick([["open"], ["closed", "counts"]]) + ["alae"] * self.chance(0.3)
        unit, named = self.pick(["", " ($000)", " ($000s)"]), []
        for name in shown:
            title, values = self.pick(NAMES[name]), data[name]
            if name not in ("case", "open") and self.chance(0.25):
                title, values = f"Incremental {title}", np.diff(values, prepend=0)
            elif name not in ("case", "open") and self.chance(0.6):
                title = f"Cumulative {title}"
            is_count = name in ("open", "closed", "counts")
            title += unit * (not is_count) + " as of (months)" * self.chance(0.5)
            named.append((title, values, "{}" if is_count else self.money))
        step = self.pick([1, 1, 2])
        tables = [self.triangles(named[k : k + step]) for k in range(0, len(named), step)]
        trend, tail = int(self.rng.integers(3, 9)), self.pick([1.02, 1.05, 1.1])
        lines = [self.pick(TRENDS).format(trend), self.pick(OTHERS)]
        lines.append(self.pick(TAILS).format(age=self.ages[-1], tail=tail))
        truth = {"paid": paid, "reported": paid + case, "open_counts": still_open}
        truth = {name: Triangle.from_cumulative(v, self.years) for name, v in truth.items()}
        return self.page(tables, lines), truth | {"trend": trend / 100, "tail": tail}

    def on_columns(self):
        """A question for ON_COLUMNS, and its arguments."""
        draw = lambda low: self.rng.integers(low, 2 * low, self.size)  # noqa: E731
        truth = {"premiums": draw(9000), "reported": draw(4000), "paid": draw(1500)}
        truth["on_level"] = draw(10) / 100 + 1
        for name in ("paid", "on_level"):
            if self.chance(0.5):
                del truth[name]
        forms = dict.fromkeys(truth, self.money) | {"on_level": "{:.3f}"}
        named = {self.pick(NAMES[n]): [*map(forms[n].format, v)] for n, v in truth.items()}
        links = np.sort(draw(20))[::-1] / 100 + 0.85
        cdfs, tables = links[::-1].cumprod()[::-1], []
        steps = [f"{age}-{age + 12}" for age in self.ages[:-1]] + [f"{self.ages[-1]}-Ult"]
        form = self.pick(["cdf", "share", "links", "row", "column"])
        cdfs = 100 / np.round(100 / cdfs) if form == "share" else cdfs
        cdfs = cdfs if form in ("links", "share") else cdfs.round(3)
        texts = [f"{1 / cdf:.0%}" if form == "share" else f"{cdf:.3f}" for cdf in cdfs]
        if form in ("cdf", "share"):
            named[self.pick(NAMES[form])] = texts[::-1]
        elif form == "links":
            rows = [["", *steps], ["Selected", *(f"{link:.2f}" for link in links)]]
            tables.append(self.table(rows, "Reported Age-to-Age Factors"))
        elif form == "row":
            way = self.pick([1, -1])
            rows = [["Age", *self.ages[::way]], ["Reported CDF", *texts[::way]]]
            tables.append(self.table(rows))
        else:
            tables.append(self.columns("Age (months)", self.ages, {"Reported CDF": texts}))
        named = dict(self.shuffled(list(named.items())))
        tables.append(self.columns("Accident Year", self.years, named))
        truth["reported_factors"] = cdfs[::-1]
        truth = {name: pd.Series(values, self.years, float) for name, values in truth.items()}
        lines, year = [self.pick(TRENDS).format(4), self.pick(OTHERS)], self.years[1]
        dates = [
            self.pick(["July 1, {}", "7/1/{}", "{}-07-01"]).format(y) for y in (year, year + 1)
        ]
        if self.chance(0.5):
            tables.append(self.columns("Effective Date", dates, {"Rate Change": ["8%", "-3%"]}))
        else:
            lines += [f"Rates increased by 8% on {dates[0]}.", f"A 3% rate decrease on {dates[1]}."]
        days = pd.to_datetime([f"{year}-07-01", f"{year + 1}-07-01"])
        truth |= {"trend": 0.04, "rate_changes": pd.Series([0.08, -0.03], days)}
        return self.page(tables, lines), truth


def are_same(found, truth):
    """Whether two sets of arguments have the same names, labels and figures."""

    def same(a, b):
        if isinstance(b, Triangle):
            return a.origins == b.origins and np.array_equal(a.values, b.values, equal_nan=True)
        if isinstance(b, pd.Series):
            return list(a.index) == list(b.index) and np.allclose(a, b)
        return np.isclose(a, b)

    return found.keys() == truth.keys() and all(same(found[name], truth[name]) for name in truth)
