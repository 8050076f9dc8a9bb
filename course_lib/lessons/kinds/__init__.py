"""Every kind of question, by the first half of its code.

Learners keep codes, so a kind's draws never change: a different question gets a new code.
"""

from collections.abc import Callable

from course_lib.lessons.kinds import (
    assumptions,
    basics,
    bornhuetter_ferguson,
    buhlmann_straub,
    chain_ladder,
    frequency_severity,
    inflation,
    mack,
    mack_moments,
    odp,
    patterns,
    poisson,
    residuals,
)
from course_lib.lessons.kit.portfolios import Draws
from course_lib.lessons.kit.question import Draft

KINDS: dict[str, Callable[[Draws], Draft]] = {
    "OC1": basics.earned_premium,
    "OC2": basics.loss_ratio_method,
    "CL1": chain_ladder.from_cumulative,
    "CL2": chain_ladder.from_incremental,
    "CL3": patterns.factors_given,
    "CL4": patterns.four_forms,
    "CL5": patterns.missing_factor,
    "CL6": chain_ladder.calendar_year,
    "CL7": chain_ladder.discounted,
    "CL8": chain_ladder.quarterly,
    "CL9": chain_ladder.with_a_tail,
    "IN1": inflation.restating,
    "IN2": inflation.whole_method,
    "AS1": assumptions.pearson,
    "AS2": assumptions.spearman,
    "AS3": assumptions.combined,
    "AS4": assumptions.large_and_small,
    "AS5": assumptions.from_counts,
    "BF1": bornhuetter_ferguson.reserve,
    "BF2": bornhuetter_ferguson.as_credibility,
    "BF3": bornhuetter_ferguson.cash_flows,
    "BS1": buhlmann_straub.reserve,
    "BS2": buhlmann_straub.parameters,
    "BS3": buhlmann_straub.per_premium,
    "PO1": poisson.likelihood,
    "PO2": poisson.interval,
    "MK1": mack.sigmas,
    "MK2": mack.two_errors,
    "MK3": mack.total_error,
    "MK4": mack_moments.missing_sigma,
    "MK5": mack.software_output,
    "MK6": residuals.panels,
    "OD1": odp.glm_output,
    "OD2": odp.dispersion,
    "FS1": frequency_severity.claim_numbers,
    "FS2": frequency_severity.average_cost,
    "FS3": frequency_severity.cost_by_delay,
}
