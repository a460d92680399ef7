"""Through Points."""

import math

import messy
import numpy as np
import pytest
import slow_through
from hypothesis import given
from hypothesis import strategies as st

from examples import shapes
from nucc_core import (
    InputError,
    KeepSizeWarning,
    refine_curve,
    refine_curves,
    refine_grid,
    refine_mesh,
)
from tools import splines
from tools.measures import distances_to_line, distances_to_sphere, orders, rms

THROUGH = {"method": "through"}
SEEDS = st.integers(0, 2**32)
SETTINGS = st.fixed_dictionaries(
    {
        "levels": st.integers(1, 3),
        "spacing": st.sampled_from(["centripetal", "uniform", "chord"]),
        "roundness": st.sampled_from([0, 0.4, 1]),
    }
)


@given(SEEDS, SETTINGS, st.integers(2, 12), st.booleans())
def test_a_curve_is_as_its_slow_twin(seed, settings, count, is_round):
    rng = np.random.default_rng(seed)
    points = np.cumsum(rng.normal(size=(count, 3)) * rng.uniform(0.2, 2, (count, 1)) ** 2, axis=0)
    if is_round:
        turns = np.sort(rng.uniform(0, math.tau, count))
        points = np.c_[np.cos(turns), np.sin(turns)] + 0.01 * rng.normal(size=(count, 2))
    slow = slow_through.refine(points, **settings)
    assert abs(refine_curve(points, **settings, **THROUGH) - slow).max() < 1e-7


@pytest.mark.parametrize("spacing", ["centripetal", "uniform", "chord"])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("dim", [1, 2, 5])
def test_every_point_is_kept_exactly(spacing, closed, dim):
    rng = np.random.default_rng(dim)
    curves, grid = [rng.normal(size=(n, dim)) for n in (1, 2, 3, 9)], rng.normal(size=(11, 4, dim))
    options = {"closed": closed, "spacing": spacing} | THROUGH
    for cage, refined in zip(curves, refine_curves(curves, 3, **options), strict=True):
        assert np.array_equal(refined[::8], cage)
    assert np.array_equal(refine_grid(grid, 3, **options)[::8, ::8], grid)


def test_a_grid_s_rows_are_their_curves():
    cage = np.random.default_rng(0).normal(size=(10, 5, 3))
    refined = refine_grid(cage, closed=(False, True), **THROUGH)
    assert np.allclose(refined[::4], refine_curves(cage, closed=True, **THROUGH), atol=1e-12)
    columns = refine_curves(cage.swapaxes(0, 1), **THROUGH)
    assert np.allclose(refined[:, ::4].swapaxes(0, 1), columns, atol=1e-12)


def test_order_3_or_more():
    def on_curve(count):
        refined = refine_curve(shapes.space_curve(np.linspace(0, 1, count + 1)), 3, **THROUGH)
        return abs(refined - shapes.space_curve(np.sqrt(1 + 2 * refined[:, 2]) - 1)).max()

    def on_grid(count):
        return distances_to_sphere(refine_grid(shapes.sphere_patch(count + 1), 3, **THROUGH)).max()

    for error in (on_curve, on_grid):
        assert orders([error(count) for count in (16, 32, 64)]).min() >= 2.9


@given(SEEDS, SETTINGS, st.booleans())
def test_it_follows_similarities_reversal_and_transposition(seed, settings, closed):
    def refine(points):
        return refine_grid(points, closed=(False, closed), **settings, **THROUGH)

    rng = np.random.default_rng(seed)
    cage, turn = rng.normal(size=(5, 6, 3)), np.linalg.qr(rng.normal(size=(3, 3)))[0]
    moved = refine((cage[::-1] @ turn + 7) * 1e-5)[::-1] * 1e5 - 7
    assert abs(moved - refine(cage) @ turn).max() < 1e-7
    other_way = refine_grid(cage.swapaxes(0, 1), closed=(closed, False), **settings, **THROUGH)
    assert abs(other_way.swapaxes(0, 1) - refine(cage)).max() < 1e-9


def test_terraces_do_not_depend_on_which_way_the_rows_run():
    """Whole numbers make straights, with corners between them."""
    cage = np.dstack([*np.indices((20, 20)), (6 * shapes.hills(20)[..., 2]).round()])
    turned = refine_grid(cage[::-1, ::-1], **THROUGH)[::-1, ::-1]
    assert abs(turned - refine_grid(cage, **THROUGH)).max() < 1e-9
    # Nor on the rounding that an object's matrix brings.
    rounded = cage + np.random.default_rng(0).normal(0, 1e-8, cage.shape)
    assert abs(turned - refine_grid(rounded, **THROUGH)).max() < 1e-4


def test_degenerate_points_give_a_bounded_result():
    for seed in range(30):
        cage = messy.degenerate(np.random.default_rng(seed), 5, 6)
        assert abs(refine_grid(cage, **THROUGH)).max() <= 3 * abs(cage).max()


def test_a_fold_in_a_grid_stays_sharp():
    x, y = np.meshgrid(np.arange(-1, 2), np.arange(4), indexing="ij")
    roof = np.dstack([x, y, -abs(x)])
    refined = refine_grid(roof, 3, corner_angle=math.radians(60), **THROUGH)
    assert np.allclose(refined[..., 2], -abs(refined[..., 0]))
    assert refine_grid(roof, 3, **THROUGH)[4, 0, 2] > -0.4


def test_a_grid_given_as_a_mesh():
    refined = refine_mesh(*shapes.grid_mesh(shapes.hills(4)), **THROUGH).vertices
    assert messy.same_points(refined, refine_grid(shapes.hills(4), **THROUGH).reshape(-1, 3), 1e-12)


@pytest.mark.parametrize("name", ["cube", "triangles", "flipped face"])
def test_another_mesh_is_refused_with_the_method_that_fits(name):
    with pytest.raises(InputError, match=r"only curves and grids.*`method='hard'`"):
        refine_mesh(*messy.ALL[name], **THROUGH)


def test_keep_size_says_that_it_does_not_apply():
    with pytest.warns(KeepSizeWarning, match="does not apply to the method 'through'"):
        refined = refine_curve(shapes.star(), closed=True, keep_size=True, **THROUGH)
    assert np.array_equal(refined[::4], shapes.star())


def error(refine, outlines):
    """From every second point."""
    gaps = [distances_to_line(truth, refine(truth[::2]), True) for truth in outlines]
    return rms(np.hstack(gaps))


@pytest.mark.parametrize("name", ["monaco", "spa", "ne_110m_lakes", "ne_110m_us_states"])
def test_it_is_level_with_centripetal_catmull_rom(files, name):
    file = f"{name}.geojson"
    outlines = files.outlines(file) if name.startswith("ne_") else [files.circuit(file)]
    ours = error(lambda cage: refine_curve(cage, 4, closed=True, **THROUGH), outlines)
    assert ours <= 1.1 * error(lambda cage: splines.catmull_rom(cage, 4, 0.5), outlines)
