"""Latest amounts with no triangle, as exam questions often give them, and each origin's age."""

import itertools
import math
import re
from dataclasses import dataclass

import numpy as np

from course_lib.core.arrays import Array, Integers
from course_lib.core.errors import DataError
from course_lib.core.pattern import Pattern
from course_lib.core.periods import MONTH_WORD, MONTHS, PERIOD_OF, months_in
from course_lib.core.triangle import Triangle
from course_lib.readers.cells.cell import Cell, Row, Sheet, adds_up, check_periods, stop, texts
from course_lib.readers.cells.lines import ROWS_TYPED
from course_lib.readers.labels.ages import age_in, age_named, is_key, span_in
from course_lib.readers.labels.meanings import meaning_of, period_named
from course_lib.readers.labels.origins import (
    Origins,
    is_dated,
    is_origin,
    months_of,
    ranks_of,
    read_origins,
)
from course_lib.readers.number_formats import read_number
from course_lib.readers.roles.parts import ReadOptions, Vector
from course_lib.readers.triangle.factors import Factors
from course_lib.readers.triangle.list_values import check_commas, for_origins
from course_lib.readers.triangle.placement import as_at_months

_DATE = (
    rf"((?:\d\d?(?:st|th)? )?{MONTH_WORD}\.? "
    r"(?:\d\d?,? )?\d{4}|\d[\d/.-]{3,9})"
)
_VALUED = re.compile(
    r"(?i)\b(?:as (?:at|of)|(?:e?valu(?:ed|ation)|evaluated)(?: date| year)?(?: at| on)?|end of|at"
    rf"|year.end|ye)[:,]? ?{_DATE}"
)
_IN_MONEY = re.compile(r"(?i)money|prices|dollars|terms|level|values")
_IN_MONTHS = "Give the ages in months, as 12, 24, or in a table label the factors f0, f1."


@dataclass(frozen=True)
class Latest:
    """Each origin's latest amount, oldest first, and what the table says of its age."""

    amounts: Array
    origins: Origins
    stated: Row | None
    ages_name: str
    period: str | None
    development: str | None

    def with_factors(self, factors: Factors, cautions: list[str]) -> tuple[Triangle, Pattern]:
        """A triangle that ends on the latest amounts and follows the factors, and their pattern."""
        check_periods(len(factors.steps), "factors")
        period, development = self._periods(factors)
        ages = self._columns(factors, period, development, cautions)
        steps = factors.steps
        if (past := ages > len(steps) - factors.to_ultimate).any() and not factors.by_origin:
            oldest = self.origins.labels[0]
            if factors.to_ultimate and steps[-1] != 1 and ages[0] > len(steps):
                raise DataError(
                    f"The factors stop well short of the age of origin {oldest}, and the last is "
                    "not 1. Add one for each later age."
                )
            if not factors.to_ultimate or steps[-1] != 1:
                rest = "only the tail" if factors.tail != 1 else "nothing"
                who = f"The oldest {past.sum()} origins are" if past[1:].any() else f"{oldest} is"
                cautions.append(f"{who} past the last factor, and taken to have {rest} to come.")
        width = min(int(ages.max()), len(steps)) + 1
        while len(steps) >= width and steps[-1] == 1 and factors.to_ultimate:
            steps = steps[:-1]
        ages = ages.clip(max=width - 1)
        growth = np.append(1, steps[: width - 1]).cumprod()
        cells = self.amounts[:, None] * (growth / growth[ages][:, None])
        cells[np.arange(width) > ages[:, None]] = np.nan
        triangle = Triangle.from_cumulative(
            cells, self.origins.labels, period=period, development=development
        )
        return triangle, Pattern.from_factors(steps, factors.tail).folded(width - 1)

    def alone(self) -> Triangle:
        """A triangle with nothing but its latest diagonal."""
        period = self.period or self.origins.period or "year"
        cells = np.where(np.eye(len(self.amounts), dtype=bool)[::-1], self.amounts[:, None], np.nan)
        return Triangle.from_cumulative(
            cells, self.origins.labels, period=period, development=period
        )

    def _periods(self, factors: Factors) -> tuple[str, str]:
        stated = self._stated()
        gap = round(stated[0] - stated[1]) if stated and len(stated) > 1 else 0
        by_ages = PERIOD_OF[gap] if gap in (3, 6, 12) else None
        step = round(12 * (factors.ages[1] - factors.ages[0])) if len(factors.ages) > 1 else 0
        months = step // 12 if step in (36, 72, 144) else step if step in (3, 6) else 0
        by_factors = PERIOD_OF.get(months) or (factors.unit if step == 12 else None)
        development = self.development or (None if factors.by_origin else by_factors)
        period = self.period or self.origins.period or by_ages or development or "year"
        return period, development or period

    def _stated(self) -> list[float] | None:
        ages = []
        for label, cell in zip(self.origins.labels, self.stated or [], strict=False):
            if (age := age_in(cell.text)) is None:
                stop(cell, f"The age of origin {label} is {cell.text!r}. Write it like 12 or 0.")
            ages.append(age)
        return ages or None

    def _columns(
        self, factors: Factors, period: str, development: str, cautions: list[str]
    ) -> Integers:
        """The number of factors that each origin has already passed."""
        per_origin = max(months_in(period) // months_in(development), 1)
        older = per_origin * np.arange(len(self.amounts))[::-1]
        if not (stated := self._stated()):
            if factors.by_origin:
                return older
            if per_origin > 1 and not self.development:
                raise DataError(
                    f"The factors go by {development} and the origins by {period}, so each "
                    "origin's age is needed. Add a column of ages, or set `as_at`."
                )
            self._check_starts_young(factors, development)
            cautions.append(
                f"Origin {self.origins.labels[-1]} is taken to be at the end of its first "
                f"{period}. If it is older, add each origin's age."
            )
            return older + per_origin - 1
        assert self.stated
        gaps = {round(a - b, 6) for a, b in itertools.pairwise(stated)}
        allowed = {per_origin, MONTHS[period], round(MONTHS[period] / 12, 6)}
        if len(gaps) > 1 or not gaps <= allowed:
            stop(
                self.stated[-1],
                f"The ages, oldest origin first, are {', '.join(texts(self.stated)[:12])}. They "
                f"must fall by one {period} from each origin to the next. Correct them, or add any "
                "missing origin with 0 paid. If they are the factors' ages, put an empty column "
                "before them.",
            )
        if factors.by_origin:
            return older
        return older + self._youngest(factors, stated, MONTHS[development], cautions)

    def _check_starts_young(self, factors: Factors, development: str) -> None:
        if not factors.ages:
            return
        start, months = factors.ages[0], MONTHS[development]
        in_months = _counts_months(factors, months)
        if start > (1 if not in_months else months + 11 * (months == 12 and start % 12 > 0)) or (
            in_months and start == 0 and months > 1
        ):
            stop(
                factors.name or Cell(),
                f"The factors start at age {start:g}, and there is none for age "
                f"{months if in_months else 1}. Add it, or add each origin's age. If a factor is "
                "labelled by the end of its step, label it with both ends, as 12-24.",
            )

    def _youngest(
        self, factors: Factors, stated: list[float], months: int, cautions: list[str]
    ) -> int:
        """The youngest origin's place among the factors, from its stated age."""
        assert self.stated
        cell, age = self.stated[-1], stated[-1]
        unit = period_named(cell.text) or period_named(self.ages_name)
        gap = stated[-2] - age if len(stated) > 1 else None
        in_months = (
            unit == "month" or (gap or 0) > 2 or (gap is None and age >= 12 and age % 3 == 0)
        )
        elapsed = bool(re.search(r"(?i)\bage|maturity|\d ?y", f"{self.ages_name} {cell.text}"))
        if factors.ages and (in_months == _counts_months(factors, months) or age in factors.ages):
            step = factors.ages[1] - factors.ages[0] if len(factors.ages) > 1 else None
            place = (age - factors.ages[0]) / (step or (months if in_months else 1))
        elif in_months and (not factors.ages or factors.ages[0] in (0, 1)):
            place = math.ceil(age / months) - 1
            if age % months:
                cautions.append(f"The first factor is taken to start at {age % months:g} months.")
        elif factors.ages and not in_months and (stated[-1] == 0 or elapsed):
            place = ((age + (age == 0)) * months - factors.ages[0]) / months
        elif factors.ages:
            place = -1
        else:
            place = self._counted(factors, stated, elapsed and unit == "year", cautions)
        if place < 0 or not float(place).is_integer():
            stop(
                cell,
                f"Origin {self.origins.labels[-1]} is at age {cell.text}, and no factor starts "
                "there. Add one, or write the ages of the origins and of the factors alike.",
            )
        return int(place)

    def _counted(
        self, factors: Factors, stated: list[float], in_years: bool, cautions: list[str]
    ) -> float:
        """Where the factors have no labels, an age of 1 may be the first period or the second."""
        assert self.stated
        age, count = stated[-1], len(factors.steps) - factors.to_ultimate
        if age == 0:
            return 0
        if in_years or (age == 1 and len(stated) > 1 and stated[0] > count):
            return age - 1
        if age == 1 and len(stated) > 1:
            stop(
                self.stated[-1],
                f"Origin {self.origins.labels[-1]} is at {self.stated[-1].text}, and the factors "
                f"have no labels, so the first could start from 0 or from 1. {_IN_MONTHS}",
            )
        cautions.append(
            f"Development is counted from 0, so the first factor is taken to go from 0 to 1, and "
            f"origin {self.origins.labels[-1]} has passed {age:g} of them. {_IN_MONTHS}"
        )
        return age


def _counts_months(factors: Factors, months: int) -> bool:
    if len(factors.ages) > 1:
        return factors.ages[1] - factors.ages[0] > 1 or factors.unit == "month"
    return factors.unit == "month" or factors.ages[0] >= months > 1


def read_latest(
    sheet: Sheet, latest: Vector, vectors: list[Vector], decimal: str, options: ReadOptions
) -> tuple[Latest, Row | None]:
    """The amounts in order with any ages, and the origins' labels as they were typed."""
    count = len(latest.cells)
    check_periods(count, "origins")
    labels = latest.origins if latest.origins and latest.origins[0].line else None
    if latest.origins is None:
        others = (v.origins for v in vectors if v.origins and len(v.origins) == count)
        labels = next(others, None)
        _check_unlabelled(sheet, latest, vectors)
    origins = read_origins(texts(labels) if labels else [str(i) for i in range(count)])
    if not labels or not origins.is_ordered:
        origins = _in_order_of_age(sheet, latest, vectors, origins, labels)
    amounts = for_origins(sheet, latest, origins, labels, decimal)
    values = [read_number(cell.text) or 0 for cell in latest.cells]
    if (
        not labels
        and count > 1
        and set(np.diff(sorted(values))) == {1}
        and is_dated(f"{values[0]:g}")
    ):
        stop(latest.name, f"{latest.title} holds years. If they are origins, head them AY.")

    stated, name = _stated_ages(sheet, latest, origins, vectors)
    if latest.origins and latest.name not in latest.origins and not _IN_MONEY.search(latest.title):
        sheet.valuations += re.findall(f"(?i){_DATE}", latest.name.text)
    if not stated and (valued := _valuation(sheet, origins, options.as_at)):
        stated, name = [Cell(str(valued - start + 1)) for start in origins.starts or []], "months"
    return Latest(amounts, origins, stated, name, options.period, options.development), labels


def _check_unlabelled(sheet: Sheet, latest: Vector, vectors: list[Vector]) -> None:
    cells = latest.cells
    fits = any(len(v.cells) + 1 == len(cells) or v.origins for v in vectors if v is not latest)
    check_commas(sheet, cells, 1 if fits else 2)
    for a, b in itertools.pairwise(cells if sheet.is_spaced else []):
        if re.fullmatch(r"[1-9] \d{3}", pair := f"{a.text} {b.text}"):
            stop(a, f"{pair} could be one amount or two. Take out the space, or put in a comma.")
    if len(cells) > 3 and adds_up(cells[-1], cells[:-1]):
        stop(
            cells[-1],
            f"{latest.title} ends with {cells[-1].text}, the sum of the others. If it is their "
            f'total, set `roles` to "{cells[-1].address}=ignore". If not, label the origins.',
        )


def _in_order_of_age(
    sheet: Sheet, latest: Vector, vectors: list[Vector], origins: Origins, labels: Row | None
) -> Origins:
    """Origins whose labels give no order take it from their ages, or their factors to ultimate."""
    own = [v for v in vectors if v.origins and v.origins is latest.origins]
    keys: list[float] | None = None
    if latest.ages:
        keys = [-(age_in(cell.text) or 0) for cell in latest.ages]
    for vector in [] if keys else own:
        if sign := {"to_ultimate": 1, "unpaid_share": 1, "share": -1}.get(vector.meaning):
            keys = [sign * (read_number(cell.text.replace(",", ".")) or 0) for cell in vector.cells]
    keys = keys or [*(ranks_of(texts(labels or [])) or [])]
    if not keys:
        if len(origins.labels) > 1:
            sheet.cautions.append("The latest amounts are taken to run from the oldest origin.")
        return origins
    order = sorted(range(len(keys)), key=keys.__getitem__)
    names = [origins.labels[k] for k in order] if labels else origins.labels
    return Origins(names, order)


def _stated_ages(
    sheet: Sheet, latest: Vector, origins: Origins, vectors: list[Vector]
) -> tuple[Row | None, str]:
    """Each origin's age, and the name over the ages."""
    name, count = latest.name, len(latest.cells)
    if not (ages := latest.ages):
        own = [name, *(latest.origins or [])] if count == 1 else [name]
        age = next(filter(None, (age_named(cell.text) for cell in own)), None)
        if not age and is_key(name.text) and not is_origin(name.text):
            age = name.text
            if span_in(age):
                stop(name, f'{latest.title} is unclear. Write "at 24 months" or "at 31/12/2024".')
        return ([Cell(age, name.line, name.column)] * count if age else None), ""
    if len(ages) != len(origins.order):
        stop(ages[0], f"There are {len(ages)} ages for {len(origins.order)} origins. Correct them.")
    cells = [
        cell for row in sheet.rows[:ROWS_TYPED] for cell in row if cell.is_word and not cell.is_key
    ]
    names = [c for c in cells if (c.said or meaning_of(c.text)) == "development"]
    beside = [c for c in names if c.line == ages[0].line or c.column == ages[0].column]
    return [ages[k] for k in origins.order], beside[0].text if beside else ""


def _valuation(sheet: Sheet, origins: Origins, as_at: object) -> int | None:
    """The month of the valuation, if it is given and is not the end of the youngest origin."""
    if not origins.starts or not origins.period:
        if as_at is not None:
            raise DataError("`as_at` needs origins that are dates. Add each origin's age instead.")
        return None
    youngest, end = origins.labels[-1], origins.starts[-1] + MONTHS[origins.period] - 1
    if as_at is not None:
        if (month := as_at_months(as_at)[-1]) < origins.starts[-1]:
            raise DataError(f"`as_at` is {as_at}, before origin {youngest} began. Correct it.")
        return month
    lines = (" ".join(texts(row)) for row in sheet.rows[:200])
    for text in [*sheet.valuations, *(m[1] for line in lines for m in _VALUED.finditer(line))]:
        if not months_of([text := re.sub(r"(?<=\d)(st|th)|[.]$", "", text)]):
            continue
        month = as_at_months(text)[-1]
        if (month // 12 == end // 12 and origins.period == "year") or month in (end, end + 1):
            return None
        if month > end and (month - end) % MONTHS[origins.period] == 0:
            sheet.cautions.append(f"The ages are counted to the valuation date, {text}.")
            return month
        raise DataError(
            f"The table is valued at {text}, which is not the end of a development period of "
            f"origin {youngest}. Add each origin's age. If {youngest} is in its first period, set "
            f"`as_at` to {youngest}."
        )
    return None
