"""A technique's settings: those that are typed, and those that a page settles."""

import re

from course_lib.apps.techniques.instructions import instructed
from course_lib.apps.techniques.matching import the_one
from course_lib.apps.techniques.patterns import ages_of, is_links
from course_lib.apps.techniques.shapes import origins_of
from course_lib.apps.techniques.work import Work
from course_lib.lessons.kit.settings import AVERAGING, ROUND_FACTORS, Setting
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item, date_in
from course_lib.readers.page.names import DATE, name_in
from course_lib.readers.page.sentences import is_spent

_FOR_LINKS = (*AVERAGING[:2], ROUND_FACTORS)
_NUMBER = r"-?\d*(?:,\d{3})*\.?\d+(?:[eE]-?\d+)?"
_OF_SEVERITIES = {
    "cost_year": r"\b(?:at|in|to) (?:\w+ ){0,3}?(\d{4}) (?:cost levels?|levels?|dollars)",
    "tail_age": r"\b(\d+)(?: months)? and (?:older|later|greater|beyond)",
}


def use_settings(work: Work, found: dict[Given, Item]) -> None:
    """Hand over each setting that is typed or settled, and point out any that the page mentions."""
    own = work.technique.settings
    lent = [s for s in _FOR_LINKS if s.name not in work.technique.controls]
    settings = [*own, *lent * any(map(is_links, work.items))]
    left: dict[Item, str] = {}
    for setting in settings:
        argument, control = setting.argument or setting.name, work.name_of(setting.name)
        text = work.typed.get(setting.name)
        readings = instructed(setting, settings, work, found)
        if text and (not work.is_none(setting.name) or "none" in setting.choices):
            work.arguments[argument] = setting.value(text)
        elif not text and readings:
            item, _, text = readings[0]
            work.notes.append(f"{setting.label}: {text}, as {item.place} says.")
            if setting in own and text != "all":
                work.arguments[argument] = setting.value(text)
        elif not text and (settled := _named(setting, work) or _implied(setting.name, work, found)):
            item, text = settled
            work.notes.append(f"{setting.label}: {text}, from {item.place}.")
            given = Given(setting.name, setting.label, "figure", argument=argument)
            work.use(given, item, setting.value(text))
        if setting in _FOR_LINKS and text not in (None, "all") and not work.is_none(setting.name):
            work.averaging[setting.name] = setting.value(str(text))
        for item, said, reading in readings:
            if reading == text:
                left[item] = left.get(item, item.title).replace(said, "")
        chosen = text or next(iter(setting.choices), "")
        words = [c for c in setting.choices if len(c) > 5 and not name_in(c).tags]
        heard = [c for c in words if re.search(rf"(?i)\b{c.replace('-', '.')}\b", work.page.text)]
        is_settled = readings and readings[0][2] == chosen
        if heard and chosen not in heard and chosen in words and setting in own and not is_settled:
            work.cautions.append(f"The page says “{heard[0]}”, but {control} is “{chosen}”.")
    work.compared += [i for i, rest in left.items() if i.kind == "text" and is_spent(rest)]


def _named(setting: Setting, work: Work) -> tuple[Item, str] | None:
    """A figure with a setting's own name, as in "Policy term: 6"."""
    name = name_in(setting.label)
    found = [item for item in work.items if item.kind == "figure" and item.name == name]
    if not name.words or setting.choices:
        return None
    given = Given(setting.name, setting.label, "figure")
    if not (item := the_one(found, given, work.name_of(setting.name))):
        return None
    return item, f"{100 * item.values[0]:.12g}%" if item.is_percent else f"{item.values[0]:.12g}"


def _implied(name: str, work: Work, found: dict[Given, Item]) -> tuple[Item, str] | None:
    """What a table's labels say, and a Triangle or a Series cannot carry."""
    if name in ("valued_at", "curve"):
        return _valuation(work) if name == "valued_at" else _curve(work)
    if name in _OF_SEVERITIES:
        return _of_severities(name, work, found)
    is_two_dates = any("later" in name_in(given.label).words for given in work.givens)
    for given, item in found.items():
        tags, doubts = item.name.tags, list[str]()
        is_later = "later" in name_in(given.label).words
        if name == "first_age" and item.kind == "triangle":
            return item, f"{min(age for _, age in item.values):g}"
        if name == "balances" and item.years == "calendar" and tags == {"case"}:
            return item, "year-end"
        if name == "months" and is_later and item.date:
            start = min(other.date for other in found.values() if other.date)
            months = 12 * (item.date.year - start.year) + item.date.month - start.month
            return (item, str(months)) if months else None
        if name == "final_ratio" and item.kind == "triangle":
            form = rf"(?i)(?:after|beyond) {max(age for _, age in item.values):g} months.* is "
            for other in work.unused():
                said = re.search(rf"{form}({_NUMBER}%?)$", other.title)
                if said and re.match(r"(?i)(?:the )?ratio of \D*paid .* to \D*case", other.title):
                    return other, said[1]
        is_to_date = tags & {"paid", "reported", "case", "closed"} and not is_later
        if name == "newest_age" and is_to_date and (origins := origins_of(item)):
            ages = ages_of(item, work.page, doubts)
            if not doubts and (item.date or item.ages or not is_two_dates):
                return item, f"{ages[origins[-1]]:g}"
    return None


def _of_severities(name: str, work: Work, found: dict[Given, Item]) -> tuple[Item, str] | None:
    """The page's one cost level or tail age, if it is of the severities given or asked for."""
    text = work.page.text
    said = list(re.finditer("(?i)" + _OF_SEVERITIES[name].replace(" ", r"\s+"), text))
    if len({match[1] for match in said}) != 1:
        return None
    first, rows = said[0], [i for i in found.values() if "average" in i.name.tags]
    if work.technique.name == "tail_severity":
        ask = r"(?i)(?:calculate|estimate|determine) (?:the|a) (?:\w+ )?tail severity[^.]*$"
        is_meant = bool(re.search(ask, text[: first.start()]))
    else:
        is_meant = bool(rows) and all(i.kind == "by age" and first[0] in i.title for i in rows)
    item = Item(first[0], "text", text.count("\n", 0, first.start()) + 1)
    return (item, first[1]) if is_meant else None


def _valuation(work: Work) -> tuple[Item, str] | None:
    """The one date at which the page values its claims."""
    text = work.page.text
    said = list(re.finditer(rf"(?i)\b(?:as of|at|(?:valued|evaluated) on)\s({DATE})", text))
    dates = {day.date() for match in said if (day := date_in(match[1]))}
    if len(dates) == 1 and not re.search(r"(?i)\b(?:as of|at) \d+ months", text):
        return Item(said[0][0], "text", text.count("\n", 0, said[0].start()) + 1), str(*dates)
    if dates:
        work.cautions.append(
            f"The page has several valuations. Type each in turn in {work.name_of('valued_at')}."
        )
    return None


def _curve(work: Work) -> tuple[Item, str] | None:
    """The a and b of an exponential curve, if the page gives each once."""
    said = [
        (item, match)
        for letter in "ab"
        for item in work.items
        for match in re.finditer(rf"\b{letter} ?(?:=|is|:) ?({_NUMBER})(?![\d%])", item.title)
    ]
    is_exponential = re.search(r"(?i)\bexp(?:onential|\b)|e ?\^", work.page.text)
    if [match[0][0] for _, match in said] != ["a", "b"] or not is_exponential:
        return None
    (first, a), (second, b) = said
    item = Item(f"{a[0]}, {b[0]}", "text", first.line)
    work.compared += [first, second]
    return item, f"{a[1]}; {b[1]}"
