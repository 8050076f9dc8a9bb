"""From a table's cells to an item's figures, and the labels that they go by."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from course_lib.core.periods import period_label, read_period, read_split_year
from course_lib.readers.cells.cell import Cell
from course_lib.readers.number_formats import Stored, is_dash, read_number
from course_lib.readers.page.found import Item, Kind
from course_lib.readers.page.headings import has_noun
from course_lib.readers.page.names import AXIS, name_in, unit_in
from course_lib.readers.page.sentences import step_in

_SCOPES = frozenset(["alae", "ulae", "salvage", "ceded", "net", "expense", "large", "excess"])
_ONE_YEAR = re.compile(
    r"(?i)\b(?:during|in|between|calendar year|cy) \D*\d{4}(?! (?:level|dollar))"
)
_LEVEL = re.compile(
    r"(?i)\b(?:at|in) (?:\w+ ){0,2}?(\d{4}) (?:cost |loss )?(?:levels?|dollars|costs)"
)
TOTAL = re.compile(r"(?i)totals?:?")
FACTORS = frozenset(["cdf", "link", "factor", "percent", "tail"])


@dataclass(frozen=True)
class Reading:
    """How the page writes its numbers."""

    decimal: str = "."
    dash_is_zero: bool = False

    def item(self, title: str, kind: Kind, cells: Mapping[Any, Cell], meaning: str = "") -> Item:
        """An item of the cells that are not blank."""
        line = min((cell.line for cell in cells.values() if cell.line), default=0)
        item = Item(title, kind, line, meaning=meaning, unit=unit_in(title))
        for key, cell in cells.items():
            is_zero = self.dash_is_zero and is_dash(cell.text)
            if cell.is_blank and not is_zero:
                continue
            value = 0.0 if is_zero else read_number(cell.text, self.decimal)
            cell.role = "factor" if item.name.tags & FACTORS else "amount"
            if value is None or re.fullmatch(r"0\d\d", cell.text):
                item.fault = f"“{cell.text}” on line {cell.line} is not a number"
                item.fault += ". Take out the commas that mark thousands" * (value is not None)
            item.values[key] = value or 0.0
            item.cells.append(cell)
        if len({type(key[0] if kind == "triangle" else key) for key in item.values}) > 1:
            item.values, item.fault = {}, "its origins are not all written in one way"
        if kind == "triangle":
            item.values = _without_future_zeros(item.values)
        lag = kind == "by origin" and re.search(r"(?i)\blag\b", title)
        if lag and all(0 < value <= 1 for value in item.values.values()):
            item.meaning = "percent " + ("paid" if "paid" in item.name.tags else "reported")
        if (level := _LEVEL.search(title)) and kind in ("triangle", "by origin"):
            _restate(item, int(level[1]))
        texts = [c.text for c in item.cells if not isinstance(c.text, Stored)]
        grouped = [
            text for text in texts if re.fullmatch(rf"[1-9]\d?\d?[{self.decimal}]\d{{3}}", text)
        ]
        if grouped and any(re.fullmatch(r"\d{3}", text) for text in texts):
            item.doubts.append(f"{grouped[0]} is read as a fraction. If it is not, set `decimal`.")
        item.is_percent = any("%" in cell.text for cell in item.cells)
        in_percent = re.search(r"(?i)%|\bper ?cent", title) and not item.is_percent
        if in_percent and ("(%)" in title or max(map(abs, item.values.values()), default=0) > 1.5):
            item.values = {key: value / 100 for key, value in item.values.items()}
            item.is_percent, item.meaning = True, (meaning or title).replace("(%)", "")
        return item

    def headed(
        self, title: str, heading: str, others: list[str], kind: Kind, cells: Mapping[Any, Cell]
    ) -> Item:
        """A row or column, with as much of the table's title as its own heading leaves unsaid."""
        heading = re.sub(r"(?i)^(?=(?:average|mean)$)", "Simple ", heading)
        own, taken = name_in(heading).tags, name_in(" ".join(others)).tags
        tags = name_in(title).tags - taken
        if has_noun(heading) and own:
            is_factor = own <= FACTORS
            tags = tags - FACTORS - {"incremental"} if is_factor else tags & _SCOPES
            tags |= name_in(title).tags & {"cdf", "link"} if own == {"factor"} else set()
        if kind == "by origin" and _ONE_YEAR.search(heading):
            tags |= {"incremental"}
        spelt = {"link": "age to age", "onlevel": "on level", "cost": "pure premium"}
        spelt |= {"average": "severity"}
        words = [*(spelt.get(tag, tag) for tag in sorted(tags)), *name_in(title).words]
        shown = f"{title}: {heading}" if tags and heading else heading or title
        item = self.item(shown, kind, cells, " , ".join([heading, *words]))
        is_money = not own & {"count", "average", "cost", "exposure"}
        item.unit = unit_in(heading) or (unit_in(title) if is_money else None)
        return item


def _restate(item: Item, year: int) -> None:
    """Several years' figures "at 2016 level" are trended already, and must not be so again."""
    origins = {key[0] if item.kind == "triangle" else key for key in item.values}
    if len(origins) > 1 and not item.name.tags & FACTORS:
        word = "on level" if "premium" in item.name.tags else "trended"
        item.meaning = f"{item.meaning or item.title} , {word}"
        if year != max(origins):
            item.fault = f"it is at the level of {year}, and not of its latest year"


def _without_future_zeros(values: dict[Any, float]) -> dict[Any, float]:
    """Zeros that fill exactly the cells below the latest diagonal are no figures."""
    origins, ages = (sorted({key[k] for key in values}) for k in (0, 1))
    last = max(len(origins), len(ages))
    future = {(o, a) for i, o in enumerate(origins) for a in ages[last - i :]}
    is_padded = all(values.get(key) == 0 for key in future)
    return {key: v for key, v in values.items() if not (is_padded and key in future)}


def origin_in(label: str) -> Hashable | None:
    """A year, half-year, quarter or month, as a Triangle labels it."""
    text = re.sub(AXIS, "", label).strip(" :*").removesuffix(".0")
    if found := read_period(text):
        is_amount = text.isdigit() and not 1950 <= int(text) <= 2100
        return None if is_amount else period_label(found[1], found[0])
    return read_split_year(text) if len(text) > 6 else None


def ages_in(label: str) -> tuple[float, float] | None:
    """A step's two ages, or one age twice."""
    found = re.fullmatch(
        r"(?i)(?:age |dev\w* ?|dy ?)?(\d{1,3})(?: ?(?:m|mos?\.?|mths|months?))?", label
    )
    return (float(found[1]),) * 2 if found else step_in(label)
