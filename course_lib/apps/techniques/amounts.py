"""The item for each Given but the factors: found, added up, put in one unit, or worked out."""

from course_lib.apps.techniques.derived import completed, reform_factors, relatives
from course_lib.apps.techniques.matching import is_calendar, is_factors, names_of, the_one
from course_lib.apps.techniques.shapes import accumulated, checked, origins_of
from course_lib.apps.techniques.units import in_one_unit
from course_lib.apps.techniques.work import Work
from course_lib.core.errors import DataError
from course_lib.lessons.kit.technique import Given
from course_lib.readers.page.found import Item


def find_amounts(work: Work) -> dict[Given, Item]:
    """The items at hand, in the order of the technique's Givens."""
    own = [given for given in work.givens if not is_factors(given)]
    found = {given: item for given in own if (item := _find(given, work))}
    families = {
        given: [_as_declared(relative, own) for relative in family]
        for given in own
        if (family := relatives(given)) and not work.is_none(given.name)
    }
    for family in families.values():
        for k, given in enumerate(family):
            is_wanted = given not in own and (k < 3 or sum(g in found for g in family[:3]) < 2)
            try:
                found |= {given: item} if is_wanted and (item := _find(given, work)) else {}
            except DataError:
                continue  # The technique did not ask for it, and it is listed as not used.
    found = in_one_unit(found, work.page, work.notes, work.cautions)

    made: dict[Given, Item] = {}
    for given, family in families.items():
        items = [found.get(relative) for relative in family]
        trio = [item for item in items[:3] if item]
        if len(trio) == 3 and any(relative.name in work.typed for relative in family):
            continue  # What is typed outranks the page, and need not agree with it.
        item, is_checked = completed(family, items, given)
        work.compared += trio if is_checked else []
        if item and given not in found and given.name not in work.typed:
            is_new = all(item.title != other.title for other in made.values())
            work.notes += [f"{given.label} = {item.title}."] * is_new
            made[given] = item
    for given in own:
        made |= _reform(given, found, work)
    return {given: item for given in own if (item := found.get(given) or made.get(given))}


def _find(given: Given, work: Work) -> Item | None:
    item = the_one(work.candidates(given), given, work.name_of(given.name))
    try:
        item = item and checked(item, given)
    except DataError as error:
        is_spare = given in work.technique.takes and given.name not in work.typed
        way_out = f" To do without it, type none in {work.name_of(given.name)}." if is_spare else ""
        raise DataError(f"{error}{way_out}") from None
    return item and accumulated(item, given, work.page)


def _reform(given: Given, found: dict[Given, Item], work: Work) -> dict[Given, Item]:
    """Reform factors from a change and its date, unless the technique takes that as it is."""
    names = {g: names_of(g)[0].tags for g in work.givens}
    years = max(map(origins_of, found.values()), key=len, default=[])
    is_wanted = names[given] == {"reform", "factor"} and {"reform"} not in names.values()
    if not is_wanted or given in found or given.name in work.typed or not years:
        return {}
    changes = _find(Given(given.name, "Reform", "changes", kind="rate"), work)
    if not changes or not (factors := reform_factors(changes, years)).values:
        return {}
    work.notes.append(f"{given.label} are from {changes.place}, with claims even over each year.")
    return {given: factors}


def _as_declared(relative: Given, own: list[Given]) -> Given:
    """The technique's own Given for a quantity, so that what is typed for it counts."""
    shaped = (g for g in own if g.shape == relative.shape and not is_calendar(g))
    alike = (g for g in shaped if names_of(relative)[0] in names_of(g))
    return relative if relative in own else next(alike, relative)
