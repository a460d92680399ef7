import numpy as np
import pytest

from examples import shapes
from nucc_core.arrays import dot, norm
from nucc_core.cage.lift import corner_normals, edge_lifts, lifted
from nucc_core.checks import as_mesh


def ball(seed):
    """A sphere of uneven triangles."""
    vertices, quads = shapes.quad_sphere(4)
    vertices = vertices + np.random.default_rng(seed).uniform(-0.06, 0.06, vertices.shape)
    triangles = [t for a, b, c, d in quads for t in ((a, b, c), (a, c, d))]
    return as_mesh(triangles, len(vertices)), vertices.T / norm(vertices.T)


def middles(mesh, points, sharp):
    moves = edge_lifts(mesh, points, corner_normals(mesh, points, sharp))
    return points[:, mesh.edges].mean(axis=2) + moves


@pytest.mark.parametrize("seed", range(3))
def test_middles_of_uneven_triangles_land_on_their_sphere(seed):
    mesh, points = ball(seed)
    on_edges = middles(mesh, points, np.zeros(len(mesh.edges), dtype=bool))
    on_chords = points[:, mesh.edges].mean(axis=2)
    assert abs(norm(on_edges) - 1).max() < abs(norm(on_chords) - 1).max() / 50


def test_any_point_of_a_face_lands_on_the_sphere_of_true_normals():
    mesh, points = ball(0)
    corners = points[:, mesh.corner_verts].reshape(3, -1, 3)
    weights = np.array([0.2, 0.7, 0.1])
    inside = lifted(corners @ weights, corners @ weights, dot(corners, corners) @ weights)
    np.testing.assert_allclose(norm(inside), 1, atol=1e-12)


def test_a_slanted_rim_stays_in_its_plane_and_on_its_cylinder():
    vertices, faces = shapes.cylinder(16)
    mesh, points = as_mesh(faces, len(vertices)), vertices.T.copy()
    is_top = points[2] > points[2].mean()
    is_rim = is_top[mesh.edges[:, 0]] == is_top[mesh.edges[:, 1]]
    points[2, is_top] = 5 + points[0, is_top] / 2
    x, y, z = middles(mesh, points, is_rim)[:, is_top[mesh.edges].all(axis=1)]
    np.testing.assert_allclose(z, 5 + x / 2, atol=1e-6)
    np.testing.assert_allclose(np.hypot(x, y), norm(points[:2]).max(), atol=2e-4)
