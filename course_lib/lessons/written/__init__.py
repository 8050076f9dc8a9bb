"""The bank of written questions: prove, interpret, or critique a colleague's remark.

A code is W, the topic's letters and a number. It names the same question in every release.
"""

from course_lib.lessons.written import credibility, foundations, uncertainty
from course_lib.lessons.written.question import WrittenQuestion

__all__ = ["WRITTEN", "WrittenQuestion"]

WRITTEN: tuple[WrittenQuestion, ...] = (
    *foundations.QUESTIONS,
    *credibility.QUESTIONS,
    *uncertainty.QUESTIONS,
)
