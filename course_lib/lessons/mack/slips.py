"""Slips in a prediction error, whether Mack's or the overdispersed Poisson's."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from course_lib.core.marking import Target
from course_lib.lessons.chain_ladder.slips import LadderSlips
from course_lib.methods.prediction_error import PredictionErrorResult

_ERRORS = ("standard error", "process s.d.", "estimation s.d.")


class ErrorSlips(LadderSlips):
    """The reserve is the chain ladder's, and its error has two parts."""

    advice: ClassVar[Mapping[str, str]] = {
        **LadderSlips.advice,
        "covariance left out": (
            "Origins share their estimated factors, so their errors are correlated."
        ),
        "standard deviations added": "Add variances, and take the square root last.",
        "estimation error left out": "The MSEP is the process variance plus the estimation error.",
        "process variance left out": "The MSEP is the process variance plus the estimation error.",
        "both errors for one": "That holds the process variance and the estimation error together.",
        "process and estimation error swapped": "Divide by Ĉ for process, and by S for estimation.",
    }
    quantities = (*LadderSlips.quantities, *_ERRORS)

    def target(self, result: PredictionErrorResult, quantity: str, row: int | None) -> Target:
        if quantity in _ERRORS:
            return self.error_target(result, row, quantity)
        return super().target(result, quantity, row)

    def error_target(self, result: PredictionErrorResult, row: int | None, quantity: str) -> Target:
        """The "standard error", "process s.d." or "estimation s.d." of one row or of the total."""
        rows = slice(None) if row is None else slice(row, row + 1)
        process, own = result.process_variances[rows], result.estimation_errors[rows]
        estimation = result.total_estimation_error if row is None else own.sum()
        both = process.sum() + estimation
        if quantity == "standard error":
            variance, each = both, process + own
            others = {
                "estimation error left out": process.sum(),
                "process variance left out": estimation,
            }
        else:
            first = quantity == "process s.d."
            variance, each = (process.sum(), process) if first else (estimation, own)
            swapped = estimation if first else process.sum()
            others = {"both errors for one": both, "process and estimation error swapped": swapped}
        if row is None and quantity != "process s.d.":
            others["covariance left out"] = each.sum()
        slips = [self.slip("variance for standard deviation", variance)]
        slips += [self.slip(name, math.sqrt(value)) for name, value in others.items()]
        if row is None:
            slips.append(self.slip("standard deviations added", np.sqrt(each).sum()))
        elif quantity == "standard error":
            slips.append(
                self.slip("standard deviations added", np.sqrt([process.sum(), estimation]).sum())
            )
        return Target(math.sqrt(variance), 0.002 * math.sqrt(variance), slips)


slips = ErrorSlips()
