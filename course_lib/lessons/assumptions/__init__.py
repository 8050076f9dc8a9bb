"""Testing the chain ladder's assumptions."""

from course_lib.core.marking import Slip as Slip
from course_lib.core.marking import Target as Target
from course_lib.core.result import ReserveResult as ReserveResult
from course_lib.lessons.assumptions import calendar_year, correlation, questions
from course_lib.lessons.kit import settings as settings
from course_lib.lessons.kit.book import Book as Book
from course_lib.lessons.kit.lesson import (
    ASTAM,
    Lesson,
    Method,
)
from course_lib.lessons.kit.lesson import ClaimMethod as ClaimMethod
from course_lib.lessons.kit.lesson import Sheet as Sheet
from course_lib.lessons.kit.parts import cash_flow_target as cash_flow_target
from course_lib.lessons.kit.parts import named as named
from course_lib.lessons.kit.parts import present_value_part as present_value_part
from course_lib.lessons.kit.parts import reserve_part as reserve_part
from course_lib.lessons.kit.settings import Setting
from course_lib.lessons.kit.slips import Recipe as Recipe
from course_lib.lessons.kit.slips import Slips as Slips
from course_lib.lessons.kit.slips import Variants as Variants
from course_lib.lessons.kit.slips import worked_through as worked_through
from course_lib.methods.calendar_year import CalendarYearTest, calendar_year_test
from course_lib.methods.correlation import CorrelationTest, correlation_test

CORRELATION = Setting(
    "correlation",
    "Correlation",
    "its kind",
    choices=("spearman", "pearson", "mack"),
    argument="method",
)

LESSON = Lesson(
    name="assumptions",
    title="Testing assumptions",
    notebook="04_testing_assumptions",
    letters="AS",
    exams=(ASTAM,),
    methods=(
        Method(
            name="correlation_test",
            title="Correlation test",
            run=correlation_test,
            result=CorrelationTest,
            takes=(CORRELATION,),
            working=correlation.steps,
            slips=questions.slips,
            stops_at_last_column=False,
        ),
        Method(
            name="calendar_year_test",
            title="Calendar-year test",
            run=calendar_year_test,
            result=CalendarYearTest,
            working=calendar_year.steps,
            slips=questions.slips,
            stops_at_last_column=False,
        ),
    ),
    questions={
        1: questions.pearson,
        2: questions.spearman,
        3: questions.combined,
        4: questions.large_and_small,
        5: questions.from_counts,
    },
)
