"""Sheets, keys and the table of answers, as pages that print well and need no network."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd

from course_lib.apps.worksheets.papers import Paper, without_code
from course_lib.core.markup import paragraph, table
from course_lib.lessons.catalogue import TOPICS
from course_lib.lessons.kit.parts import Choice
from course_lib.lessons.kit.question import Question

FORMAT = 1
ADVICE = (
    "Show your working, and carry at least four decimals in factors. Accident years i and "
    "development years j count from 0."
)
_STYLE = """
@page{margin:16mm 17mm;@bottom-right{content:counter(page);font-size:8pt}}
body{font:10.5pt/1.4 system-ui,sans-serif;color:#000;background:#fff;max-width:48em;margin:auto}
h1{font-size:16pt;margin:0 0 4px}
sub,sup{line-height:0}
article+article{break-before:page}
section{border-top:1px solid #888;margin-top:14px;padding-top:4px}
.sheet section,.part,table,li{break-inside:avoid}
.answers table{break-inside:auto}
.answers tr{break-inside:avoid}
div.rw>p,.part{break-after:avoid}
.part+div>p:last-child{break-before:avoid}
.blank{display:inline-block;border-bottom:1px solid;width:9em;margin:0 1.2em 0 .3em}
.entry{display:inline-block;margin-top:14px}
@media screen{body{padding:2em 1em}article+article{margin-top:4em}}
@media print{details{display:none}body div.rw{overflow-x:visible}}
"""


def page(title: str, articles: Iterable[str]) -> str:
    """A whole HTML file. Each article starts a new printed page."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f'<meta name="reserving-workbook-format" content="{FORMAT}">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body>{''.join(articles)}</body></html>\n"
    )


def sheet(paper: Paper, title: str) -> str:
    """A student's questions, with a blank for each answer."""
    sections = []
    for number, question in paper.questions.items():
        letters = question.answers if isinstance(question, Question) else ()
        blanks = "".join(_blank(f"({letter})") for letter in letters)
        sections.append(without_code(question.render(), question.code, number).html + blanks)
    head = paragraph(f"Sheet {paper.student}. {paper.marks} marks. {ADVICE}").html
    return _article("sheet", title, head + _blank("Name", ' style="width:22em"'), sections)


def key(paper: Paper, title: str) -> str:
    """A student's questions again, with their codes, working and answers."""
    sections = []
    for number, question in paper.questions.items():
        if isinstance(question, Question):
            shown = (question.facts() + question.picture).html + "".join(
                f'<div class="part"><b>{question.prompt(letter).html}</b></div>'
                + question.solution(letter).html
                for letter in question.answers
            )
        else:
            shown = question.key().html
        sections.append(shown.replace(question.code, f"{number} ({question.code})", 1))
    words = (
        f"For the teacher. {paper.marks} marks. Figures are shown rounded and carried unrounded, "
        "so a last digit may differ from the student's."
    )
    heading = f"{title}: key to sheet {paper.student}"
    return _article("key", heading, paragraph(words).html, sections)


def answer_tables(papers: Sequence[Paper], title: str, command: str) -> str:
    """Every student's answers: a table for each question, with a row for each sheet."""
    sections = []
    for number, first in papers[0].questions.items():
        heading = f"Question {number}. {TOPICS[first.topic].title} ({first.marks} marks)"
        if isinstance(first, Question):
            column = [paper.calculations[number - 1] for paper in papers]
            rows = [{"Code": q.code} | {f"({k})": v for k, v in q.answers.items()} for q in column]
            sheets = pd.Index([paper.student for paper in papers], name="Sheet")
            body = table(pd.DataFrame(rows, sheets))
        else:
            body = paragraph(f"{first.code}, the same on every sheet. Any key has its answer.")
        sections.append((paragraph(heading, "font-weight:bold;break-after:avoid") + body).html)
    head = paragraph(f"For the teacher. Made by: {command}").html
    return _article("answers", f"{title}: all answers", head, sections)


def answer_rows(papers: Sequence[Paper]) -> str:
    """The same answers as CSV, a row for each part, with numbers that a spreadsheet can read."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["sheet", "question", "part", "code", "topic", "marks", "answer"])
    for paper in papers:
        for number, question in enumerate(paper.calculations, 1):
            for letter, part in question.parts.items():
                plain = part.answer.replace(",", "").replace("−", "-")
                answer = part.answer if isinstance(part, Choice) else plain
                place = [paper.student, number, letter, question.code, question.topic]
                writer.writerow([*place, part.marks, answer])
    return text.getvalue()


def _blank(label: str, look: str = "") -> str:
    return f'<span class="entry">{label}<span class="blank"{look}></span></span>'


def _article(kind: str, title: str, head: str, sections: Iterable[str]) -> str:
    body = "".join(f"<section>{section}</section>\n" for section in sections)
    body = re.sub(r"\[(\d+) mark", r"[\1&nbsp;mark", body)
    return f'<article class="{kind}"><h1>{escape(title)}</h1>{head}\n{body}</article>'
