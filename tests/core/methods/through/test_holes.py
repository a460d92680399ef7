"""Through Points on grids with holes and ragged outlines."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import norm
from scipy.spatial import KDTree

from examples import shapes
from nucc_core import refine_mesh

SIDE = 12


def refined(cage, cells, levels=2, **settings):
    """The points of the faces that these cells become."""
    vertices, faces = shapes.grid_mesh(cage)
    result = refine_mesh(
        vertices, np.array(faces)[cells.ravel()], levels, method="through", **settings
    )
    return result.vertices[result.faces]


def off_the_whole(cage, cells):
    """The points of the result, and how far each is from the whole grid's."""
    points = refined(cage, cells).reshape(-1, 3)
    return points, KDTree(refined(cage, np.ones_like(cells)).reshape(-1, 3)).query(points)[0]


def without(*blocks):
    cells = np.ones((SIDE, SIDE), bool)
    for block in blocks:
        cells[block] = False
    return cells


HILLS = shapes.hills(SIDE + 1)
OUTLINES = {
    "a face": without((5, 6)),
    "a block": without(np.s_[4:7, 5:8]),
    "an L": without(np.s_[6:, 6:]),
    "holes that touch": without((4, 4), (5, 5), (5, 7)),
    "a disc": np.hypot(*np.indices((SIDE, SIDE)) - 5.5) < 5.7,
}


@pytest.mark.parametrize("name", OUTLINES)
def test_the_rest_is_nearer_to_the_whole_s_surface_than_its_facets_are(name):
    _, gaps = off_the_whole(HILLS, OUTLINES[name])
    facets = norm(HILLS[:-2] - 2 * HILLS[1:-1] + HILLS[2:], axis=-1).max() / 8
    assert gaps.max() < facets


def test_a_hole_changes_nothing_two_faces_away():
    points, gaps = off_the_whole(HILLS, OUTLINES["a block"])
    is_near = ((points[:, :2] > HILLS[2, 3, :2]) & (points[:, :2] < HILLS[9, 10, :2])).all(axis=1)
    assert gaps[~is_near].max() < 1e-12 < gaps[is_near].max()


@pytest.mark.parametrize("name", ["a face", "a block", "an L"])
def test_no_crease_runs_from_the_corner_of_a_hole(name):
    def sharpest_fold(cells):
        quads = refined(HILLS, cells, 5)
        normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
        normals /= norm(normals, axis=1)[:, None]
        middles = (quads + np.roll(quads, 1, axis=1)).reshape(-1, 3)
        left, right = KDTree(middles).query_pairs(1e-9, output_type="ndarray").T // 4
        return norm(normals[left] - normals[right], axis=1).max()

    assert sharpest_fold(OUTLINES[name]) < 1.2 * sharpest_fold(without())


@given(st.integers(0, 2**32), st.sampled_from([0, 1]))
def test_any_outline_keeps_a_plane_and_ignores_the_order_of_faces(seed, roundness):
    rng = np.random.default_rng(seed)
    flat = np.moveaxis(np.indices((7, 7)), 0, -1) + rng.uniform(-0.2, 0.2, (7, 7, 2))
    vertices, faces = shapes.grid_mesh(np.dstack([flat, flat @ (0.3, -0.7)]))
    faces = rng.permutation(faces)[: rng.integers(1, 36)]
    shuffled = [np.roll(face, rng.integers(4)) for face in rng.permutation(faces)]
    first, second = (
        refine_mesh(vertices, each, method="through", roundness=roundness).vertices
        for each in (faces, shuffled)
    )
    assert np.array_equal(first[:49], vertices)
    assert abs(first @ (0.3, -0.7, -1)).max() < 1e-12
    assert KDTree(first).query(second)[0].max() < 1e-12
