import math
import warnings

import messy
import numpy as np
import pytest

from examples import shapes
from nucc_core import KeepSizeWarning, refine_curve, refine_curves, refine_grid, refine_mesh
from tools.measures import area, volume

RECTANGLE = np.array([(0, 0), (100, 0), (100, 40), (0, 40)], dtype=float)


@pytest.mark.parametrize("levels", [1, 2, 5])
@pytest.mark.parametrize("epsilon", [0, 0.25, 50, np.inf])
def test_a_ring_keeps_its_area(levels, epsilon):
    refined = refine_curve(RECTANGLE, levels, closed=True, keep_size=True, epsilon=epsilon)
    assert area(refined) == pytest.approx(4000, rel=1e-9)


def test_each_ring_keeps_its_own_area_in_its_own_plane():
    rings = [shapes.star(), 9 * shapes.leaf()[::-1], shapes.star(3) + 1e6]
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    refined = refine_curves([ring @ turn for ring in rings], closed=True, keep_size=True)
    assert [area(ring @ turn.T) for ring in refined] == pytest.approx(list(map(area, rings)), 1e-6)


def test_corners_stay():
    refined = refine_curve(shapes.leaf(), closed=True, corners=[0], keep_size=True)
    assert np.array_equal(refined[0], shapes.leaf()[0])
    assert area(refined) == pytest.approx(area(shapes.leaf()))


@pytest.mark.parametrize("name", ["cube", "pawn", "cylinder", "fans", "valence two"])
@pytest.mark.parametrize("levels", [1, 3])
def test_a_closed_surface_keeps_its_volume(name, levels):
    mesh = messy.TIDY[name]
    assert volume(*refine_mesh(*mesh, levels, keep_size=True)) == pytest.approx(volume(*mesh))


def test_each_island_keeps_its_own_volume():
    (cube, sides), (ring, quads) = shapes.cube(), shapes.grid_mesh(shapes.torus(), (True, True))
    faces = sides + (np.array(quads) + 8).tolist()
    vertices, refined = refine_mesh(np.vstack([cube, ring + 5]), faces, keep_size=True)
    assert volume(vertices, refined[:96]) == pytest.approx(8)
    assert volume(vertices, refined[96:]) == pytest.approx(volume(ring, quads))


def test_a_torus_grid_keeps_its_volume():
    grids = shapes.torus(), refine_grid(shapes.torus(), closed=True, keep_size=True)
    before, after = (volume(*shapes.grid_mesh(grid, (True, True))) for grid in grids)
    assert after == pytest.approx(before)


def test_flat_caps_stay_flat():
    refined = refine_mesh(*shapes.cylinder(), 3, corner_angle=math.radians(60), keep_size=True)
    assert volume(*refined) == pytest.approx(volume(*shapes.cylinder()))
    assert abs(refined.vertices[:, 2]).max() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(
    ("refine", "arguments", "options", "reason"),
    [
        (refine_curve, [shapes.zigzag()], {}, "1 curve: open"),
        (refine_curve, [shapes.cube()[0]], {"closed": True}, "1 curve: not flat"),
        (refine_curve, [[(0, 0), (1, 1), (1, 0), (0, 1)]], {"closed": True}, "without area"),
        (refine_grid, [shapes.hills()], {}, "1 surface: not closed"),
        (refine_mesh, messy.MESSY["two-sided face"], {}, "without volume"),
    ],
)
def test_says_where_it_does_not_apply(refine, arguments, options, reason):
    with pytest.warns(KeepSizeWarning, match=reason) as caught:
        kept = refine(*arguments, keep_size=True, **options)
    assert caught[0].filename == __file__
    assert np.array_equal(kept[0], refine(*arguments, **options)[0])


def test_random_rings_keep_their_area_or_say_so():
    rng, missed = np.random.default_rng(0), 0
    for ring in rng.normal(size=(200, 7, 2)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            refined = refine_curve(ring, closed=True, keep_size=True)
        is_kept = area(refined) == pytest.approx(area(ring), rel=1e-3)
        assert is_kept != any("could not be reached" in str(each.message) for each in caught)
        missed += not is_kept
    assert 0 < missed < 40


@pytest.mark.parametrize("name", ["ne_110m_lakes.geojson", "ne_110m_us_states.geojson"])
def test_real_outlines_keep_their_areas(files, name):
    rings = files.rings(name)
    refined = refine_curves(rings, 3, closed=True, keep_size=True)
    assert list(map(area, refined)) == pytest.approx(list(map(area, rings)), rel=1e-3)
