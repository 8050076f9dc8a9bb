"""Each kind of question, solved as a candidate would: from the page, with no use of the library.

A solver reads the question's tables and sentences, and passes each factor, share or other
intermediate ratio through `r`, which either leaves it alone or rounds it.
"""

import html
import math
import re
import statistics
from statistics import NormalDist

PHI = NormalDist().cdf
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
SOLVERS = {}


class Page:
    """A question as it is displayed."""

    def __init__(self, markup):
        self.heads, self.labels, self.tables = [], [], []
        for table in re.findall(r"<table>.*?</table>", markup):
            head, *rows = (
                re.findall(r"<t[hd](?: [^>]*)?>(.*?)</t[hd]>", row)
                for row in re.findall(r"<tr>(.*?)</tr>", table)
            )
            self.heads.append(head[1:])
            self.labels.append([row[0] for row in rows])
            self.tables.append([[self.read(cell) for cell in row[1:] if cell] for row in rows])
        words = re.sub(r"<table>.*?</table>|<style>.*?</style>|<[^>]+>", "", markup)
        self.words = html.unescape(words).replace("fˆ", "f̂")

    @staticmethod
    def read(text):
        return None if text == "?" else float(text.replace(",", ""))

    def number(self, before, after=""):
        """The number that stands between two phrases."""
        return self.read(re.search(rf"{before} ?(\d[\d,]*(?:\.\d+)?){after}", self.words)[1])

    def column(self, before):
        return int(self.number(before))

    def row(self, before="accident year"):
        """The position of the accident year that is named after a phrase."""
        pairs = zip(self.labels, self.heads, strict=True)
        years = next(names for pair in pairs for names in pair if names[0].startswith("20"))
        return years.index(str(self.column(before)))


def page_of(question):
    """The question as displayed, but for a picture, which takes long to draw."""
    prompts = map(question.prompt, question.parts)
    return sum(prompts, question.facts()).html


def exact(value):
    return value


def four_decimals(value):
    return round(value, 4)


def solver(function):
    SOLVERS[function.__name__.upper()] = function
    return function


def accumulate(rows):
    return [[sum(row[: j + 1]) for j in range(len(row))] for row in rows]


def differences(rows):
    return [[b - a for a, b in zip([0, *row], row, strict=False)] for row in rows]


def column_sum(rows, j):
    """S_j: column j, over the rows that go further."""
    return sum(row[j] for row in rows if len(row) > j + 1)


def factors(rows, r):
    return [
        r(sum(row[j + 1] for row in rows if len(row) > j + 1) / column_sum(rows, j))
        for j in range(len(rows[0]) - 1)
    ]


def completed(rows, f):
    rows = [list(row) for row in rows]
    for row in rows:
        while len(row) <= len(f):
            row.append(row[-1] * f[len(row) - 1])
    return rows


def reserves(rows, f):
    return [row[-1] * (math.prod(f[len(row) - 1 :]) - 1) for row in rows]


def shares(f, r):
    return [r(1 / math.prod(f[j:])) for j in range(len(f) + 1)]


def flows(payments):
    """The sums of the future diagonals of a square of increments."""
    n = len(payments)
    return [sum(payments[i][n - 1 - i + t] for i in range(t, n)) for t in range(1, n)]


def present_value(page, cash, r, per_year=1):
    growth = 1 + page.number("interest is") / 100
    return sum(x * r(growth ** -((t + 0.5) / per_year)) for t, x in enumerate(cash))


def verdict(significant):
    return "Significant" if significant else "Not significant"


def normal_test(z, r):
    p = 2 * (1 - r(PHI(abs(z) if r is exact else round(abs(z), 2))))
    return [p, verdict(p < 0.05)]


@solver
def oc1(page, r):
    (written,) = page.tables[0]
    used = [r((12 - MONTHS.index(month)) / 12) for month in page.heads[0]]
    earned = sum(p * share for p, share in zip(written, used, strict=True))
    reserve = page.number("loss ratio is") / 100 * earned - page.number("claims of")
    return [earned, sum(written) - earned, reserve]


@solver
def oc2(page, r):
    ratio = page.number("loss ratio is") / 100
    each = [ratio * premium - paid for premium, paid in zip(*page.tables[0], strict=True)]
    return [each[page.row()], sum(each)]


@solver
def cl1(page, r):
    f = factors(c := page.tables[0], r)
    return [f[page.column("factor f̂")], reserves(c, f)[page.row()], sum(reserves(c, f))]


@solver
def cl2(page, r):
    f = factors(c := accumulate(page.tables[0]), r)
    row, ultimate = c[page.row()], completed(c, f)[page.row("ultimate of accident year")][-1]
    return [row[2] / row[1], f[page.column("factor f̂")], ultimate]


@solver
def cl3(page, r):
    (f,), (latest,) = page.tables
    each = [paid * (r(math.prod(f[4 - i :])) - 1) for i, paid in enumerate(latest)]
    return [each[page.row()], sum(each)]


@solver
def cl4(page, r):
    (f,) = page.tables[0]
    beta, k = shares(f, r), page.column("during development year")
    return [
        math.prod(f[page.column("ultimate from development year") :]),
        beta[page.column("end of development year")],
        beta[k] - beta[k - 1],
    ]


@solver
def cl5(page, r):
    (f,), (latest,) = page.tables
    j, paid = f.index(None), latest[page.row()]
    found = r((1 + page.number(r"year \d{4} is") / paid) / r(math.prod(f[j + 1 :])))
    return [found, latest[4] * (found * math.prod(x for x in f if x) - 1)]


@solver
def cl6(page, r):
    c, i = page.tables[0], page.row()
    payments = differences(completed(c, factors(c, r)))
    calendar = page.column("expected in") - int(page.labels[0][0])
    return [payments[i][calendar - i], flows(payments)[calendar - 5]]


@solver
def cl7(page, r):
    cash = flows(differences(completed(c := page.tables[0], factors(c, r))))
    return [sum(cash), present_value(page, cash, r)]


@solver
def cl8(page, r):
    cash = flows(differences(completed(c := page.tables[0], factors(c, r))))
    year, quarter = map(int, page.labels[0][-1].split("Q"))
    assert f"expected in {year + quarter // 4}Q{quarter % 4 + 1}" in page.words
    return [sum(cash), cash[0], present_value(page, cash, r, 4)]


@solver
def cl9(page, r):
    f = [*factors(c := page.tables[0], r), page.number("tail factor of")]
    return [f[1], reserves(c, f)[page.row()], sum(reserves(c, f))]


def restated(payments, rates, r):
    q = [r(math.prod(1 + g / 100 for g in rates[:t])) for t in range(len(rates) + 1)]
    now = q[len(payments) - 1]
    rows = [[x * r(now / q[i + j]) for j, x in enumerate(row)] for i, row in enumerate(payments)]
    return accumulate(rows), q


@solver
def in1(page, r):
    real, q = restated(page.tables[0], page.tables[1][0], r)
    return [100 * q[3], real[page.row()][-1], factors(real, r)[0]]


@solver
def in2(page, r):
    real, q = restated(differences(page.tables[0]), page.tables[1][0], r)
    cash = flows(differences(completed(real, factors(real, r))))
    return [sum(cash), sum(x * r(q[3 + t] / q[2]) for t, x in enumerate(cash))]


def t_test(page, correlation, n):
    t = correlation * math.sqrt((n - 2) / (1 - correlation**2))
    critical = {5: 3.182, 6: 2.776}[n]
    assert page.number("applies is") == critical
    return [correlation, t, verdict(abs(t) > critical)]


@solver
def as1(page, r):
    x, y = zip(*(row for row in page.tables[0] if len(row) == 2), strict=True)
    return t_test(page, r(statistics.correlation(x, y)), len(x))


@solver
def as2(page, r):
    x, y = zip(*(row for row in page.tables[0] if len(row) == 2), strict=True)
    gaps, n = [sorted(x).index(a) - sorted(y).index(b) for a, b in zip(x, y, strict=True)], len(x)
    return t_test(page, r(1 - 6 * sum(d * d for d in gaps) / (n**3 - n)), n)


@solver
def as3(page, r):
    pairs = [(r((n - 4) / (n - 2)), t) for n, t in zip(*page.tables[0], strict=True) if n > 4]
    total = sum(w for w, _ in pairs)
    t = sum(w * t for w, t in pairs) / total
    return [t, *normal_test(t * math.sqrt(total), r)]


def calendar_test(counts, r):
    """The moments come from the binomial distribution itself, not from Mack's closed forms."""
    z = expected = variance = 0
    for small, large in counts:
        n = int(small + large)
        first, second = (
            sum(math.comb(n, k) * min(k, n - k) ** power for k in range(n + 1)) / 2**n
            for power in (1, 2)
        )
        z, expected = z + min(small, large), expected + r(first)
        variance += r(second - first**2)
    return z, expected, variance, normal_test((z - expected) / math.sqrt(variance), r)


@solver
def as4(page, r):
    rows = page.tables[0]
    medians = [statistics.median(row[j] for row in rows if j < len(row)) for j in range(len(rows))]
    gaps = [[rows[k - j][j] - medians[j] for j in range(k + 1)] for k in range(1, len(rows))]
    counts = [(sum(g < 0 for g in diagonal), sum(g > 0 for g in diagonal)) for diagonal in gaps]
    z, expected, _, conclusion = calendar_test(counts, r)
    return [z, expected, *conclusion]


@solver
def as5(page, r):
    _, expected, variance, conclusion = calendar_test(zip(*page.tables[0], strict=True), r)
    return [expected, variance, *conclusion]
