"""The diagnostic panels, and the explorers of Mack's model and the ODP."""

import numpy as np
import pytest
from drive import drive_explorer
from samples import quarterly_columns, quietly

import course_lib as cl
from course_lib.display.explorers.mack import flawed_rows

HARDY = cl.load_triangle("hardy_2_1")


def points(ax):
    return next(line for line in ax.lines if line.get_marker() == "o").get_xydata()


def test_each_residual_stands_at_its_own_cell_in_every_panel():
    result = cl.mack(HARDY)
    residuals = result.residuals.stack().dropna()
    i, j = (residuals.index.get_level_values(level).to_numpy() for level in (0, 1))
    fitted = HARDY.values[i, j - 1] * result.pattern.factors.to_numpy()[j - 1]
    panels = cl.mack_diagnostics(result).axes
    assert len(panels) == 6 and len(residuals) == 44
    for ax, x in zip(panels[2:], (fitted, i, j, i + j), strict=True):
        np.testing.assert_allclose(points(ax), np.column_stack([x, residuals]))


def test_the_odp_panels_show_the_scaled_residuals():
    result = cl.odp(HARDY)
    qq, by_size = cl.odp_diagnostics(result).axes
    assert (points(qq)[:, 1] ** 2).sum() == pytest.approx(result.degrees_of_freedom)
    assert (np.diff(points(qq), axis=0) >= 0).all()
    assert points(by_size)[:, 0].sum() == pytest.approx(HARDY.latest.sum())


def test_the_slope_of_the_qq_line_is_the_root_mean_square_of_its_points():
    qq = cl.odp_diagnostics(cl.odp(HARDY)).axes[0]
    (line,) = [line for line in qq.lines if line.get_label().startswith("Normal")]
    assert line.get_slope() == pytest.approx(((55 - 19) / 55) ** 0.5)


@pytest.mark.parametrize(
    "rows",
    [
        [[5]],
        [[0, 0], [0]],
        [[0, 100, 110], [100, 200], [50]],
        [*([100 + k * k, 150] for k in range(9)), [100]],
        quarterly_columns(),
    ],
)
def test_the_panels_draw_for_thin_and_odd_triangles(rows):
    assert cl.mack_diagnostics(quietly(cl.mack, rows)).png(fast=True).startswith(b"\x89PNG")


def test_the_table_keeps_real_origin_labels():
    rows = [[100, 140], [100, 160], [100]]
    dated = cl.mack(cl.Triangle.from_cumulative(rows, [2021, 2022, 2023]))
    assert list(cl.mack_table(dated).index) == [2021, 2022, 2023, "Totals"]
    assert list(cl.mack_table(quietly(cl.mack, rows)).index) == [1, 2, 3, "Totals"]


@pytest.mark.parametrize(
    "show", [cl.mack_table, cl.mack_diagnostics, cl.odp_diagnostics, cl.explore_mack_error]
)
def test_another_methods_result_is_refused(show):
    with pytest.raises(cl.DataError, match=r"needs the result of \w+\(triangle\)"):
        show(cl.chain_ladder(HARDY))


@pytest.mark.parametrize("sample", range(1, 21))
def test_the_planted_flaws_show_where_the_chapter_says(sample):
    def residuals(flaw):
        cells = quietly(cl.mack, flawed_rows(flaw, sample)).scaled_residuals
        i, j = np.nonzero(~np.isnan(cells))
        return i, j, cells[i, j]

    i, j, r = residuals("calendar shock")
    assert (r[i + j == 8] > 0).all()
    i, j, r = residuals("drift by origin")
    assert max(np.corrcoef(i, r)[0, 1], np.corrcoef(i + j, r)[0, 1]) < -0.4
    i, j, r = residuals("one large claim")
    assert r[(i == 3) & (j == 2)] > 2.8
    residuals("spread grows with size")  # Raises if an amount is negative.


def test_the_error_explorer_starts_at_the_result_and_history_cuts_estimation_error():
    result = cl.mack(HARDY)
    explorer = cl.explore_mack_error(result)
    assert f"Standard error {result.total_standard_error:.1f}" in explorer.text
    explorer.controls["row"].value, explorer.controls["history"].value = 9, 4
    process, estimation = result.process_sd[9], result.estimation_sd[9] / 2
    assert f"process s.d. {process:.1f}, estimation s.d. {estimation:.1f}" in explorer.text


def test_the_explorers_work_on_a_readers_own_triangle():
    rows = [[500, 900, 1050, 1080], [520, 980, 1120], [610, 1090], [640]]
    mine = cl.Triangle.from_cumulative(rows, range(2021, 2025))
    drive_explorer(cl.explore_mack_error(cl.mack(mine)))
    drive_explorer(cl.explore_mack_and_odp(mine))
