"""Fair on arrays. `tests/addon/test_fair_oracle.py` checks its subdivision against Blender's."""

import math

import messy
import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_curve, refine_grid, refine_mesh
from nucc_core.cage.prepared import Creases
from nucc_core.plans.meshes import MeshPlan
from nucc_core.settings import Settings
from nucc_core.topology.mesh import Mesh
from nucc_core.topology.mesh_split import MeshParts, MeshSplit
from tools import measures

FAIR = {"method": "fair"}
EPSILONS = (0, 0.25, math.inf)


def circle(count):
    angles = np.arange(count) * 2 * np.pi / count
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def rotation(dim):
    return np.linalg.qr(np.random.default_rng(0).normal(size=(dim, dim)))[0]


def test_a_torus_is_close_and_converges_at_order_4():
    tori = [refine_grid(shapes.torus(2 * n, n), 3, closed=True, **FAIR) for n in (6, 12, 24, 48)]
    errors = [measures.rms(measures.distances_to_torus(torus)) for torus in tori]
    assert errors[0] < 0.004
    assert measures.orders(errors).min() > 3.4


def test_an_open_curve_converges_at_order_3_away_from_its_ends():
    truth = shapes.space_curve(np.linspace(0, 1, 20_001))
    cages = [shapes.space_curve(np.linspace(0, 1, n + 1)) for n in (16, 32, 64)]
    middles = [np.array_split(refine_curve(cage, 2, **FAIR), 3)[1] for cage in cages]
    errors = [measures.distances_to_line(middle, truth).max() for middle in middles]
    assert measures.orders(errors).min() > 3


def test_without_a_move_a_curve_is_the_cubic_b_spline():
    star = shapes.star()
    before, after, beyond = (np.roll(star, -step, axis=0) for step in (-1, 1, 2))
    curve = refine_curve(star, 1, closed=True, epsilon=math.inf, **FAIR)
    assert np.allclose(curve[0::2], (before + 4 * star + after) / 6)
    assert np.allclose(curve[1::2], (before + 23 * star + 23 * after + beyond) / 48)


def test_softness_runs_from_the_cage_down_to_the_limit():
    epsilons = (0, 0.25, 1, 10, 1e4, 1e300, math.inf)
    radii = [refine_curve(circle(6), closed=True, epsilon=e, **FAIR)[0, 0] for e in epsilons]
    assert radii[0] > 0.98
    assert (np.diff(radii[:5]) < 0).all()
    assert np.allclose(radii[4:], 5 / 6)


def test_ends_and_corners_stay():
    line = shapes.zigzag()
    assert np.array_equal(refine_curve(line, corners=[3], **FAIR)[[0, 12, -1]], line[[0, 3, -1]])
    vertices, faces = shapes.pawn()
    assert np.array_equal(refine_mesh(vertices, faces, corners=[5], **FAIR)[0][5], vertices[5])


def test_a_long_straight_between_chamfers_does_not_bow_out():
    section = shapes.board_section(1, 0.04, 0.005)
    assert np.ptp(refine_curve(section, 4, closed=True, **FAIR)[:, 1]) < 0.0401


@pytest.mark.parametrize("sides", [4, 6, 8])
@pytest.mark.parametrize("rows", [[], [10, 20]])
def test_a_long_tube_with_support_loops_keeps_its_girth(sides, rows):
    wall = [(1, z) for z in (0, 0.1, *rows, 29.9, 30)]
    tube = shapes.lathe([(0.9, 0), *wall, (0.9, 30)], sides)
    vertices, _ = refine_mesh(*tube, 3, keep_caps=False, **FAIR)
    radii = np.hypot(*vertices[abs(vertices[:, 2] - 15) < 4, :2].T)
    # The limit of a square has 2/3 of its radius, and that of an octagon 0.9.
    assert abs(radii - 1).max() < (0.12 if sides == 4 else 0.04)


@pytest.mark.parametrize("dim", [1, 2, 3, 5])
def test_a_grids_boundary_is_its_curve_in_any_dimension(dim):
    grid = np.random.default_rng(dim).normal(size=(5, 6, dim))
    assert np.allclose(refine_grid(grid, **FAIR)[0], refine_curve(grid[0], **FAIR))


def test_a_grid_in_five_dimensions_does_not_shrink():
    turn = rotation(5)[:3]
    torus = refine_grid(shapes.torus(24, 12) @ turn, closed=True, **FAIR) @ turn.T
    assert measures.rms(measures.distances_to_torus(torus)) < 0.005


def test_a_flat_grid_is_the_same_in_two_and_in_three_dimensions():
    flat = messy.jittered(shapes.hills(6), None, 0.05)[0] * (1, 1, 0)
    assert np.allclose(refine_grid(flat, **FAIR)[..., :2], refine_grid(flat[..., :2], **FAIR))


@pytest.mark.parametrize("name", messy.ALL)
def test_placement_order_and_small_changes_do_not_matter(name):
    vertices, faces = messy.ALL[name]
    rng, settings = np.random.default_rng(0), {"keep_caps": False, **FAIR}
    result = refine_mesh(vertices, faces, **settings).vertices
    turn = 1e3 * rotation(3)
    assert np.allclose(
        refine_mesh(vertices @ turn + 5e4, faces, **settings)[0], result @ turn + 5e4, 0, 1e-5
    )
    nudged = vertices + 1e-9 * rng.normal(size=vertices.shape)
    # An edge of no length lets its ends move by the root of the length that it gains.
    assert np.allclose(
        refine_mesh(nudged, faces, **settings)[0],
        result,
        0,
        1e-4 if name == "face of no area" else 1e-7,
    )
    order = rng.permutation(len(vertices))
    shuffled = [np.roll(np.argsort(order)[face][::-1], 1) for face in faces[::-1]]
    assert messy.same_points(refine_mesh(vertices[order], shuffled, **settings)[0], result, 1e-9)


def test_the_result_is_continuous_in_a_creases_weight():
    vertices, faces = shapes.pawn()
    loop = [(8 * side + 3, 8 * ((side + 1) % 6) + 3) for side in range(6)]
    results = [
        refine_mesh(vertices, faces, 3, creases=loop, crease_weights=[weight] * 6, **FAIR)[0]
        for weight in np.linspace(0, 0.99, 100)
    ]
    assert abs(np.diff(results, axis=0)).max() < abs(results[-1] - results[0]).max() / 15


@pytest.mark.parametrize("seed", range(30))
def test_degenerate_points_give_a_result_near_the_cage(seed):
    rng = np.random.default_rng(seed)
    grid = messy.degenerate(rng, 5, 6)
    size = np.ptp(grid, axis=(0, 1)).max()
    for epsilon in EPSILONS:
        result = refine_grid(grid, closed=(False, seed % 2), epsilon=epsilon, **FAIR)
        assert abs(result - grid.mean(axis=(0, 1))).max() <= 1.5 * size


@pytest.mark.parametrize("levels", [1, 3])
def test_redoing_only_what_moved_changes_nothing(levels):
    rng = np.random.default_rng(levels)
    vertices, faces = messy.with_triangles(*messy.jittered(*shapes.quad_sphere(20), 0.02), 0)
    mesh = Mesh.from_faces(len(vertices), np.array(list(map(len, faces))), np.hstack(faces))
    weights = rng.choice([0, 0.3, 1], len(mesh.edges), p=[0.9, 0.05, 0.05])
    creases, settings = Creases(weights, np.zeros(len(vertices))), Settings(levels, **FAIR)
    plan = MeshPlan(MeshSplit(MeshParts.of(mesh), levels), vertices, creases, settings)
    result = plan.refine(vertices, settings)
    for vertex in (faces[0][0], 700, 2000):
        vertices[vertex] *= 1.05
        result = plan.refine(vertices, settings, result)
        assert np.allclose(result.points, plan.refine(vertices, settings).points, 0, 1e-14)
