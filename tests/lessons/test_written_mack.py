"""The written questions on the bias of σ̂², on BF against the error bar, and on residual counts."""

import itertools

import numpy as np
import pytest
from scipy import stats

import course_lib as cl
from course_lib.apps.practice.written import WRITTEN

ANSWERS = {question.code: question.answer.text for question in WRITTEN}


def test_wmk7_the_variance_parameter_is_unbiased_over_every_outcome_of_a_small_model():
    opening, factor, sigma2 = np.array([100, 250, 400]), 2, 9
    estimates = []
    for shocks in itertools.product([-1, 1], repeat=3):
        closing = factor * opening + np.sqrt(sigma2 * opening) * shocks
        rows = [*np.column_stack([opening, closing]).tolist(), [100]]
        estimates.append(cl.mack(cl.Triangle.from_cumulative(rows)).sigma[0] ** 2)
        about_truth = (opening * (closing / opening - factor) ** 2).sum()
        lost = opening.sum() * (closing.sum() / opening.sum() - factor) ** 2
        assert 2 * estimates[-1] == pytest.approx(about_truth - lost)
    assert np.mean(estimates) == pytest.approx(sigma2)


def test_wmk8_figures():
    unpaid_premium = (1 - 0.4) * 10_000
    reserve, low, high = 0.75 * unpaid_premium, 4000 - 800, 4000 + 800
    assert f"= {reserve:,.0f}. That is {reserve - 4000:.0f} above" in ANSWERS["WMK8"]
    assert f"{(reserve - 4000) / 800} standard errors" in ANSWERS["WMK8"]
    assert f"{low:,} to {high:,}" in ANSWERS["WMK8"]
    assert f"{low / unpaid_premium:.0%} to {high / unpaid_premium:.0%}" in ANSWERS["WMK8"]


def test_wmk9_figures():
    count = cl.mack(cl.load_triangle("hardy_2_1")).residuals.count().sum()
    beyond_1, beyond_196 = count * 2 * stats.norm.sf([1, 1.96])
    assert f"which is {beyond_1:.0f}, " in ANSWERS["WMK9"]
    assert f"which is {beyond_196:.1f}. " in ANSWERS["WMK9"]
    assert f"1/{1 / stats.binomtest(8, 8).pvalue:.0f}." in ANSWERS["WMK9"]
