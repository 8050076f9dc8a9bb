"""From factors to a design matrix: η = log c + log f_I(i) + log f_J(j) + …, as in (4.1)."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Self

import numpy as np
import pandas as pd

from course_lib.claims.larsen.glm import independent_columns
from course_lib.claims.larsen.histories import Codes, Term
from course_lib.claims.larsen.matrix import Matrix
from course_lib.core.arrays import Array, Integers, Mask

_ONE_BLOCK = 600
"""A matrix with no more rows than this is quickest written out."""
_BLOCK_ROWS = 200
"""In a larger one, a term starts a new block if it would take the last past so many rows."""


@dataclass(frozen=True, eq=False)
class Coding:
    """A term's columns, with a row for each level. The reference level's row is all zeros."""

    term: Term
    columns: Array
    groups: tuple[tuple[int, ...], ...]
    """The levels that share each factor. A trend has none."""

    @classmethod
    def factor(cls, term: Term, groups: Iterable[Sequence[int]]) -> Self:
        """One factor for each group of levels. The first group is the reference."""
        shared = tuple(tuple(group) for group in groups)
        columns = np.zeros((len(term.labels), len(shared)))
        for c, group in enumerate(shared):
            columns[list(group), c] = 1
        return cls(term, columns[:, 1:], shared)

    @classmethod
    def trend(cls, term: Term) -> Self:
        """One factor, raised to the power of the level's number."""
        return cls(term, np.arange(len(term.labels), dtype=float)[:, None], ())

    @cached_property
    def kinds(self) -> Integers:
        """A number for each level, which levels with the same row of `columns` share."""
        seen: dict[bytes, int] = {}
        return np.array([seen.setdefault(row.tobytes(), len(seen)) for row in self.columns])

    def label(self, group: Sequence[int]) -> str:
        """A group's name, such as "3 to 12" or "bulk + tanker"."""
        names = [str(self.term.labels[level]) for level in group]
        if self.term.ordered and len(names) > 1:
            return f"{names[0]} … {names[-1]}"
        return " + ".join(names)


@dataclass(frozen=True, eq=False)
class Design:
    """The terms of one GLM. The coefficients are log c, and then each term's in turn."""

    codings: tuple[Coding, ...]

    def matrix(self, codes: Codes, rows: int) -> Matrix:
        """X, for rows with these levels."""
        levels = [codes[coding.term.name] for coding in self.codings]
        if rows <= _ONE_BLOCK:
            columns = (c.columns[level] for c, level in zip(self.codings, levels, strict=True))
            return Matrix([np.hstack([np.ones((rows, 1)), *columns])], [np.arange(rows)])
        blocks, cells = [np.ones((1, 1))], [np.zeros(rows, dtype=np.int64)]
        for coding, level in zip(self.codings, levels, strict=True):
            cell, example = distinct_rows([cells[-1], coding.kinds[level]], rows)
            if len(example) <= _BLOCK_ROWS:
                earlier = blocks[-1][cells[-1][example]]
                blocks[-1], cells[-1] = np.hstack([earlier, coding.columns[level[example]]]), cell
            else:
                cell, example = distinct_rows([coding.kinds[level]], rows)
                blocks.append(coding.columns[level[example]])
                cells.append(cell)
        return Matrix(blocks, cells)

    def identified(self, X: Matrix) -> tuple[Self, Mask, list[Hashable]]:
        """Drop the columns of its X that cannot be told from others.

        The mask has the columns that are kept, and the list names the terms that lost any.
        """
        kept = independent_columns(X)
        pairs = list(zip(self.codings, self._split(kept), strict=True))
        codings = tuple(Coding(c.term, c.columns[:, keep], c.groups) for c, keep in pairs)
        return type(self)(codings), kept, [c.term.name for c, keep in pairs if not keep.all()]

    def effects(self, beta: Array) -> dict[Hashable, Array]:
        """log f(level), for each term."""
        pairs = zip(self.codings, self._split(beta), strict=True)
        return {coding.term.name: coding.columns @ part for coding, part in pairs}

    def table(self, beta: Array, errors: Array) -> pd.DataFrame:
        """c and the factors, with the standard errors of their logs. A reference level has 0."""
        rows = {("base", ""): (beta[0], errors[0])}
        for coding, b, e in zip(self.codings, self._split(beta), self._split(errors), strict=True):
            levels = {coding.label(g): g[0] for g in coding.groups} or {"each period": 1}
            for label, level in levels.items() if b.size else ():
                rows[str(coding.term.name), label] = (
                    coding.columns[level] @ b,
                    coding.columns[level] @ e,
                )
        logs, spreads = np.array(list(rows.values())).T
        index = pd.MultiIndex.from_tuples(rows, names=["term", "level"])
        return pd.DataFrame({"factor": np.exp(logs), "s.e. of log": spreads}, index)

    def _split(self, values: np.ndarray) -> list[np.ndarray]:
        ends = accumulate((coding.columns.shape[1] for coding in self.codings), initial=1)
        return [values[start:stop] for start, stop in pairwise(ends)]


def pooled(term: Term, shortfall: Callable[[list[int]], float], sizes: Array) -> list[list[int]]:
    """Join levels until no group has a shortfall of data, the sparsest first.

    A level of an ordered term joins its smaller neighbour, and any other the commonest level.

    >>> sizes = np.array([50, 3, 20, 6, 5])
    >>> pooled(Term("k", tuple("abcde"), ordered=True), lambda g: 10 - sizes[g].sum(), sizes)
    [[0], [1, 2], [3, 4]]
    """
    groups = [[level] for level in range(term.first, len(term.labels))]
    lacking = [shortfall(group) for group in groups]
    while len(groups) > 1 and max(lacking) > 0:
        n = int(np.argmax(lacking))
        others = [m for m in range(len(groups)) if (abs(m - n) == 1 if term.ordered else m != n)]
        partner = (min if term.ordered else max)(others, key=lambda m: sizes[groups[m]].sum())
        low, high = sorted([n, partner])
        groups[low] = sorted(groups[low] + groups[high])
        lacking[low] = shortfall(groups[low])
        del groups[high], lacking[high]
    return groups


def distinct_rows(columns: Iterable[Integers], rows: int) -> tuple[Integers, Integers]:
    """A number for each combination of codes: each row's number, and a row with each number."""
    cell, size = np.zeros(rows, dtype=np.int64), 1
    for codes in columns:
        levels = int(codes.max(initial=0)) + 1
        if size * levels > 2**62:
            cell, size = pd.factorize(cell)[0], rows
        cell, size = cell * levels + codes, size * levels
    cell = pd.factorize(cell)[0]
    example = np.zeros(cell.max(initial=-1) + 1, dtype=np.int64)
    example[cell] = np.arange(rows)
    return cell, example
