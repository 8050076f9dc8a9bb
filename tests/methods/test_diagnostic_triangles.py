"""The diagnostic triangles, against hand arithmetic and plain pandas."""

import numpy as np
import pytest
from exhibit_checks import assert_sound

import course_lib as cl


def rows(values):
    return cl.Triangle.from_cumulative(values, [2022, 2023, 2024])


DATA = {
    "paid": rows([[400, 900, 1200], [420, 945], [441]]),
    "reported": rows([[1000, 1200, 1200], [1050, 1350], [1260]]),
    "closed_counts": rows([[50, 85, 100], [50, 85], [50]]),
    "reported_counts": rows([[90, 100, 100], [90, 100], [90]]),
}
XYZ = {name: cl.load_triangle(f"friedland_xyz_{name}") for name in DATA}


def test_by_hand_and_the_exhibit_is_sound(tmp_path):
    result = cl.diagnostic_triangles(
        **DATA,
        premiums=[1600, 1800, 2100],
        on_level=[1.25, 1.1, 1],
        ultimate_counts=[100, 100, 125],
        trend=0.05,
    )
    assert {name: cells.loc[2024, 12] for name, cells in result.triangles.items()} == pytest.approx(
        {
            "paid_to_reported": 0.35,
            "closed_to_reported": 5 / 9,
            "disposal_rate": 0.4,
            "reported_to_premium": 0.6,
            "paid_to_premium": 0.21,
            "average_paid": 8.82,
            "average_case": 20.475,
            "average_reported": 14,
        }
    )
    assert result.triangles["reported_to_premium"].loc[2022, 12] == 0.5
    assert result.exhibit["average_case_latest"].to_dict() == pytest.approx({12: 0.3, 24: 0.35})
    assert "Severity trend = 0.05" in repr(result) and "a year earlier" not in repr(result)
    assert_sound(result.exhibit, tmp_path)


def test_a_cell_with_no_open_claims_is_left_out():
    cells = cl.diagnostic_triangles(**DATA).triangles["average_case"]
    assert np.isnan(cells.loc[2022, 36]) and cells.loc[2022, 24] == 20


def test_triangles_that_start_at_different_dates():
    result = cl.diagnostic_triangles(**XYZ, unit=1000)
    paid, reported, closed, counts = (triangle.cumulative for triangle in XYZ.values())
    average = (1000 * (reported - paid) / (counts - closed)).replace(np.inf, np.nan)
    np.testing.assert_allclose(result.triangles["average_case"], average)
    np.testing.assert_allclose(result.changes["average_case"], average / average.shift() - 1)
    # Friedland's severities come from amounts in dollars, and ours from whole thousands.
    gap = result.triangles["average_reported"].to_numpy()
    gap = np.abs(gap - cl.load_triangle("friedland_xyz_severities").values)
    assert np.nanmax(gap - 500 / counts.to_numpy()) <= 0.5


@pytest.mark.parametrize("seed", range(6))
def test_any_two_give_the_third_and_steady_data_change_by_the_trend(seed):
    random = np.random.default_rng(seed)
    period, back = [("year", 1), ("half-year", 2), ("quarter", 4)][seed % 3]
    n, width = 7, int(random.integers(3, 8))
    seen = np.where(np.add.outer(range(n), range(width)) < n, 1, np.nan)
    size, cost = random.integers(1, 9, (n, 1)), 1.07 ** (np.arange(n)[:, None] / back)
    paid, case, closed, still = (seen * size * random.integers(1, 99, width) for _ in range(4))
    paid, case = paid * cost, case * cost
    amounts = {"paid": paid, "case": case, "reported": paid + case}
    counts = {"closed_counts": closed, "open_counts": still, "reported_counts": closed + still}
    for out in range(4):
        pairs = [p for group in (amounts, counts) for k, p in enumerate(group.items()) if k != out]
        data = {name: cl.Triangle.from_cumulative(v, period=period) for name, v in pairs}
        result = cl.diagnostic_triangles(**data)
        np.testing.assert_allclose(result.triangles["average_case"], case / still)
        assert len(result.changes) == 3
        for changes in result.changes.values():
            np.testing.assert_allclose(changes.stack().dropna(), 0.07)


def test_averages_may_be_given():
    result = cl.diagnostic_triangles(average_case=rows([[100, 200, 0], [110, 250], [132]]))
    assert result.exhibit["average_case_latest"].tolist() == pytest.approx([0.2, 0.25])


def test_a_slip_is_named():
    part = cl.diagnostic_triangles(**DATA).exhibit.part("average_case")
    wrong = "AY,12,24\n2022,6.667,3.000\n2023,7.000,4.050\n2024,9.100"
    assert cl.diagnose(part, wrong).slip == "over reported counts"


def test_paid_above_reported_is_pointed_out():
    with pytest.warns(cl.ReservingWarning, match="negative for 2022 at 12"):
        cl.diagnostic_triangles(DATA["reported"], DATA["paid"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"closed_counts": rows([[50, 85, 100], [50, 101], [50]])}, "negative for 2023 at 24"),
        ({"case": rows([[600, 300, 0], [630, 405], [900]])}, "for 2024 at 12"),
        ({"paid": cl.Triangle.from_cumulative([[1, 2], [1]])}, "Give both the same"),
        ({"paid": [[1, 2], [1]]}, "not a Triangle"),
        ({"trend": 5}, "0.05 for 5%"),
        ({"premiums": [1, 0, 1]}, "origin 2023"),
        ({"on_level": [1, 1, 1]}, "no premiums"),
        ({"ultimate_counts": [90, 100, 100]}, "Origin 2022 has closed 100 claims"),
        (dict.fromkeys(DATA), "No diagnostic"),
        (dict.fromkeys(list(DATA)[1:]), "No diagnostic"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(cl.DataError, match=message):
        cl.diagnostic_triangles(**DATA | change)
