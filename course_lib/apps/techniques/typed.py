"""What is typed for a Given: figures, a table, a file, or the name of something on the page."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from course_lib.apps.techniques.matching import KINDS, candidates, is_factors
from course_lib.apps.techniques.shapes import origins_of
from course_lib.core.errors import DataError, listed
from course_lib.core.exhibit_rows import ages_in_months
from course_lib.lessons.kit.technique import Given
from course_lib.readers.decode import tidy
from course_lib.readers.number_formats import is_number, read_number, read_ratio
from course_lib.readers.page.found import Item, Page, date_in
from course_lib.readers.page.items import ages_in, origin_in
from course_lib.readers.page.names import DATE
from course_lib.readers.page.read import open_page, read_page
from course_lib.readers.read import read_triangle

ReadFile = Callable[[str], bytes]
_PAIR = re.compile(rf"({DATE}|[^\s,;:=]+) *[:=] *(\S+?)(?:[,;]? +|[,;](?=[^\s,;:=]+ *[:=])|[,;]?$)")
_KEYS: dict[str, Callable[[str], Any]] = {
    "changes": date_in,
    "by origin": origin_in,
    "by age": ages_in,
}


def typed_items(text: str, given: Given, page: Page, read_file: ReadFile | None) -> list[Item]:
    """The candidates that some typed text gives. Figures have no line."""
    text = tidy(text).strip(" \n")
    if "\n" not in text and (item := _figures(text.strip(), given)):
        if item.kind not in KINDS[given.shape]:
            raise DataError(f"Give {advice(given)}.")
        return [item]
    if "\n" not in text and (named := _named(text, given, page)):
        is_one_line = len({item.line for item in named}) == 1
        if len(named) > 1 and (is_one_line or not is_factors(given)):
            own = candidates(given, named, [given])
            if len(own) != 1:
                places = listed((item.place for item in named), 12)
                raise DataError(f"“{text}” could be any of {places}. Type one's whole heading.")
            return own
        return named
    source: str | bytes = text + "\n"
    if "\n" not in text and re.search(r"\.[A-Za-z]{2,4}\"?$|^[~./]|\\", text):
        if read_file is None:
            raise DataError("A file cannot be opened from here. Paste its table.")
        source = read_file(text)
    own = read_page(open_page(source), cumulative=page.cumulative).items
    fit = [item for item in own if item.kind in KINDS[given.shape]]
    found = candidates(given, fit, [given]) or fit
    if not found and given.shape == "triangle" and (source != text + "\n" or "\n" in text):
        return [_bare_triangle(source, given, page)]
    left = [item for item in own if item not in found and item.kind != "records"]
    if not found:
        titles = listed((item.place for item in page.items if item.kind in KINDS[given.shape]), 12)
        raise DataError(
            f"Give {advice(given)}" + f", or name one of: {titles}" * bool(titles) + "."
        )
    doubts = [f"In what you typed, {item.place} is not used." for item in left]
    return [
        replace(i, title=i.title or given.label, line=0, doubts=i.doubts + doubts) for i in found
    ]


def advice(given: Given) -> str:
    """How a Given is typed."""
    figure = {"rate": "5%", "factor": "1.05"}.get(given.kind, "260")
    return {
        "triangle": "a triangle, with ages across the top and an origin before each row",
        "records": "a table with a heading to each column",
        "figure": f"one figure, such as {figure}",
        "by origin": f"a figure for each origin, oldest first, or each as 2023:{figure}",
        "by age": f"a figure for each age, youngest first, or each as 12:{figure}",
        "changes": "each change after its date, as 2022-07-01:5%",
        "pattern": "age-to-age factors, youngest first, or each as 12-24:1.5 or 36-ult:1.05",
        "to ultimate": "a CDF for each origin, oldest first, or each as 2023:1.5 or 12-ult:1.5",
    }[given.shape]


def _figures(text: str, given: Given) -> Item | None:
    text = re.sub(r" +%", "%", text.strip("[] "))
    pairs = _PAIR.findall(text) if not _PAIR.sub("", text).strip() else []
    is_one = (
        is_number(text)
        and " " not in text
        and (given.shape == "figure" or text.count(",") < 2 or given.kind == "amount")
    )
    gap = r"\s*;\s*|,?\s+" if re.search(r"[;\s]", text) else ","
    texts = [figure for _, figure in pairs] or ([text] if is_one else re.split(gap, text))
    read = read_number if given.kind in ("amount", "count") else read_ratio
    if None in (values := [read(figure) for figure in texts]):
        return None
    kind: Any = "figure" if len(values) == 1 else "list"
    keys: list[Any] = list(range(len(values)))
    if pairs:
        readings = {kind: [read(key) for key, _ in pairs] for kind, read in _KEYS.items()}
        kind, keys = next(((k, own) for k, own in readings.items() if None not in own), ("", []))
        if not kind or len(set(keys)) < len(keys):
            raise DataError(f"Give {advice(given)}.")
    elif given.shape in ("pattern", "by age"):
        kind = "list"
    meaning = given.label
    if is_factors(given):
        is_cdf = given.shape != "pattern" or kind == "by origin"
        is_share = given.kind == "rate" or ("%" in text and is_cdf)
        is_steps = kind == "by age" and keys[0][0] < keys[0][1]
        meaning = "percent" if is_share else "CDF" if is_cdf and not is_steps else "age to age"
    figures = dict(zip(keys, (value or 0.0 for value in values), strict=True))
    return Item(text, kind, 0, figures, meaning=meaning, is_percent="%" in text)


def _named(text: str, given: Given, page: Page) -> list[Item]:
    """The items on a line, or with a title, or else with some words in their titles."""
    items = [item for item in page.items if item.kind in KINDS[given.shape]]
    if line := re.fullmatch(r"(?i)line (\d+)", text):
        return [item for item in items if item.line == int(line[1])]
    words = " ".join(text.casefold().strip('"“”').split())
    titles = {item: item.title.casefold() for item in items}
    exact = [item for item in items if words in (titles[item], titles[item].split(": ")[-1])]
    return exact or [item for item in items if words in titles[item]]


def _bare_triangle(source: str | bytes, given: Given, page: Page) -> Item:
    """A triangle in any layout that `read_triangle` takes. Bare rows get the page's years."""
    triangle = read_triangle(source, cumulative=True)
    origins = list(triangle.origins)
    if origins[0] == 0:
        years = (origins_of(item) for item in page.items)
        origins = next((own for own in years if len(own) == len(origins)), origins)
    cells = pd.DataFrame(triangle.values, origins, ages_in_months(triangle)).stack().dropna()
    return Item(given.label, "triangle", 0, cells.to_dict())
