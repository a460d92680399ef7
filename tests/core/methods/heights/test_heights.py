"""Heights Only on charts and grids."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from examples import shapes
from nucc_core import InputError, refine_curve, refine_grid

METHODS = ["shape", "fair", "through", "axes", "auto"]
SEEDS = st.integers(0, 2**32)
CHART = np.array([(0, 0), (20, 0), (24, 2), (26, 60), (60, 64), (62, 98), (100, 100)])


def linear(values, pieces):
    steps = np.arange((len(values) - 1) * pieces + 1) / pieces
    return np.interp(steps, np.arange(len(values)), values)


def uneven_ground(rng, rows=7, columns=6):
    xs, ys = (np.cumsum(rng.uniform(0.3, 2, count)) for count in (rows, columns))
    return np.dstack(np.meshgrid(xs, ys, indexing="ij"))


@pytest.mark.parametrize("method", METHODS)
def test_a_rising_chart_never_falls(method):
    x, y = refine_curve(CHART, 4, method=method, heights_only=True).T
    assert np.allclose(x, linear(CHART[:, 0], 16))
    assert np.array_equal(y[::16], CHART[:, 1])
    assert np.diff(y).min() >= 0
    assert abs(y - linear(CHART[:, 1], 16)).max() > 3


@given(SEEDS, st.integers(2, 12), st.integers(1, 3), st.booleans())
def test_each_edge_of_any_chart_only_rises_or_only_falls(seed, count, dim, closed):
    """Whole numbers give flats, doubled points and steps straight up."""
    cage = np.random.default_rng(seed).integers(0, 4, (count, dim)) ** 3
    cage[-1, -1] = 100  # Or a closed curve might end in its first point.
    heights = refine_curve(cage, 3, closed=closed, heights_only=True)[:, -1]
    steps = np.diff(np.append(heights, heights[: int(closed)])).reshape(-1, 8)
    assert np.array_equal(heights[::8], cage[:, -1])
    assert np.allclose(abs(steps).sum(axis=1), abs(steps.sum(axis=1)))


@given(SEEDS)
def test_a_chart_does_not_depend_on_its_units_or_direction(seed):
    rng = np.random.default_rng(seed)
    cage = np.c_[np.cumsum(rng.uniform(0.1, 3, 9)), rng.normal(size=9)]
    units = 10 ** rng.uniform(-6, 6, 2) * rng.choice([-1, 1], 2)
    other = refine_curve((cage[::-1] + 50) * units, heights_only=True)[::-1] / units - 50
    assert abs(other - refine_curve(cage, heights_only=True)).max() < 1e-9


def test_a_parabola_is_exact_however_it_is_sampled():
    xs = np.array([1, 1.2, 2, 2.3, 4, 4.5])
    x, y = refine_curve(np.c_[xs, xs**2], 3, heights_only=True).T
    assert abs(y - x**2).max() < 1e-12


def test_a_corner_of_a_chart_stays_sharp():
    cage = [(0, 0), (1, 1), (2, 2), (3, 1), (4, 0)]
    x, y = refine_curve(cage, corners=[2], heights_only=True).T
    assert np.allclose(y, 2 - abs(x - 2))


@pytest.mark.parametrize("method", METHODS)
def test_a_terrain_stays_on_its_raster(method):
    ground = uneven_ground(np.random.default_rng(0))
    cage = np.dstack([ground, 9 * np.sin(ground[..., 0] / 3) * np.cos(ground[..., 1] / 3)])
    x, y, z = np.moveaxis(refine_grid(cage, method=method, heights_only=True), -1, 0)
    assert np.ptp(x, axis=1).max() == np.ptp(y, axis=0).max() == 0
    assert np.allclose(x[:, 0], linear(ground[:, 0, 0], 4))
    assert np.allclose(y[0], linear(ground[0, :, 1], 4))
    facets = np.array([linear(row, 4) for row in np.array([linear(c, 4) for c in cage.T[2]]).T])
    truth = 9 * np.sin(x / 3) * np.cos(y / 3)
    assert (z - truth).std() < (facets - truth).std()


@given(SEEDS, st.sampled_from([0, 0.1]), st.sampled_from(["shape", "fair"]))
def test_a_plane_stays_a_plane_on_any_grid(seed, warp, method):
    rng = np.random.default_rng(seed)
    ground, slope = uneven_ground(rng) + rng.uniform(-warp, warp, (7, 6, 2)), rng.normal(size=2)
    refined = refine_grid(np.dstack([ground, ground @ slope]), method=method, heights_only=True)
    assert abs(refined @ (*slope, -1)).max() < 1e-8


def test_a_saddle_is_exact():
    ground = uneven_ground(np.random.default_rng(0))
    x, y, z = refine_grid(np.dstack([ground, ground.prod(axis=2)]), heights_only=True).T
    assert abs(z - x * y).max() < 1e-9


def test_a_fold_stays_sharp():
    x, y = np.indices((5, 4)) - 2
    roof = np.dstack([x, y, -abs(x)])
    refined = refine_grid(roof, corner_angle=1, heights_only=True)
    assert np.allclose(refined[..., 2], -abs(refined[..., 0]))


@pytest.mark.parametrize("other", [{"keep_size": True}, {"method": "hard"}], ids=str)
def test_what_would_move_points_sideways_is_refused_by_name(other):
    with pytest.raises(InputError, match=f"`heights_only`.*`{next(iter(other))}"):
        refine_grid(shapes.hills(), heights_only=True, **other)
