"""The slips and the sheets of every method that reserves the share to come of some ultimate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

from course_lib.core.marking import Slip
from course_lib.core.pattern import Pattern
from course_lib.core.result import ReserveResult
from course_lib.lessons.chain_ladder.slips import PatternSlips
from course_lib.lessons.kit.book import Book, write_discounting
from course_lib.lessons.kit.exhibit_sheet import add_exhibit
from course_lib.lessons.kit.exhibits import exhibit_of
from course_lib.lessons.kit.slips import Slips
from course_lib.methods.bornhuetter_ferguson import CredibilityResult, develop, paid_share


class CredibilitySlips(PatternSlips):
    """For a method with no exhibit, whose expected ultimates are taken as they stand."""

    advice: ClassVar[Mapping[str, str]] = {
        **PatternSlips.advice,
        "chain ladder for credibility": "That gives the prior no weight.",
        "prior less paid": "Reserve the unpaid share of the prior, whatever has been paid so far.",
    }
    share_left_out: ClassVar[str] = "prior less paid"
    """The name of the slip that takes the expected ultimate as the answer."""

    def with_pattern(self, result: CredibilityResult, pattern: Pattern) -> ReserveResult:
        return replace(result, completed=develop(result.triangle, pattern, result.expected))

    def reserve_slips(self, result: CredibilityResult, rows: slice, ultimate: bool) -> list[Slip]:
        paid, expected = result.triangle.diagonal[rows].sum(), result.expected[rows]
        reserves = {
            "β for 1 − β": result.paid_share[rows] @ expected,
            "chain ladder for credibility": result.chain_ladder_ultimate[rows].sum() - paid,
            self.share_left_out: expected.sum() - paid,
        }
        return [self.slip(name, reserve + ultimate * paid) for name, reserve in reserves.items()]


@dataclass(frozen=True)
class ExhibitSlips(CredibilitySlips):
    """The slips that the exhibit declares. Its column `expected` is what the share is taken of."""

    expected: str = "prior"

    def with_pattern(self, result: CredibilityResult, pattern: Pattern) -> ReserveResult:
        triangle = result.triangle
        to_ultimate = 1 / paid_share(triangle, pattern)
        exhibit = exhibit_of(result).changed(latest=triangle.diagonal, to_ultimate=to_ultimate)
        return replace(result, completed=develop(triangle, pattern, exhibit.values(self.expected)))

    def reserve_slips(self, result: CredibilityResult, rows: slice, ultimate: bool) -> list[Slip]:
        return Slips.reserve_slips(self, result, rows, ultimate)


def write_sheets(book: Book, sheet: str, result: ReserveResult, expected: str = "prior") -> None:
    """The exhibit, and the present value of the share to come of its column `expected`."""
    cells, (block, column) = book.cells, add_exhibit(book, sheet, result)[expected]

    def payment(i: int, j: int) -> str:
        beta = cells.beta(j) if j < cells.width else "1"
        return f"({beta}-{cells.beta(j - 1)})*{block.at(i, column)}"

    title = f"{result.method}, at the rate on the sheet Discounting"
    page = book.page(f"{sheet} discounted", title)
    values = write_discounting(page, book.triangle, cells.basis, cells.width, payment)
    book.columns[f"{sheet} present value"] = values, 1
