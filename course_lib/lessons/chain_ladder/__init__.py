"""The chain ladder."""

from course_lib.core.marking import Slip as Slip
from course_lib.core.marking import Target as Target
from course_lib.core.result import ReserveResult as ReserveResult
from course_lib.lessons.chain_ladder import pattern_questions, questions, working
from course_lib.lessons.chain_ladder.sheet import write_sheets
from course_lib.lessons.chain_ladder.slips import LadderSlips
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.book import Book as Book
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
from course_lib.methods.chain_ladder import ChainLadderResult, chain_ladder

LESSON = Lesson(
    name="chain-ladder",
    title="Chain ladder",
    notebook="02_chain_ladder",
    letters="CL",
    exams=(ASTAM,),
    methods=(
        Method(
            name="chain_ladder",
            short="cl",
            title="Chain ladder",
            run=chain_ladder,
            result=ChainLadderResult,
            takes=settings.PATTERN,
            working=working.steps,
            discounted=working.discounted,
            slips=LadderSlips(),
            sheet=Sheet("Chain ladder", write_sheets, in_every_workbook=True),
            from_latest=True,
            from_link_ratios=working.steps_without_amounts,
            multiplies_latest=True,
        ),
    ),
    questions={
        1: questions.from_cumulative,
        2: questions.from_incremental,
        3: pattern_questions.factors_given,
        4: pattern_questions.four_forms,
        5: pattern_questions.missing_factor,
        6: questions.calendar_year,
        7: questions.discounted,
        8: questions.quarterly,
        9: questions.with_a_tail,
    },
)
