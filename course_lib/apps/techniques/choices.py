"""A technique's settings: those that are typed, and the few that a page settles."""

import re

from course_lib.apps.techniques.matching import the_one
from course_lib.apps.techniques.patterns import ages_of
from course_lib.apps.techniques.shapes import origins_of
from course_lib.apps.techniques.work import Work
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item
from course_lib.readers.page.names import name_in


def use_settings(work: Work, found: dict[Given, Item]) -> None:
    """Hand over each setting that is typed or settled, and point out any that the page mentions."""
    for setting in work.technique.settings:
        argument, control = setting.argument or setting.name, work.name_of(setting.name)
        text = work.typed.get(setting.name)
        if text and (not work.is_none(setting.name) or "none" in setting.choices):
            work.arguments[argument] = setting.value(text)
        elif not text and (settled := _named(setting, work) or _implied(setting.name, work, found)):
            item, text = settled
            work.notes.append(f"{setting.label}: {text}, from {item.place}.")
            given = Given(setting.name, setting.label, "figure", argument=argument)
            work.use(given, item, setting.value(text))
        chosen = text or next(iter(setting.choices), "")
        words = [c for c in setting.choices if len(c) > 5 and not name_in(c).tags]
        said = [c for c in words if re.search(rf"(?i)\b{c.replace('-', '.')}\b", work.page.text)]
        if said and chosen not in said and chosen in words:
            work.cautions.append(f"The page says “{said[0]}”, but {control} is “{chosen}”.")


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
    is_two_dates = any("later" in name_in(given.label).words for given in work.givens)
    for item in found.values():
        tags, doubts = item.name.tags, list[str]()
        if name == "first_age" and item.kind == "triangle":
            return item, f"{min(age for _, age in item.values):g}"
        if name == "balances" and item.years == "calendar" and tags == {"case"}:
            return item, "year-end"
        if name == "months" and "later" in item.name.words and item.date:
            start = min(other.date for other in found.values() if other.date)
            months = 12 * (item.date.year - start.year) + item.date.month - start.month
            return (item, str(months)) if months else None
        is_to_date = (
            tags & {"paid", "reported", "case", "closed"} and "later" not in item.name.words
        )
        if name == "newest_age" and is_to_date and (origins := origins_of(item)):
            ages = ages_of(item, work.page, doubts)
            if not doubts and (item.date or item.ages or not is_two_dates):
                return item, f"{ages[origins[-1]]:g}"
    return None
