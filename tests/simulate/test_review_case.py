"""The reserve review's codes, whether their changes can be found, and what its methods do."""

import hashlib
import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import course_lib as cl
from course_lib.simulate.review_case import (
    ALPHABET,
    CASES,
    SIZES,
    case_code,
    case_insurer,
    checked_code,
)
from course_lib.simulate.review_methods import AVERAGES, METHODS, diagnostics, ultimates

WAYS = [(name, sizes) for name, ranges in SIZES.items() for sizes in ranges]
ALL_YEARS = next(iter(AVERAGES))


def digest(codes):
    found = hashlib.sha256()
    for insurer in map(case_insurer, codes):
        tables = (
            insurer.true_paid,
            insurer.true_reported,
            insurer.reported_counts.cumulative,
            insurer.closed_counts.cumulative,
            insurer.premiums,
            insurer.exposures,
            1000 * insurer.on_level,
            1000 * insurer.expected_loss_ratio,
        )
        whole = [table.fillna(0).round().astype(int).to_numpy().tolist() for table in tables]
        found.update(repr((insurer.changes, whole)).encode())
    return found.hexdigest()[:16]


def test_a_code_always_gives_the_same_insurer():
    """Teachers have handed these out. If this fails, add a version: do not change the digests."""
    assert digest(["RR1-24FVM"]) == "54e6ab38be4eddea"
    assert digest(map(case_code, range(0, CASES, 7001))) == "ebae56f6c7d4e98e"


def test_any_one_slip_in_a_code_is_refused():
    for code in map(case_code, range(0, CASES, 35_003)):
        assert checked_code(f" {code.lower().replace('-', ' – ')}.") == code
        slips = {code[:k] + c + code[k + 1 :] for k in range(4, 9) for c in ALPHABET + "01O"}
        slips |= {code[:k] + code[k + 1 :] for k in range(4, 9)} | {code + "2", "", 7}
        for a, b in itertools.combinations(range(4, 9), 2):
            slips.add(code[:a] + code[b] + code[a + 1 : b] + code[a] + code[b + 1 :])
        for slip in slips - {code}:
            with pytest.raises(cl.DataError, match="not an insurer's code"):
                checked_code(slip)
    with pytest.raises(cl.DataError, match="later release"):
        checked_code("RR2-24FVM")


def readings(insurer):
    """Four diagnostics at three ages: the last three years against the earlier ones, detrended."""
    counts, closed = insurer.reported_counts.values, insurer.closed_counts.values
    trend = (1 + insurer.trend) ** np.arange(8)[:, None]
    grids = (
        closed / counts,
        insurer.paid.values / closed / trend,
        insurer.case.values / np.maximum(counts - closed, 1) / trend,
        counts / insurer.exposures.to_numpy()[:, None],
    )
    columns = [np.log(grid[: 8 - j, j]) for grid in grids for j in range(3)]
    return np.concatenate([column[-3:] - column[:-3].mean() for column in columns])


def ways_of(changes):
    return frozenset((name, size > 0) for name, size in changes.items())


def test_the_changes_can_be_told_from_the_noise_and_from_one_another():
    noise = np.std([readings(cl.simulate_insurer(seed)) for seed in range(300)], axis=0)
    for name, sizes in WAYS:
        smallest = cl.simulate_insurer(noise=False, **{name: min(sizes, key=abs)})
        assert np.abs(readings(smallest) / noise).max() > 5

    guesses = [{name: np.mean(sizes)} for name, sizes in WAYS]
    guesses += [a | b for a, b in itertools.combinations(guesses, 2) if a.keys() != b.keys()] + [{}]
    signs = np.array([readings(cl.simulate_insurer(noise=False, **guess)) for guess in guesses])
    insurers, right = [case_insurer(case_code(number)) for number in range(500)], 0
    for insurer in insurers:
        nearest = (((readings(insurer) - signs) / noise) ** 2).sum(axis=1).argmin()
        right += ways_of(guesses[nearest]) == ways_of(insurer.changes)
    assert right >= 495
    dealt = Counter(way for insurer in insurers for way in ways_of(insurer.changes))
    assert len(dealt) == len(WAYS)
    assert min(dealt.values()) > 30
    assert {len(insurer.changes) for insurer in insurers} == {1, 2}


def errors(average=ALL_YEARS, **changes):
    """Each method's error without noise, as a share of the true unpaid claims."""
    insurer = cl.simulate_insurer(noise=False, **changes)
    off = ultimates(insurer, average).sum(axis=1) - insurer.true_ultimate.sum()
    return off / (insurer.true_ultimate - insurer.paid.latest).sum()


@pytest.mark.parametrize("average", AVERAGES)
def test_every_method_is_right_for_a_steady_insurer(average):
    assert errors(average).abs().max() < 1e-5


@pytest.mark.parametrize("size", [0.3, -0.3])
def test_berquist_sherman_repairs_case_strength_and_settlement_speed(size):
    case, speed = errors(case_strength=size), errors(settlement_speed=size)
    both = errors(case_strength=size, settlement_speed=size)
    assert abs(case["Berquist-Sherman case"]) < 1e-9 < 0.2 < abs(case["Reported development"])
    assert abs(speed["Berquist-Sherman settlement"]) < 0.06 < 0.4 < abs(speed["Paid development"])
    assert abs(both["Berquist-Sherman both"]) < 0.04 < 0.2 < abs(both["Reported development"])


@pytest.mark.parametrize("sign", [1, -1])
def test_the_reveal_is_right_about_where_the_adjustments_mislead(sign):
    order, ratio = sign * errors(small_first=0.5 * sign), sign * errors(claim_ratio=0.25 * sign)
    assert order["Berquist-Sherman settlement"] < order["Paid development"] < 0
    assert order["Berquist-Sherman case"] < -0.1
    for name in ("Disposal rates", "Berquist-Sherman case", "Paid BF", "Reported BF", "Cape Cod"):
        assert ratio["Expected claims"] < ratio[name] < -0.01


def test_no_method_or_diagnostic_reads_the_future():
    insurer = case_insurer("RR1-24FVM")
    hidden = ("true_ultimate", "true_counts", "true_paid", "true_reported", "changes")
    blind = replace(insurer, **dict.fromkeys(hidden))
    assert ultimates(blind, ALL_YEARS).count().sum() == 8 * len(METHODS)
    expected = 1000 * insurer.case.latest[2024] / insurer.open_counts.latest[2024]
    assert diagnostics(blind)["Average case per open claim"].loc[2024, 24] == pytest.approx(
        expected
    )


@pytest.mark.slow
def test_every_method_runs_on_many_cases():
    for number, average in zip(range(1000), itertools.cycle(AVERAGES)):
        assert (ultimates(case_insurer(case_code(number)), average) > 0).all(axis=None)
