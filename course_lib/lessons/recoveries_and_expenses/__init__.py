"""Salvage and subrogation, reinsurance, and allocated and unallocated expenses."""

from course_lib.lessons.kit.lesson import CAS5, Lesson
from course_lib.lessons.recoveries_and_expenses import ratios, reinsurance, ulae

LESSON = Lesson(
    name="recoveries-and-expenses",
    title="Recoveries and expenses",
    notebook="20_recoveries_and_expenses",
    exams=(CAS5,),
    techniques=(*ratios.SALVAGE, *reinsurance.TECHNIQUES, *ratios.ALAE, *ulae.TECHNIQUES),
)
