"""Figures in bullets, sentences and labelled cells."""

import math
import re
from typing import Any

from course_lib.core.periods import MONTH_WORD
from course_lib.readers.cells.cell import Row, mark
from course_lib.readers.number_formats import read_number
from course_lib.readers.page.found import Item, Kind, date_in
from course_lib.readers.page.lines import BULLET, SPAN, text_of
from course_lib.readers.page.names import AXIS, DATE, kind_of_year, name_in, unit_in

COUNTS = {w: k for k, w in enumerate("one two three four five six seven eight nine ten".split(), 1)}  # noqa: SIM905
COUNT = "|".join([r"\d\d?", *COUNTS])
HEDGES = r"\b(?:not(?! yet| enough| reported)|if|would|except|than|instead|includes?)\b"
YEARS_USED = r"(?:average of|based on|using|use)(?: (?!for |to )[a-z]+){0,4}? (?:years|ays) \d{4}"
METHOD = r"\b(?:the|using|with) (?:(?!the |average)[\w&-]+ ){1,5}"
METHOD += "(?:technique|method|approach|refinement)s?"
METHOD = rf"(?:{METHOD}|(?:the )?berquist.sherman[\w ]*? adjustment)"
_POINTS = re.compile(
    r"(?i)^(?:(?:question )?\d+[.)]? *)?\([\d.]+ (?:points?|marks?|pts?)\)|^\d+\.(?: |$)"
)
_PARTS = re.compile(
    rf"(?P<date>{DATE})|(?P<span>(?<![\d,.]){SPAN}(?![\d%]|[.,]\d))"
    r"|(?P<age>(?<![\d,.])\d{1,3}(?=[ -](?i:mo(?:nth)?s?)\b)|(?<=\bage )\d{1,3}\b"
    r"|(?<=after )\d{1,3}$)"
    r"|(?P<other>\(\W?000\W?s?\)|[$'’]000?s?\b|\b000s|\b\d+[ -](?:years?|yrs?)\b"
    r"|(?<=per )\$?10+\b|(?<=per )\$?1,000\b|\(\d\)|\b\d(?= decimal)"
    r"|(?:(?<=latest )|(?<=recent )|(?<=last ))\d\b(?![.,]\d|%))"
    r"|(?P<year>(?<![\d$£€,.])(?:19|20)\d\d(?![\d%]|[.,]\d))"
    r"|(?P<figure>(?<![\w.])(?:[-−–+]?[$£€] ?|[-−+] ?|(?<!%)–)?\.?\d(?:[\d,.]*\d)?"
    r"(?: ?%| per ?cent)?)"
    r"(?P<scale> (?i:million|thousand|billion)\b|[MKk]\b)?"
)
_STOP = re.compile(
    r"(?:(?<=[a-z\d%)]{2})|(?<=[A-Z&]{3})|(?<=[A-Z]{2}s))[.;] +(?=[A-Za-z(])|(?<=\d)\. +(?=[A-Z])|•"
    r"|,? (?:and|with) (?=the (?:rest|remainder)\b)"
)
_BOTH = re.compile(r"(?i)(?:the )?(\w+) and (\w+) (\D+) are (\S*\d%?) and (\S*\d%?),? respectively")
_BEFORE_A_YEAR = re.compile(
    r"(?i)(?:^|\b(?:years?|[acpr]y|in|for|to|and"
    r"|as of|end of|during|since|through|the|\d{4},?))\W*$"
)
_SCALES = {"m": 1e6, "t": 1e3, "k": 1e3, "b": 1e9}
_ASKS = re.compile(
    r"(?i)(?:(?:using|use|based on) [^,.]+?(?:,|(?:technique|method|approach)s? to) )?"
    r"(?:briefly |fully )?(?:(?:re)?calculate|estimate|determine|compute|describe|explain|discuss"
    r"|identify|state|justify|recommend|evaluate|assess|compare|what|project|derive|construct)\b"
)
_INSTRUCTS = re.compile(
    r"(?i)\b(?:simple|straight|arithmetic|(?:un)?weighted|medial|geometric|\w+[ -]year average"
    r"|round\w*|exclud\w+|ignor\w+|linear\w*|exponential\w*|semi-?annual|six-month|terms?|assuming"
    r"|claims[ -]made|season\w+|additive|multiplicative|except|benktander"
    rf"|{YEARS_USED}"
    rf"|(?:latest|last|most recent) (?:{COUNT}|diagonal))\b"
)
_LEADS = re.compile(
    r"(?i)\bthe following\b(?! year)|as follows|(?:shown|given|tables?|data|information) below"
    r"|^given\b.*:$"
)
_AS_ASSUMED = re.compile(
    r"(?i)\b(?:written|earned|occur) (?:evenly|uniformly)(?! (?:in|during|over) the (?:first|last))"
    r"|stop.loss applies after|^the (?:rest|remainder) is (?:case )?development|^show (?:all )?work"
)
_BY_MEANS = re.compile(
    r"(?i)\b(?:using|based on|allowing|adjusting|given that|after|accounting for|taking"
    r"|reflecting|considering|incorporating|removing|capped|limited to) "
    r"(?!(?:the )?(?:data|information))"
)
_IS_TOTAL = re.compile(
    r"(?i)^(?!.*\b(?:each|per)\b).*years \d{4} ?(?:through|to|-|–) ?\d{4}(?!.*%)"
)
_HEDGES = re.compile(f"(?i){HEDGES}")
_TO_DATE = frozenset(
    ["paid", "reported", "case", "closed", "open", "count", "ultimate", "premium", "onlevel"]
)
_RANGES = re.compile(
    r"(?i)\b(?:through|before|after|since|until|prior to|and prior|from|onwards?)\b"
)
_MOVES = re.compile(
    r"(?i)\b(?:(?P<fall>decreas|reduc|lower|fell|fall|cut|declin|drop|saving|down\b|negative|minus)"
    r"|increas|rais|rose|rise)"
)
_NO_TAIL = re.compile(
    r"(?i)\bno (?:(?!change|trend|unusual)\w+ ){0,4}(?:development|tail)\b"
    r"(?! factors| pattern| data)"
    r"|(?<!not )(?<!not yet )(?<!not be )fully (?:developed|paid|reported|settled)"
    r"|(?:not|n't) develop|(?<!not )\ball claims (?:are|will be) (?:closed|settled|paid)"
)
_OFTEN = re.compile(r"(?i)\b(?:quarterly|monthly|(?:per|a|each) (?:quarter|month))\b")
_LENGTH = r"(semi-?annual|annual|(?:six|6|twelve|12)[ -]month|one[ -]year)"
_TERM = re.compile(
    rf"(?i)\bpolic(?:ies|y terms?) (?:are|is|have)(?: \w+){{0,3}}? {_LENGTH}"
    rf"|{_LENGTH} (?:polic|term)"
)
_GOES_ON = re.compile(rf"(?i)(?:\b(?:of|is|are|by|after|on|the|and|to|for|{MONTH_WORD})|[,=])$")


def has_figures(row: Row) -> bool:
    """Whether a line has a number that is no date, year, age or unit."""
    return any(part["figure"] for part in _PARTS.finditer(_POINTS.sub("", text_of(row))))


def bears(text: str) -> bool:
    """Whether words with no figure could change the answer: all but a lead-in or a plain ask."""
    is_assumed = _AS_ASSUMED.search(text) and not _HEDGES.search(text)
    by_means = _BY_MEANS.search(re.sub(f"(?i)(?:using )?{METHOD}", "", text))
    if _INSTRUCTS.search(text) or (by_means and not is_assumed):
        return True
    is_lead = _LEADS.search(text) and not re.search(r"\b(?:that|which|where|whose)\b", text)
    is_aside = _ASKS.match(text) or is_lead or is_assumed
    return not is_aside and bool(re.search(r"[A-Za-z]{2}\W+[A-Za-z]{2}", text))


def is_spent(rest: str) -> bool:
    """Whether an instruction, less the words that were followed, has nothing more to say."""
    is_more = re.search(r"(?i)\b(?:but|and (?:an?|no|assume|use|select))\b", rest)
    has_figure = any(part["figure"] for part in _PARTS.finditer(rest))
    return not (is_more or has_figure or _INSTRUCTS.search(rest))


def read_sentences(rows: list[Row], decimal: str, reach: int = 2) -> list[Item]:
    """What the lines outside tables say. A sentence may run on to the next line.

    A lead-in holds until the next one, or until a gap of more than `reach` lines.
    """
    passages: list[tuple[str, Row]] = []
    for row in rows:
        cells = [cell.text for cell in row if cell.text]
        text = f"{cells[0].rstrip(':')}: {cells[1]}" if len(cells) == 2 else " ".join(cells)
        before, above = passages[-1] if passages else ("", [])
        is_next = above and above[0].is_prose and above[-1].line == row[0].line - 1
        is_open = is_next and before[-1] not in ".:" and not BULLET.match(text)
        if is_open and (text[0].islower() or _GOES_ON.search(before)):
            passages[-1] = f"{before} {text_of(row)}", above + row
        else:
            passages.append((text, row))
    items = []
    lead, line = "", 0
    for text, cells_of in passages:
        lead = text if _LEADS.search(text) else lead * (cells_of[0].line <= line + reach)
        line = cells_of[-1].line
        own = [item for clause in _clauses(text) for item in _read(clause, cells_of, decimal)]
        mark(cells_of, "figure" if any(item.values for item in own) else "unused")
        items += own
        for item in own:
            item.is_sentence = True
            _under(lead, item)
    return items


def _under(lead: str, item: Item) -> None:
    """Give an amount the one origin that its lead-in names: "Given this for accident year 2024"."""
    parts, tags = list(_PARTS.finditer(lead)), item.name.tags
    years, ages = ([int(part[0]) for part in parts if part[name]] for name in ("year", "age"))
    is_one = len(years) == 1 and re.search(rf"{AXIS} {years[0]}", lead) and not _RANGES.search(lead)
    is_amount = item.kind == "figure" and tags and tags <= _TO_DATE and not item.is_percent
    if is_one and is_amount and kind_of_year(lead) == "origin":
        item.kind, item.values, item.years = "by origin", {years[0]: item.values[0]}, "origin"
        item.ages = {years[0]: ages[0]} if len(ages) == 1 else {}


def _clauses(text: str) -> list[str]:
    clauses = []
    for sentence in _STOP.split(_POINTS.sub("", text)):
        if bullet := BULLET.match(sentence):
            sentence = sentence[bullet.end() :]
        sentence = _POINTS.sub("", sentence).strip(" .")
        if both := _BOTH.fullmatch(sentence):
            clauses += [both.expand(rf"\g<{k}> \3 is \g<{k + 3}>") for k in (1, 2)]
            continue
        first, *more = re.split(r"(?i),? (?:and|but) (?=(?:\w+ ){0,3}(?:is|are|use)\b)", sentence)
        if more and (_TERM.search(first) or _NO_TAIL.search(first)):
            clauses += [first, *more]
            continue
        halves = re.split(r",? (?:and|while) |, (?=[a-z]|\d+% [a-z]|[A-Z][^,]*[:=])", sentence)
        counts = [sum(bool(p["figure"]) for p in _PARTS.finditer(half)) for half in halves]
        is_pair = set(counts) == {1} and all(
            name_in(h).tags - {"change", "percent"} for h in halves
        )
        if is_pair and "trend" in name_in(sentence).tags & name_in(halves[0]).tags:
            is_pair = all("trend" in name_in(half).tags for half in halves)
        is_share = is_pair and len(halves) > 1 and re.match(r"of which [\d.]+ ?%", halves[-1])
        if is_share and "ibnr" in name_in(halves[-2]).tags:
            halves[-1] = halves[-1].replace("which", "the IBNR,", 1)
        clauses += halves if is_pair and not _ASKS.match(sentence) else [sentence]
    return clauses


def _read(text: str, cells: Row, decimal: str) -> list[Item]:
    parts = list(_PARTS.finditer(text))
    dates, spans, ages, years, figures = (
        [part for part in parts if part[name]] for name in ("date", "span", "age", "year", "figure")
    )
    if not figures and years and re.search(r"(?:[=:]|\bis|\bare) *\d{4}$", text):
        figures = [years.pop()]
    words = text
    for part in reversed(figures):
        words = words[: part.start()] + " " + words[part.end() :]
    item = Item(text, "text", cells[0].line, cells=cells, meaning=words)
    if (term := _TERM.search(text)) and not _HEDGES.search(text) and not figures:
        months = 6 if re.match(r"(?i)six|semi|6", term[1] or term[2]) else 12
        more = [item] * bool(_INSTRUCTS.search(re.sub(r"terms?", "", text.replace(term[0], ""))))
        return [Item(text, "figure", item.line, {0: months}, cells, "policy term"), *more]
    if not figures and _NO_TAIL.search(text) and not _ASKS.match(text):
        age = float(ages[0][0]) if len(ages) == 1 else math.nan
        of = re.sub(
            r"(?i)\b(?:are|is|be) (?:fully )?(?:closed|settled|paid)\b|development", "", text
        )
        tags = name_in(of).tags - {"age", "ultimate", "expected", "factor", "cdf", "change"}
        tags -= {"paid", "reported"} if {"paid", "reported"} <= tags else set()
        item.kind, item.meaning = "by age", " , ".join([*sorted(tags), "tail"])
        item.values = {(age, math.inf): 1.0}
        return [item]
    written = [re.sub(" ?per ?cent", "%", part["figure"] or part[0]).strip() for part in figures]
    values = [read_number(figure, decimal) for figure in written]
    if not figures or None in values or _ASKS.match(text) or _HEDGES.search(text):
        is_amount = any(not _BEFORE_A_YEAR.search(text[: year.start()]) for year in years)
        is_amount = is_amount and bool(item.name.tags) and not _ASKS.match(text)
        return [item] if figures or is_amount or bears(text) else []

    layer = len(figures) == 2 and text[figures[0].end() : figures[1].start()].strip().lower()
    if layer in ("xs", "excess of", "in excess of") and "aggregate" not in text.lower():
        pairs = zip(("Limit", "Retention"), figures, strict=True)
        return [i for name, part in pairs for i in _read(f"{name}: {part[0]}", cells, decimal)]

    item.is_percent = all("%" in figure for figure in written)
    scales = [_SCALES[part["scale"].strip()[0].lower()] if part["scale"] else 1 for part in figures]
    item.unit = unit_in(words) or (1.0 if max(scales) > 1 or "$" in written[0] else None)
    numbers = [(value or 0.0) * scale for value, scale in zip(values, scales, strict=True)]
    numbers = [_signed(n, part, item) for n, part in zip(numbers, figures, strict=True)]
    if item.is_percent and _MOVES.search(text):
        if re.search(r"\b(?:to|from) [\d.]+ ?%", text):
            return [item]
        numbers = [
            -abs(n) if _falls(text, part) else n for n, part in zip(numbers, figures, strict=True)
        ]
    tags = item.name.tags
    if re.search(r"(?i)per (?:year|annum)|annual|(?:a|each) year", text) and "change" in tags:
        item.meaning += " trend" * (not dates and not tags & {"rate", "reform"})
    if "trend" in tags and item.is_percent and (often := _OFTEN.search(words)):
        times = 4 if "quarter" in often[0].lower() else 12
        numbers = [(1 + number) ** times - 1 for number in numbers]
        item.meaning = _OFTEN.sub("annual", item.meaning)
        item.doubts.append(f"{item.place} is compounded to {numbers[0]:.3%} a year.")
    is_change = item.is_percent and bool(item.name.tags & {"change", "reform"})

    is_growth = tags - {"paid", "reported", "age"} in ({"cdf"}, {"tail"}) and item.is_percent
    if is_growth and max(numbers) < 1:
        is_plain = re.search(r"(?i)development|tail", text) and text.endswith("%")
        if len(numbers) > 1 or not is_plain or re.search(r"(?i)per ?cent|share|portion", words):
            return [item]
        numbers, item.is_percent = [1 + numbers[0]], False
        item.doubts.append(f"{item.place} is taken as a factor of {numbers[0]:g}.")

    kind: Kind = "figure" if len(numbers) == 1 else "list"
    keys: list[Any] = list(range(len(numbers)))
    if is_change and dates:
        kind, keys = "changes", [date_in(part[0]) for part in dates]
        if re.search(r"(?i)\b(?:before|prior to|until)\b", text):
            return [item]
    elif "reform" in tags and is_change and years:
        kind, keys = "changes", [date_in(f"{part[0]}-01-01") for part in years]
        item.doubts.append(f"{item.place} is taken to apply from the start of that year.")
    elif (years or dates) and _RANGES.search(text) and item.is_percent:
        return [item]
    elif len(numbers) == 1 and _IS_TOTAL.search(text) and tags <= {"ibnr", *_TO_DATE}:
        item.years = "total"
        item.doubts.append(f"{item.place} is taken as the total of all the years.")
    elif spans and not years:
        kind, keys = "by age", [step_in(part[0]) for part in spans]
        item.meaning += " factor"
    elif years and not re.search(r"(?i)\b(?:as of|end(?: of)?|at) \d{4}", text):
        kind, keys = "by origin", [int(part[0]) for part in years]
        item.ages = {keys[0]: float(ages[0][0])} if len(ages) == len(years) == 1 else {}
        item.years = kind_of_year(text)
    elif ages and not re.search(r"(?i)\b(?:term|polic)", text):
        kind, keys = "by age", [(float(part[0]),) * 2 for part in ages]
    if len(set(keys)) == len(numbers) == len(keys) and None not in keys:
        between = text[figures[0].end() : figures[-1].start()]
        if kind != "list" or not re.search(r"[A-Za-z]", between.replace("and", "")):
            item.kind, item.values = kind, dict(zip(keys, numbers, strict=True))
    return [item]


def _signed(number: float, figure: re.Match[str], item: Item) -> float:
    """A number with its likelier sign, and a doubt, if it is written as "(4%)" or "Trend - 4%"."""
    before, after = item.title[: figure.start()], item.title[figure.end() :]
    is_value = re.search(r"(?:^|[:=]|\b(?:is|of)) *\(?$", before)
    if item.is_percent and is_value and before.endswith("(") and after.startswith(")"):
        item.doubts.append(f"The brackets in {item.place} are taken as a minus sign.")
        return -abs(number)
    if figure[0].startswith("- ") and not is_value:
        item.doubts.append(f"The dash in {item.place} is not taken as a minus sign.")
        return abs(number)
    is_bare = item.is_percent and figure[0][0].isdigit() and not _MOVES.search(item.title)
    if is_bare and "reform" in item.name.tags and "factor" not in item.name.tags:
        item.doubts.append(f"{item.place} is taken as a rise. For a fall, give it a minus sign.")
    return number


def _falls(text: str, figure: re.Match[str]) -> bool:
    """Whether the verb before a figure is a fall, or the noun just after it, as in "a 5% cut"."""
    after = _MOVES.search(" ".join(text[figure.end() :].split()[:2]))
    moves = [after] if after else list(_MOVES.finditer(text, 0, figure.start()))
    return bool((moves or list(_MOVES.finditer(text)))[-1]["fall"])


def step_in(label: str) -> tuple[float, float] | None:
    """The two ages of a step such as 12-24 or 48 to ultimate."""
    if not re.fullmatch(SPAN, label):
        return None
    ages = [*map(float, re.findall(r"\d+", label)), math.inf][:2]
    return min(ages), max(ages)
