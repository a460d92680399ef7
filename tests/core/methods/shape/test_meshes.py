import math
from collections import Counter

import messy
import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_curve, refine_mesh
from tools.measures import distances_to_sphere, edge_faces, largest_angle, orders, volume

SIXTY = math.radians(60)


@pytest.mark.parametrize("levels", [1, 2, 3])
@pytest.mark.parametrize("name", messy.ALL)
def test_any_mesh_gives_bounded_quads_with_its_own_topology(name, levels):
    vertices, faces = messy.ALL[name]
    refined = refine_mesh(vertices, faces, levels)
    assert refined.faces.shape == (sum(map(len, faces)) * 4 ** (levels - 1), 4)
    before, after = edge_faces(faces), edge_faces(refined.faces.tolist())
    euler = len(vertices) - len(before) + len(faces)
    assert len(refined.vertices) - len(after) + len(refined.faces) == euler
    counts_before, counts_after = (Counter(map(len, edges.values())) for edges in (before, after))
    assert all(counts_after[n] == 2**levels * counts_before[n] for n in (1, 3))
    margin = 0.3 * np.ptp(vertices, axis=0).max()
    assert (refined.vertices > vertices.min(axis=0) - margin).all()
    assert (refined.vertices < vertices.max(axis=0) + margin).all()


@pytest.mark.parametrize("name", messy.ALL)
def test_the_order_of_vertices_and_faces_does_not_matter(name):
    (vertices, faces), rng = messy.ALL[name], np.random.default_rng(0)
    order = rng.permutation(len(vertices))
    shuffled = [np.roll(np.argsort(order)[faces[i]], i) for i in rng.permutation(len(faces))]
    plain, other = (
        refine_mesh(vertices, faces).vertices,
        refine_mesh(vertices[order], shuffled).vertices,
    )
    assert abs(other[: len(order)] - plain[order]).max() < 1e-9
    assert messy.same_points(plain, other, 1e-9)


def test_faces_keep_their_outside():
    assert volume(*shapes.pawn()) > 0
    assert volume(*refine_mesh(*shapes.pawn())) > 0


def test_level_0_returns_the_input():
    vertices, faces = shapes.pawn()
    refined = refine_mesh(vertices, faces, 0)
    assert np.array_equal(refined.vertices, vertices)
    assert [face.tolist() for face in refined.faces] == faces


def test_no_faces():
    refined = refine_mesh(np.eye(3), [], 3)
    assert np.array_equal(refined.vertices, np.eye(3))
    assert refined.faces.shape == (0, 4)


def test_a_boundary_is_its_refined_curve():
    vertices, faces = messy.TIDY["tube with a lid"]
    refined = refine_mesh(vertices, faces, 3)
    boundary = np.unique(
        [e for e, on in edge_faces(refined.faces.tolist()).items() if len(on) == 1]
    )
    curve = refine_curve(vertices[::2], 3, closed=True)
    assert messy.same_points(refined.vertices[boundary], curve, 1e-14)


@pytest.mark.parametrize("name", ["bow tie", "touching cubes"])
def test_a_vertex_where_surfaces_touch_stays(name):
    vertices, faces = messy.MESSY[name]
    ((shared, _),) = Counter(np.concatenate(faces)).most_common(1)
    assert np.array_equal(refine_mesh(vertices, faces).vertices[shared], vertices[shared])


def test_a_cube_stays_a_cube_at_60_degrees():
    assert np.allclose(abs(refine_mesh(*shapes.cube(), 3, corner_angle=SIXTY).vertices).max(1), 1)


@pytest.mark.parametrize("fans", [False, True])
def test_a_cylinder_turns_round_with_flat_caps(fans):
    x, y, z = refine_mesh(*shapes.cylinder(8, fans), 3, corner_angle=SIXTY).vertices.T
    # The middles of the octagon's sides lie at a radius of 0.92.
    on_cap, on_wall = abs(abs(z) - 1) < 1e-12, abs(np.hypot(x, y) - 0.99) < 0.01
    assert (on_cap | on_wall).all()
    assert abs(z).max() < 1 + 1e-12
    assert (on_cap & on_wall).sum() == 2 * 64


def test_a_crease_is_its_refined_curve_and_a_corner_stays():
    cage = shapes.hills(5)
    creases = [(10 + i, 11 + i) for i in range(4)]
    refined = refine_mesh(*shapes.grid_mesh(cage), 2, creases=creases, corners=[6]).vertices
    assert np.array_equal(refined[6], cage[1, 1])
    assert messy.same_points(refined[abs(refined[:, 0]) < 1e-12], refine_curve(cage[2], 2), 1e-14)


def test_order_3_on_a_quad_sphere():
    errors = [
        distances_to_sphere(refine_mesh(*shapes.quad_sphere(n), 3).vertices) for n in (4, 8, 16, 32)
    ]
    assert orders([each.mean() for each in errors]).min() >= 2.8
    # Past 16 cuts the largest error lies where rows kink over the cube's edges, and has order 2.
    assert orders([each.max() for each in errors[:3]]).min() >= 2.8


@pytest.mark.parametrize(
    "mesh",
    [shapes.cube(), shapes.pawn(), shapes.cylinder(32), shapes.cylinder(32, fans=True)],
    ids=["cube", "pawn", "cylinder", "fans"],
)
def test_the_largest_angle_falls_with_each_level(mesh):
    angles = [largest_angle(*refine_mesh(*mesh, n, keep_caps=False)) for n in range(1, 6)]
    assert (np.diff(angles) < 0).all()
    assert angles[-1] < 12
