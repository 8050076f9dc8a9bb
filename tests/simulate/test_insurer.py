"""The simulated insurer: its truth, and which way each change moves each diagnostic and method."""

import itertools

import numpy as np
import pytest

import course_lib as cl
from course_lib.simulate.insurer import LIMITS

STEADY = cl.simulate_insurer(noise=False)
TRIANGLES = ("paid", "reported", "case", "reported_counts", "closed_counts", "open_counts")
SIGNS = {"up": 1, "high": 1, "down": -1, "low": -1, "same": 0, "right": 0}


def directions(changed, steady):
    return np.sign(np.round(np.asarray(changed) / steady - 1, 9))


def diagnostics(insurer):
    """The latest diagonal of each diagnostic triangle, for the years that are still open."""
    paid, reported, case, counts, closed, unclosed = (
        getattr(insurer, name).diagonal[1:] for name in TRIANGLES
    )
    premium = (insurer.premiums * insurer.on_level).to_numpy()[1:]
    return np.array([
        paid / reported, closed / counts, paid / closed, case / unclosed, reported / counts,
        reported / premium, paid / premium,
    ])  # fmt: skip


def totals(insurer):
    """Reported and paid development, expected claims, reported and paid BF, and Cape Cod."""
    expected = insurer.premiums * insurer.expected_loss_ratio
    # Premium at current rates, with the trend taken out, weights the years as Cape Cod should.
    weights = insurer.premiums * insurer.on_level * (1 + insurer.trend) ** np.arange(8)
    return [
        cl.chain_ladder(insurer.reported).ultimate.sum(),
        cl.chain_ladder(insurer.paid).ultimate.sum(),
        expected.sum(),
        cl.bornhuetter_ferguson(insurer.reported, expected).ultimate.sum(),
        cl.bornhuetter_ferguson(insurer.paid, expected).ultimate.sum(),
        cl.cape_cod(insurer.reported, weights).ultimate.sum(),
    ]


def test_a_steady_insurer_is_recovered_exactly():
    for name in ("paid", "reported"):
        projected = cl.chain_ladder(getattr(STEADY, name)).projected
        np.testing.assert_allclose(projected, getattr(STEADY, f"true_{name}"), rtol=1e-12)
    for counts in (STEADY.reported_counts, STEADY.closed_counts):
        np.testing.assert_allclose(cl.chain_ladder(counts).ultimate, STEADY.true_counts)
    np.testing.assert_allclose(totals(STEADY), STEADY.true_ultimate.sum(), rtol=1e-6)
    severity = (STEADY.true_ultimate / STEADY.true_counts).to_numpy()
    np.testing.assert_allclose(severity[1:] / severity[:-1], 1 + STEADY.trend)
    rates = STEADY.premiums * STEADY.on_level / STEADY.exposures
    np.testing.assert_allclose(rates, rates[2025], rtol=1e-5)
    assert STEADY.changes == {}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("change", "years", "moves"),
    [
        ("case_strength", 7, "down same same up up up same"),
        ("settlement_speed", 7, "up up either either same same up"),
        ("small_first", 7, "down up down up same same down"),
        ("claim_ratio", 3, "same same up up up up up"),
    ],
)
def test_a_change_moves_the_diagnostics(change, years, moves, sign):
    insurer = cl.simulate_insurer(noise=False, **{change: 0.2 * sign})
    found = directions(diagnostics(insurer), diagnostics(STEADY))[:, -years:]
    for row, word in zip(found, moves.split(), strict=True):
        assert word == "either" or set(row) == {sign * SIGNS[word]}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("changes", "errors"),
    [
        ({"claim_ratio": 0.2}, "right right low low low low"),
        ({"case_strength": 0.3}, "high right right high right high"),
        ({"claim_ratio": 0.2, "case_strength": 0.3}, "high right low high low high"),
        ({"long_tail_mix": 0.2}, "low low low low low low"),
        ({"settlement_speed": 0.3}, "right high right right high right"),
        ({"small_first": 0.3}, "right low right right low right"),
        ({"later_accidents": 0.1}, "low low right low low low"),
        ({"large_claim": 0.05}, "high low low right low high"),
    ],
)
def test_a_change_biases_the_methods(changes, errors, sign):
    insurer = cl.simulate_insurer(noise=False, **{k: sign * v for k, v in changes.items()})
    off = np.array(totals(insurer)) / insurer.true_ultimate.sum() - 1
    assert np.sign(off.round(6)).tolist() == [sign * SIGNS[word] for word in errors.split()]


def test_two_rules_are_conditional():
    weak = cl.simulate_insurer(noise=False, case_strength=-0.3)
    faster = cl.simulate_insurer(noise=False, case_strength=-0.3, settlement_speed=0.3)
    assert (faster.reported.diagonal > weak.reported.diagonal)[1:].all()
    both = cl.simulate_insurer(noise=False, claim_ratio=0.5, case_strength=0.05)
    assert max(totals(both)[3], totals(both)[5]) < both.true_ultimate.sum()


def test_one_seed_has_the_same_luck_under_any_changes():
    steady = cl.simulate_insurer(5)
    handled = cl.simulate_insurer(5, case_strength=0.3, settlement_speed=-0.2, small_first=0.4)
    assert handled.true_ultimate.equals(steady.true_ultimate)
    changed = cl.simulate_insurer(5, **dict.fromkeys(LIMITS, 0.2))
    before = steady.paid.calendar() < 5
    for name in TRIANGLES:
        assert (getattr(changed, name).values == getattr(steady, name).values)[before].all()
    assert not cl.simulate_insurer(6).true_ultimate.equals(steady.true_ultimate)


def test_the_noise_has_no_bias():
    ultimates = np.array([cl.simulate_insurer(seed).true_ultimate for seed in range(300)])
    np.testing.assert_allclose(ultimates.mean(axis=0), STEADY.true_ultimate, rtol=0.005)
    assert (ultimates.std(axis=0) > 0.01 * STEADY.true_ultimate).all()


@pytest.mark.parametrize("noise", [True, False])
def test_the_data_are_coherent_at_every_corner_of_the_limits(noise):
    for seed, sizes in enumerate(itertools.product(*LIMITS.values())):
        insurer = cl.simulate_insurer(seed, noise=noise, **dict(zip(LIMITS, sizes, strict=True)))
        paid, reported, case, counts, closed, unclosed = (
            getattr(insurer, name).values[insurer.paid.observed] for name in TRIANGLES
        )
        np.testing.assert_allclose([paid + case, closed + unclosed], [reported, counts])
        assert min(paid.min(), closed.min()) > 0
        assert min(case.min(), unclosed.min()) >= 0
        assert ((case > 0) == (unclosed > 0)).all()
        assert not noise or (closed == closed.round()).all()
        for triangle in (insurer.closed_counts, insurer.reported_counts):
            assert np.nanmin(triangle.increments) >= 0
        assert np.diff(insurer.true_paid).min() >= 0
        assert insurer.true_reported[7].tolist() == insurer.true_ultimate.tolist()


def test_the_display_keeps_the_truth_back():
    insurer = cl.simulate_insurer(1, case_strength=0.3)
    assert f"{insurer.reported.latest[2025]:,.0f}" in repr(insurer)
    assert f"{insurer.true_ultimate[2025]:,.0f}" not in insurer._repr_html_()
    assert "strength" not in insurer._repr_html_()
    assert insurer.changes == {"case_strength": 0.3}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"case_strength": 30}, "case_strength is 30. Give a size from -0.6 to 1"),
        ({"long_tail_mix": -0.3}, "from -0.25"),
        ({"claim_ratio": "high"}, "finite number"),
        ({"seed": -1, "noise": False}, "The seed"),
    ],
)
def test_bad_input_is_refused(arguments, words):
    with pytest.raises(cl.DataError, match=words):
        cl.simulate_insurer(**arguments)
