"""Mack's model."""

from course_lib.core.marking import Slip as Slip
from course_lib.core.marking import Target as Target
from course_lib.core.result import ReserveResult as ReserveResult
from course_lib.lessons.kit import settings
from course_lib.lessons.kit.book import Book as Book
from course_lib.lessons.kit.lesson import ASTAM, Lesson, Method, Sheet
from course_lib.lessons.kit.lesson import ClaimMethod as ClaimMethod
from course_lib.lessons.kit.parts import cash_flow_target as cash_flow_target
from course_lib.lessons.kit.parts import named as named
from course_lib.lessons.kit.parts import present_value_part as present_value_part
from course_lib.lessons.kit.parts import reserve_part as reserve_part
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.slips import Recipe as Recipe
from course_lib.lessons.kit.slips import Slips as Slips
from course_lib.lessons.kit.slips import Variants as Variants
from course_lib.lessons.kit.slips import worked_through as worked_through
from course_lib.lessons.mack import questions, residual_questions, working
from course_lib.lessons.mack.sheet import write_sheet
from course_lib.lessons.mack.slips import ErrorSlips
from course_lib.methods.mack import MackResult, mack

LAST_SIGMA = Setting("last_sigma", "Last σ", "in place of Mack's rule", settings.ratio)

LESSON = Lesson(
    name="mack",
    title="Mack's model",
    notebook="08_mack",
    letters="MK",
    exams=(ASTAM,),
    methods=(
        Method(
            name="mack",
            title="Mack",
            run=mack,
            result=MackResult,
            takes=(LAST_SIGMA,),
            working=working.steps,
            slips=ErrorSlips(),
            sheet=Sheet("Mack", write_sheet, in_every_workbook=True),
        ),
    ),
    questions={
        1: questions.sigmas,
        2: questions.two_errors,
        3: questions.total_error,
        4: questions.missing_sigma,
        5: questions.software_output,
        6: residual_questions.panels,
    },
)
