"""A student's paper as a notebook, with each table typed in and room to work."""

import re
from html import escape, unescape

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from course_lib.apps.worksheets.pages import ADVICE, FORMAT
from course_lib.apps.worksheets.papers import Paper, without_code
from course_lib.lessons.kit.question import Question

_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


def notebook(paper: Paper, title: str) -> str:
    """The text of the .ipynb file. Questions are Markdown, so they show before anything is run."""
    # On one line, inside a tag that MathJax skips, the title is read as neither Markdown nor TeX.
    name = escape(" ".join(title.split())).replace("$", "&#36;")
    cells = [
        new_markdown_cell(f'<h1 class="mathjax_ignore">{name}</h1>'),
        new_markdown_cell(
            f"Sheet {paper.student}. {paper.marks} marks. {ADVICE} "
            "Double-click a text cell to type in it.\n\n**Name:**"
        ),
        new_code_cell("import numpy as np"),
    ]
    for number, question in paper.questions.items():
        html = without_code(question.render(), question.code, number).html
        cells.append(new_markdown_cell(re.sub("<style>.*?</style>", "", html)))
        blanks = ""
        if isinstance(question, Question):
            cells.append(new_code_cell("".join(_typed_tables(html)) + "# Your working\n"))
            blanks = "".join(f"\n\n({letter})" for letter in question.answers)
        cells.append(new_markdown_cell(f"**Your answer to question {number}**{blanks}"))
    for position, cell in enumerate(cells):
        cell.id = f"cell-{position}"
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "reserving_workbook": {"format": FORMAT},
    }
    return nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n"


def _typed_tables(html: str) -> list[str]:
    """Each table as a list of rows. It is read from the page, so it holds nothing that is not."""
    sources = []
    for n, body in enumerate(re.findall("<tbody>(.*?)</tbody>", html), 1):
        lines = []
        for label, row in re.findall("<tr><th[^>]*>(.*?)</th>(.*?)</tr>", body):
            values = [_literal(_text(cell)) for cell in re.findall("<td[^>]*>(.*?)</td>", row)]
            while values and values[-1] == "None":
                values.pop()
            lines.append(f"    [{', '.join(values)}],  # {_text(label)}\n")
        sources.append(f"table_{n} = [\n{''.join(lines)}]\n")
    return sources


def _text(cell: str) -> str:
    return unescape(re.sub("<[^>]+>", "", cell)).strip()


def _literal(text: str) -> str:
    plain = text.replace(",", "").replace("−", "-")
    if _NUMBER.fullmatch(plain):
        return plain
    return repr(text) if text else "None"
