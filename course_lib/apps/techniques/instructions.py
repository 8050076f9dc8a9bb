"""Plain instructions on a page, such as "Use a three-year simple average", as settings' texts."""

import re
from collections.abc import Iterator

from course_lib.apps.techniques.shapes import origins_of
from course_lib.apps.techniques.work import Work
from course_lib.lessons.kit.phrases import EXTREMES, PHRASES, topic_of
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item
from course_lib.readers.page.names import name_in
from course_lib.readers.page.sentences import COUNTS, HEDGES, METHOD

_UNSURE = re.compile(
    rf"(?i){HEDGES}|\b(?:describe|explain|discuss|identify|state|what|why|whether|either|or|no"
    r"|never|may|might|could|industry|benchmark|previously|formerly"
    r"|last year|last time|weights?|recalculate|again|some|half)\b"
)
_METHOD = re.compile(
    rf"(?i){METHOD}"
    r"|\b(?:average|avg|mean)s?\b(?! (?:case|paid|severit|claim(?! ratio)))"
)
_OF_LINKS = frozenset(["link", "factor", "cdf"])
_ASKED = frozenset(["ultimate", "ibnr", "unpaid", "expected", "adjusted", "tail", "age", "expense"])
_ASKED |= {"salvage", "alae", "ulae", "paid", "reported"}


def _readings(topic: str, work: Work) -> Iterator[tuple[Item, str, str]]:
    """Each sentence that speaks of a topic, with the words that do, and the text they give."""
    for item in work.page.items:
        for form, text in PHRASES.get(topic, {}).items() if item.is_sentence else ():
            for found in re.finditer(rf"(?i)\b(?:{form})\b", item.title):
                count = "" if text else re.sub(r" ?(?:through|to|–|-) ?", "-", found[1].lower())
                count = re.sub(r",? and", ",", count)
                yield item, found[0], text or str(COUNTS.get(count, count))


def instructed(
    setting: Setting, settings: list[Setting], work: Work, found: dict[Given, Item]
) -> list[tuple[Item, str, str]]:
    """The readings of a setting, if they agree and at least one is plainly about it."""
    topic = topic_of(setting)
    readings = list(_readings(topic, work))
    if len({text for *_, text in readings}) != 1:
        return []
    sure = [r for r in readings if not _UNSURE.search(re.sub(EXTREMES, "", r[0].title))]
    if topic == "round_factors":
        return [r for r in sure if re.search(r"(?i)factor|ratio|[lc]df|calculations", r[0].title)]
    if topic == "average_years":
        tags = name_in(_METHOD.sub(" ", readings[0][0].title)).tags
        is_one = len(tags & {"frequency", "average"}) == 1 and setting.name == "base_years"
        return [] if is_one or tags & {"trend", *_OF_LINKS} else sure
    if topic == "latest":
        kinds = list(_readings("average", work))
        is_partial = len(kinds) > 1 and {k[0] for k in kinds} != {r[0] for r in readings}
        is_yearly = all(isinstance(o, int) for item in found.values() for o in origins_of(item))
        if is_partial or len({text for *_, text in kinds}) > 1 or not is_yearly:
            return []
        sure = [r for r in sure if re.search(r"(?i)average|avg|mean|^use\b", r[0].title)]
    if topic in ("average", "latest"):
        averages = [other for other in settings if topic_of(other) == "average"]
        own = [setting] if topic == "average" else [s for s in averages if _of_links(s)] or averages
        sure = [r for r in sure if all(_is_about(r[0], s, averages, work, found) for s in own)]
    return [r for r in sure if not setting.choices or r[2] in setting.choices]


def _of_links(setting: Setting) -> bool:
    return "link ratios" in setting.help


def _is_about(
    item: Item, setting: Setting, averages: list[Setting], work: Work, found: dict[Given, Item]
) -> bool:
    """Whether a sentence speaks of all that a setting averages, and of nothing narrower."""
    words = _METHOD.sub(" ", item.title)
    tags, is_links = name_in(words).tags, _of_links(setting)
    triangles = [i for i in (*found.values(), *work.items) if i.kind == "triangle"]
    bases = {"paid", "reported"} & {tag for i in triangles for tag in i.name.tags}
    bases -= {"reported"} - {given.name for given in found}
    bases = {work.technique.develops} if work.technique.develops else bases
    named = {"paid", "reported"} & name_in(item.title).tags
    if is_links and named and not bases <= named:
        return False
    if re.search(r"(?i)\d ?(?:-|–|to) ?(?:\d|ult)|average of .*(?:methods|techniques)", item.title):
        return False  # Some ages or years only, or an average of several methods' answers.
    if tags & _OF_LINKS or "development" in words.lower():
        return is_links and not tags - _ASKED - _OF_LINKS
    if "ratio" in tags:
        is_of_ratios = not is_links or ("ratio" in setting.name and len(averages) == 1)
        return is_of_ratios and not tags - _ASKED - {"ratio"}
    return not tags - _ASKED and len({_of_links(other) for other in averages}) == 1
