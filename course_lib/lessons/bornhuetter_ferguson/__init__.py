"""The Bornhuetter-Ferguson method."""

from course_lib.core.marking import Slip as Slip
from course_lib.core.marking import Target as Target
from course_lib.core.result import ReserveResult as ReserveResult
from course_lib.lessons.bornhuetter_ferguson import questions, working
from course_lib.lessons.bornhuetter_ferguson.family import ExhibitSlips, write_sheets
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.book import Book
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method, Sheet
from course_lib.lessons.kit.lesson import ClaimMethod as ClaimMethod
from course_lib.lessons.kit.parts import cash_flow_target as cash_flow_target
from course_lib.lessons.kit.parts import named as named
from course_lib.lessons.kit.parts import present_value_part as present_value_part
from course_lib.lessons.kit.parts import reserve_part as reserve_part
from course_lib.lessons.kit.settings import Setting as Setting
from course_lib.lessons.kit.slips import Recipe as Recipe
from course_lib.lessons.kit.slips import Slips as Slips
from course_lib.lessons.kit.slips import Variants as Variants
from course_lib.lessons.kit.slips import worked_through as worked_through
from course_lib.methods.bornhuetter_ferguson import BornhuetterFergusonResult, bornhuetter_ferguson


def _write(book: Book) -> None:
    if given := book.prior("BF"):
        result = bornhuetter_ferguson(book.triangle, **given, factors=book.base.pattern)
        write_sheets(book, "BF", result)


LESSON = Lesson(
    name="bornhuetter-ferguson",
    title="Bornhuetter-Ferguson",
    notebook="05_bornhuetter_ferguson",
    letters="BF",
    exams=(ASTAM,),
    methods=(
        Method(
            name="bornhuetter_ferguson",
            short="bf",
            title="Bornhuetter-Ferguson",
            run=bornhuetter_ferguson,
            result=BornhuetterFergusonResult,
            needs=(settings.PRIOR,),
            takes=settings.PATTERN,
            working=working.steps,
            slips=ExhibitSlips(),
            sheet=Sheet(
                "BF",
                _write,
                in_every_workbook=True,
                needs="every origin's premium and loss ratio, or prior ultimate",
            ),
            from_latest=True,
        ),
    ),
    questions={
        1: questions.reserve,
        2: questions.as_credibility,
        3: questions.cash_flows,
    },
)
