"""A design matrix that is never written out, because its rows repeat in parts.

Thousands of cells have only a few dozen combinations of, say, the covariates. So a block of
neighbouring columns is kept as its distinct rows, with a code for each cell. A sum over cells is
then a count by code and a product of small matrices.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations, pairwise
from typing import Self

import numpy as np

from course_lib.core.arrays import Array, Integers, Mask


@dataclass(frozen=True, eq=False)
class Matrix:
    """X, as the blocks ``block[code]`` side by side.

    >>> X = Matrix([np.ones((1, 1)), np.eye(2)], [np.array([0, 0, 0]), np.array([0, 1, 1])])
    >>> X.times(np.array([10, 1, 2])), X.totals(np.ones(3))
    (array([11., 12., 12.]), array([3., 1., 2.]))
    """

    blocks: list[Array]
    codes: list[Integers]

    def __len__(self) -> int:
        return len(self.codes[0])

    @cached_property
    def width(self) -> int:
        return sum(block.shape[1] for block in self.blocks)

    def rows(self, which: Integers) -> Self:
        return type(self)(self.blocks, [code.take(which) for code in self.codes])

    def columns(self, keep: Mask) -> Self:
        return type(self)([block[:, keep[span]] for block, _, span in self._parts], self.codes)

    def above(self, more: Array) -> Self:
        """X with some more rows below it."""
        parts, added = self._parts, np.arange(len(more))
        return type(self)(
            [np.vstack([block, more[:, span]]) for block, _, span in parts],
            [np.append(code, len(block) + added) for block, code, _ in parts],
        )

    def times(self, beta: Array) -> Array:
        """X β."""
        first, *others = ((block @ beta[span]).take(code) for block, code, span in self._parts)
        for other in others:
            first += other
        return first

    def totals(self, weights: Array) -> Array:
        """X' w."""
        pairs = zip(self.blocks, self.codes, strict=True)
        return np.concatenate([np.bincount(code, weights, len(b)) @ b for b, code in pairs])

    def squares(self, weights: Array) -> Array:
        """X' diag(w) X."""
        parts, product, margins = self._parts, np.empty((self.width, self.width)), {}
        for (m, n), pair in self._pairs.items():
            (A, _, left), (B, _, right) = parts[m], parts[n]
            table = np.bincount(pair, weights, len(A) * len(B)).reshape(len(A), len(B))
            product[left, right] = A.T @ (table @ B)
            product[right, left] = product[left, right].T
            if m not in margins:
                margins[m] = table @ np.ones(len(B))
            if n not in margins:
                margins[n] = np.ones(len(A)) @ table
        for n, (A, code, span) in enumerate(parts):
            margin = margins[n] if margins else np.bincount(code, weights, len(A))
            product[span, span] = (A.T * margin) @ A
        return product

    @cached_property
    def _pairs(self) -> dict[tuple[int, int], Integers]:
        """For each two blocks, a code for the pair of their rows that each cell has."""
        return {
            (m, n): self.codes[m] * len(self.blocks[n]) + self.codes[n]
            for m, n in combinations(range(len(self.blocks)), 2)
        }

    @cached_property
    def _parts(self) -> list[tuple[Array, Integers, slice]]:
        ends = pairwise(accumulate((block.shape[1] for block in self.blocks), initial=0))
        return [(A, a, slice(*e)) for A, a, e in zip(self.blocks, self.codes, ends, strict=True)]
