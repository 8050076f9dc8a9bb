"""Which words above a table head which column, even when single spaces are all that part them."""

import functools
import itertools
import math
import re

from course_lib.readers.cells.cell import Row, filled
from course_lib.readers.page.lines import Spaced, text_of
from course_lib.readers.page.names import DATE, name_in

_BAD = 7.0
_MOST_WORDS = 40
_BASIS = r"(?:gross|net) of (?:s&s|reinsurance|salvage(?: (?:and|&) subrogation)?)"
_AFTER = re.compile(
    r"(?: (?:(?:evaluated |valued )?(?:as of|as at|at|@|through|in|during|for|to) ?)?"
    rf"(?:{DATE}|(?:[ac]y |year[ -]end )?\d{{4}}(?: level)?|(?:\d+ |in )months|\$?000s?)"
    rf"| in (?:the )?(?:calendar )?year| {_BASIS}"
    r"| as of(?: months)?:?| to (?:ult\w*|date)| at current (?:rate )?(?:level|rates))+$"
)
_COMPOUNDS = re.compile(
    r"pure premium trend(?: factors?)?|(?:(?:claim )?count|severity|ratio) (?:[cl]dfs?|factors?)"
    r"|(?:calendar ?/ ?)?(?:accident|calendar|policy|report|underwriting)"
    r"[ /]?(?:year|quarter|date|half-year)"
    r"|(?:policy )?effective date|(?:transaction|valuation) date"
    r"|(?:claims?|loss) (?:counts?|ratios?|severity|frequency|number|id|#)|pure premium|loss costs?"
    r"|(?:claims?|loss(?:es)?) (?:and|&) alae|salvage (?:and|&) subrogation|car years"
    r"|case (?:outstanding|reserves?|o/s)|rate (?:level )?changes?"
    r"|(?:(?:premium|loss|claims?|severity|frequency|exposure) )?"
    r"(?:trend|development|on[- ]level|reform|adjustment)(?: adjustment)? factors?"
    r"|(?:%|percent(?:age)?)(?: of ultimate)?(?: claims)?"
    r" (?:un)?(?:reported|paid|developed|ceded|retained)"
    r"|(?:loss )?(?:report|payment) lag|stop[ -]loss(?: limit)?|quota share"
    r"|ultimate(?= o[nf] claims)"
)
_CLASSES = {
    "N": r"noun|years?|[acpr]y|claims|losses|premiums?|factors?|[cl]dfs?|ratios?|counts?|dates?"
    r"|exposures?|payroll|[au]lae|ibn[ey]?r|e[lc]r|age|months|severit(?:y|ies)|frequency|s&s"
    r"|payments?|reserves?|amounts?|recoveries|maturity|rates?|id|number|changes?|index|type|costs?",
    "B": r"loss|claim|trend|case|outstanding|salvage|subrogation|retention|limit|%|percent|#",
    "V": r"paid|reported|incurred|closed|open|received|earned|written|ceded|opened|pending",
    "P": r"of|to|on|per|and|&|in|for|at|as|from|with",
    "X": r"accident|calendar|policy|report|.*\d.*",
}
_FORMS = {
    r"[MVB]*[NB]": 0.0,
    r"[MVB]*[NB]P[MVB]*[NB]V?": 0.5,
    r"[MV]*[NB]V": 1.5,
    r"[MV]+": 2.0,
    r"[MVB]*NN": 2.5,
}


_SCOPES = {"incremental", "ceded", "net", "alae", "salvage"}
_FAMILIAR = {
    frozenset(f"{first} {second}".split())
    for firsts, seconds in [
        ("paid reported", " cdf link percent count average"),
        ("ultimate expected", " count ratio average cost frequency"),
        ("onlevel trend reform", "factor"),
        ("premium cost average frequency exposure", " trend+factor"),
        ("open closed", "count"),
        ("rate case", "change"),
        ("onlevel written adjusted", "premium"),
        ("paid", "ulae"),
        (" case ibnr cdf link age", ""),
    ]
    for first in firsts.split(" ")
    for second in (words.replace("+", " ") for words in seconds.split(" "))
}
"""The tags of the usual headings."""


def has_noun(heading: str) -> bool:
    """Whether a heading stands by itself, as "Paid claims" does and "Paid" does not."""
    return bool(re.search("[NB]", _classes(re.sub(r"\(.*?\)", "", heading.lower()))))


def _classes(text: str) -> str:
    words = _COMPOUNDS.sub("noun", text).split()
    return "".join(
        next((c for c, form in _CLASSES.items() if re.fullmatch(form, word)), "M") for word in words
    )


@functools.lru_cache(maxsize=65536)
def oddness(heading: str) -> float:
    """How unlike a heading some words are: 0 for "Earned Premium", more for "Premium Paid"."""
    text = re.sub(r"(?<=\S) ?\([^()]*\)", "", heading.lower())
    if "(" in text or ")" in text:
        return _BAD
    text = _AFTER.sub("", text).replace("on level", "on-level").replace("age to ", "age-to-")
    classes = _classes(text)
    cost = next((cost for form, cost in _FORMS.items() if re.fullmatch(form, classes)), _BAD)
    words = text.split()
    clashes = len(words) - len(set(words)) + (classes.count("V") > 1)
    name = name_in(text)
    clashes += len(name.tags & {"paid", "reported", "ultimate", "premium", "exposure"}) > 1
    clashes += bool(name.tags & {"paid", "reported"} and name.tags & {"onlevel", "reform", "trend"})
    clashes += "transaction" in words[:-1] and words[-1] not in ("date", "amount", "type", "id")
    clashes += "percent" in name.tags and len(name.tags - {"incremental", "count"}) > 2
    clashes += text in ("claims", "losses", "gross claims", "factor", "date")
    clashes += words[-1:] in (["date"], ["year"]) and len(classes) > 1 and len(words) > 2
    clashes += bool({"ending", "incremental"} & {*words}) and ("case" in words) != (
        "ending" in words
    )
    clashes += bool(re.search(r"(?:earned|paid|reported) (?:adjusted|actual|expected|sel)", text))
    clashes += "earned" in words and not name.tags & {"premium", "exposure"}
    clashes += "onlevel" in name.tags and not name.tags & {"premium", "factor", "exposure"}
    cost += 0.6 * (name.tags - _SCOPES not in _FAMILIAR) + 0.3 * len(name.words - {"gross"})
    return cost + 0.5 * classes[:-1].count("B") + 2.5 * clashes * ("P" not in classes)


def sort_of(cells: Row) -> str:
    """What a column holds: dates, ratios, amounts, or "" if that is not plain."""
    texts = [cell.text for cell in filled(cells)]
    if all(re.fullmatch(DATE, text) for text in texts):
        return "dates"
    if all(re.search(r"%|^\d?\.\d", text) for text in texts):
        return "ratios"
    if all(re.fullmatch(r"(?:19|20)\d\d", text) for text in texts):
        return ""
    return "amounts" if any(re.search(r"\d{3}", text.split(".")[0]) for text in texts) else ""


def _clashes(heading: str, sort: str) -> bool:
    is_ratio = name_in(heading).tags & {
        "cdf",
        "link",
        "factor",
        "percent",
        "ratio",
        "trend",
        "rate",
    }
    is_date = bool(re.search(r"(?i)(?<!to )\bdate\b", heading))
    is_money = name_in(heading).tags & {"premium", "paid", "reported", "case"} and not is_ratio
    return bool(
        {
            "dates": not is_date,
            "ratios": is_money and has_noun(heading),
            "amounts": is_ratio or is_date,
        }.get(sort)
    )


def _parted(lines: list[list[str]], sorts: list[str]) -> list[tuple[float, tuple[str, ...]]]:
    """The best ways to deal each line's words, in order, to the columns."""

    @functools.cache
    def best(used: tuple[int, ...], left: int) -> list[tuple[float, tuple[str, ...]]]:
        ends = tuple(map(len, lines))
        if not left:
            return [(0.0, ())] if used == ends else []
        most = 12 if len(lines) == 1 else 6
        reach = [range(a, min(a + most, b) + 1) for a, b in zip(used, ends, strict=True)]
        ways = []
        for stops in itertools.product(*reach) if left > 1 else [ends]:
            pieces = [" ".join(line[a:b]) for line, a, b in zip(lines, used, stops, strict=True)]
            heading = " ".join(filter(None, pieces))
            # Headings stand on the last line, so a column's words do not stop above it.
            gaps = sum(bool(a and not b) for a, b in itertools.pairwise(pieces))
            if heading and (cost := oddness(heading) + 2 * gaps + 0.45 * pieces.count("")) < _BAD:
                cost += 3 * _clashes(heading, sorts[-left])
                ways += [(cost + more, (heading, *rest)) for more, rest in best(stops, left - 1)]
        return sorted(ways)[:4]

    return best((0,) * len(lines), len(sorts))


def by_wording(head: list[Row], sorts: list[str]) -> tuple[str, list[str], bool] | None:
    """The title and the headings, if one way of parting the words reads best, and if by far.

    `sorts` says what each column holds, as `sort_of` does.
    """
    texts = [text_of(row) for row in head]
    lines = [
        re.findall(rf"(?i:(?:as of|as at|at) )?{DATE}|(?i:{_BASIS})|\([^()]*\)|\S+", text)
        for text in texts
    ]
    ways = []
    for top in range(len(lines)):
        own = lines[top:]
        if sum(map(len, own)) > _MOST_WORDS:
            continue
        extra = sum(0.9 if oddness(text) < 2 else 2.9 for text in texts[:top])
        extra += 4 * sum(bool(re.fullmatch(r"(.+)(?: \1)+", text)) for text in texts[:top])
        run_on = [[word for line in own for word in line]]  # Copied one cell after another.
        for layout in [own, run_on] if 1 < len(own) < 4 else [run_on]:
            title = " ".join(texts[:top])
            for cost, names in _parted(layout, sorts):
                # Under a title that has the noun, "Paid" is a whole heading.
                cost -= 1.7 * has_noun(title) * sum(not has_noun(name) for name in names)
                ways.append((cost + extra, title, names))
    ways.sort()
    if not ways:
        return None
    (least, title, names), *rest = ways
    read = [name_in(name) for name in names]
    next_best = next((cost for cost, _, own in rest if [*map(name_in, own)] != read), math.inf)
    same_tags = all(
        [name_in(name).tags for name in own] == [name.tags for name in read]
        for cost, _, own in rest
        if cost < least + 0.4
    )
    return (title, list(names), next_best > least + 1.5 and least < 3) if same_tags else None


def at_gaps(row: Row) -> Row:
    """A line's cells, with those that only one space parts run together."""
    cells: Row = []
    for cell in row:
        last = cells[-1] if cells else None
        if isinstance(cell, Spaced) and isinstance(last, Spaced) and cell.start <= last.end + 1:
            cells[-1] = Spaced(f"{last.text} {cell.text}", last.line, last.column, start=last.start)
        else:
            cells.append(cell)
    return cells


def columns_of(row: Row, under: Row) -> list[int] | None:
    """The cell of `under` with which each cell lines up, if each has one of its own."""
    places = []
    for cell in row:
        overlaps = [
            min(cell.end, other.end) - max(cell.start, other.start)
            if isinstance(cell, Spaced) and isinstance(other, Spaced)
            else -math.inf
            for other in under
        ]
        if max(overlaps) < 0:
            return None
        places.append(overlaps.index(max(overlaps)))
    return places if len(set(places)) == len(places) else None


def by_place(head: list[Row], count: int) -> tuple[str, list[str]] | None:
    """The title and the headings, if delimiters or wide gaps put each word in its column."""
    last = at_gaps(head[-1])
    if len(last) != count and (isinstance(last[0], Spaced) or len(last) < 2):
        return None
    names = [cell.text for cell in last] + [""] * (count - len(last))
    top = len(head) - 1
    while top and head[top - 1][0].line == head[top][0].line - 1:
        row = [cell for cell in at_gaps(head[top - 1]) if cell.text]
        if len(row) == 1 and (has_noun(row[0].text) or not row[0].column + _indent(row)):
            break
        places: list[int] | None = [cell.column for cell in row]
        if isinstance(row[0], Spaced):
            places = list(range(count)) if len(row) == count else columns_of(row, last)
        if places is None:
            return None
        above = dict(zip(places, (cell.text for cell in row), strict=True))
        is_spanning = len(set(names)) < len(names) and not all(map(has_noun, names[1:]))
        for k in range(len(names)):
            nearest = max((p for p in above if 0 < p <= k), default=k) if is_spanning else k
            names[k] = f"{above.get(nearest, '')} {names[k]}".strip()
        top -= 1
    return " ".join(text_of(filled(row)) for row in head[:top]), names


def _indent(row: Row) -> int:
    return row[0].start if isinstance(row[0], Spaced) else 0
