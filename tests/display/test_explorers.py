"""A chart that is made once still follows its explorer's controls."""

import numpy as np
from samples import raa

import course_lib as cl


def test_the_bars_add_up_to_the_present_value():
    result = cl.chain_ladder(raa())
    explorer = cl.explore_discounting(result)
    before = explorer._image.value
    explorer.controls["rate"].value = 0.12
    _, discounted = explorer._chart.ax.containers
    heights = [bar.get_height() for bar in discounted]
    np.testing.assert_allclose(sum(heights), result.present_value(0.12, 0.5))
    assert explorer._image.value != before


def test_the_lines_show_the_prior_and_the_estimate():
    explorer = cl.explore_prior_loss_ratio(raa(), 25_000)
    explorer.controls["ratio"].value = 0.6
    prior, _, estimate = explorer._chart.ax.lines
    np.testing.assert_allclose(prior.get_ydata(), 0.6)
    ultimate = cl.bornhuetter_ferguson(raa(), 0.6 * 25_000).ultimate
    np.testing.assert_allclose(estimate.get_ydata(), ultimate / 25_000)
