"""A topic's record: all that the command, the forms, practice and the export know of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from course_lib.core.result import ReserveResult
from course_lib.lessons.kit import discounting
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.portfolios import Draws
from course_lib.lessons.kit.question import Draft
from course_lib.lessons.kit.settings import DISCOUNT, PRIOR, PRIOR_OR_ITS_PARTS, Setting
from course_lib.lessons.kit.slips import Slips
from course_lib.lessons.kit.steps import Step
from course_lib.lessons.kit.technique import Technique

ASTAM, CAS5 = "astam", "cas5"


@dataclass(frozen=True)
class Sheet:
    """A method's part of the Excel workbook."""

    name: str
    write: Callable[[Book], None]
    in_every_workbook: bool = False
    needs: str = ""
    """What the user must add, if the sheet is missing."""


@dataclass(frozen=True, kw_only=True)
class Method:
    """A method on a triangle."""

    name: str
    """What `solve --method` takes: the name of its function in the library."""
    title: str
    run: Callable[..., Any]
    """Takes the triangle, and the settings as keyword arguments."""
    result: type
    """The exact type that `run` returns. A subclass gets nothing from this record."""
    short: str = ""
    needs: tuple[Setting, ...] = ()
    takes: tuple[Setting, ...] = ()
    working: Callable[[Any, int | None], list[Step]] | None = None
    """The steps for one row, or for all. Without it, any exhibit of the result is worked."""
    discounted: Callable[[Any, int | None, float, float], list[Step]] = discounting.steps
    """The further steps to a present value."""
    slips: Slips = field(default_factory=Slips)
    sheet: Sheet | None = None
    from_latest: bool = False
    """Whether factors and latest amounts will do in place of a triangle."""
    needs_factors: bool = True
    """If not, the latest amounts alone will do."""
    from_link_ratios: Callable[[Any], list[Step]] | None = None
    """The working, if it has something to say of link ratios with no amounts."""
    fits_tail: bool = False
    """Whether it supplies a tail, and so cannot take factors that run to ultimate."""
    multiplies_latest: bool = False
    """Whether an origin that stands at 0 gets no reserve, with no warning from the method."""
    stops_at_last_column: bool = True
    """Whether it takes the oldest origin as settled, unless it is given a tail."""

    @property
    def is_test(self) -> bool:
        """Whether it tests an assumption, and so gives no reserve."""
        return not issubclass(self.result, ReserveResult)

    @property
    def needed(self) -> list[str]:
        """The names of the settings that it cannot run without."""
        return [setting.name for setting in self.needs]

    @property
    def optional(self) -> list[str]:
        """The names of its other settings."""
        return [setting.name for setting in self.takes]

    @property
    def settings(self) -> dict[str, Setting]:
        """Every setting that has an effect on it, by name."""
        needs = [
            s for need in self.needs for s in (PRIOR_OR_ITS_PARTS if need is PRIOR else [need])
        ]
        return {s.name: s for s in (*needs, *self.takes, *(() if self.is_test else DISCOUNT))}


@dataclass(frozen=True, kw_only=True)
class ClaimMethod:
    """A method that needs single claims."""

    name: str
    run: Callable[..., ReserveResult]
    """Takes the records, then `period`, `basis`, `exposure`, `progress` and its own settings."""
    takes: tuple[Setting, ...] = ()
    chooses_basis: bool = True
    on_top_of_case_estimates: tuple[str, ...] = ()
    """The bases on which it projects incurred amounts, and not payments."""
    assumes_level_exposure: bool = True
    stops_at_last_column: bool = True


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """A topic. Its written questions are in data/questions/, in a file of its name."""

    name: str
    title: str
    notebook: str
    letters: str = ""
    """Two capitals, which start the codes of its questions."""
    exams: tuple[str, ...] = ()
    """The exams that set it."""
    methods: tuple[Method, ...] = ()
    techniques: tuple[Technique, ...] = ()
    claim_methods: tuple[ClaimMethod, ...] = ()
    questions: Mapping[int, Callable[[Draws], Draft]] = field(default_factory=dict)
    """Each kind by its number. Learners keep codes, so a kind's number and draws never change."""

    @property
    def chapter(self) -> int:
        """The number of the notebook."""
        return int(self.notebook[:2])
