"""Heights Only on meshes that are no grids."""

import messy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

from examples import shapes
from nucc_core import refine_mesh

METHODS = ["shape", "fair", "through", "axes", "auto"]
SEEDS = st.integers(0, 2**32)


def triangles(rng, count=9):
    ground = np.moveaxis(np.indices((count, count)), 0, -1).reshape(-1, 2) / (count - 1)
    is_inner = ((ground > 0) & (ground < 1)).all(axis=1, keepdims=True)
    ground += is_inner * rng.uniform(-0.3, 0.3, ground.shape) / count
    return ground, Delaunay(ground).simplices


@pytest.mark.parametrize("method", METHODS)
def test_triangles_keep_their_heights_and_come_nearer_to_the_hill(method):
    def hill(ground):
        return np.sin(3 * ground[..., 0]) * np.cos(2 * ground[..., 1])

    ground, faces = triangles(np.random.default_rng(0))
    cage = np.c_[ground, hill(ground)]
    refined = refine_mesh(cage, faces, method=method, heights_only=True).vertices
    assert np.array_equal(refined[: len(cage)], cage)
    middles = cage[faces].mean(axis=1)
    facets = (middles[:, 2] - hill(middles)) ** 2
    assert ((refined[:, 2] - hill(refined)) ** 2).mean() < facets.mean() / 9


@given(SEEDS)
def test_triangles_keep_a_plane_and_a_lake(seed):
    rng = np.random.default_rng(seed)
    (ground, faces), slope = triangles(rng), rng.normal(size=2)
    plane = refine_mesh(np.c_[ground, ground @ slope], faces, heights_only=True).vertices
    assert abs(plane @ (*slope, -1)).max() < 1e-9
    shore = np.c_[ground, (ground[:, 0] > 0.55) * rng.uniform(1, 2, len(ground))]
    x, _, z = refine_mesh(shore, faces, heights_only=True).vertices.T
    assert z.min() == 0
    assert z[x < 0.45].max() < 1e-12


@pytest.mark.parametrize("method", ["shape", "fair"])
@pytest.mark.parametrize("name", messy.ALL)
def test_any_mesh_gives_a_bounded_result(name, method):
    vertices, faces = messy.ALL[name]
    refined = refine_mesh(vertices, faces, method=method, heights_only=True).vertices
    assert np.ptp(refined[:, 2]) <= 2 * np.ptp(np.array(vertices)[:, 2]) + 1e-9


def test_degenerate_points_give_a_result_in_their_range():
    for seed in range(30):
        cage = messy.degenerate(np.random.default_rng(seed), 5, 6)
        vertices, quads = shapes.grid_mesh(cage)
        halves = np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        for faces in (quads, halves):
            heights = refine_mesh(vertices, faces, heights_only=True).vertices[:, 2]
            assert abs(heights).max() <= abs(cage[..., 2]).max() * (1 + 1e-12)
