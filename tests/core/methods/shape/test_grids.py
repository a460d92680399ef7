import math

import messy
import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_curve, refine_grid, refine_mesh
from nucc_core.methods.shape import meshes
from tools.measures import distances_to_sphere, distances_to_torus, orders


def test_order_3_on_a_torus():
    grids = [refine_grid(shapes.torus(2 * n, n), 3, closed=(True, True)) for n in (16, 32, 64)]
    assert orders([distances_to_torus(grid).max() for grid in grids]).min() >= 2.8


def test_boundaries_are_exactly_their_curves():
    cage = np.random.default_rng(0).normal(size=(5, 4, 3))
    refined = refine_grid(cage, 3)
    for boundary in (np.s_[0], np.s_[-1], np.s_[:, 0], np.s_[:, -1]):
        assert np.array_equal(refined[boundary], refine_curve(cage[boundary], 3))


def test_neither_direction_comes_first():
    cage = np.random.default_rng(0).normal(size=(5, 4, 2))
    swapped = refine_grid(cage.swapaxes(0, 1), closed=(False, True)).swapaxes(0, 1)
    assert abs(swapped - refine_grid(cage, closed=(True, False))).max() < 1e-12


def test_grids_are_recognised_in_any_order_and_several_at_once():
    rng = np.random.default_rng(0)
    grids = [(shapes.hills(4), (False, False)), (shapes.torus(5, 3) + 4, (True, True))]
    grids.append((shapes.torus(4, 6)[:, :3] - 4, (True, False)))
    vertices, faces = np.empty((0, 3)), []
    for points, quads in (shapes.grid_mesh(*grid) for grid in grids):
        faces += [np.roll(quad, rng.integers(4)) + len(vertices) for quad in quads]
        vertices = np.vstack([vertices, points])
    order = rng.permutation(len(vertices))
    refined = refine_mesh(vertices[order], rng.permutation(np.argsort(order)[faces]))
    each = [refine_grid(points, closed=closed).reshape(-1, 3) for points, closed in grids]
    assert messy.same_points(refined.vertices, np.vstack(each), 1e-12)


@pytest.mark.parametrize("dim", [3, 4])
def test_a_fold_stays_sharp(dim):
    x, y = np.meshgrid(np.arange(-3, 4), np.arange(4), indexing="ij")
    roof = np.dstack([x, y, -abs(x), 0 * x][:dim])
    refined = refine_grid(roof, 3, corner_angle=math.radians(60))
    assert np.allclose(refined[..., 2], -abs(refined[..., 0]))
    assert refine_grid(roof, 3)[..., 2].max() < -0.02


@pytest.fixture
def without_the_grid_path(monkeypatch):
    return lambda: monkeypatch.setattr(meshes, "grid_faces", lambda m, _: m.face_sizes < 0)


@pytest.mark.parametrize(
    ("cage", "closed"),
    [(shapes.torus(24, 12), (True, True)), (shapes.sphere_patch(9), (False, False))],
)
def test_the_rule_for_any_mesh_agrees_with_the_tensor_product(cage, closed, without_the_grid_path):
    tensor = refine_grid(cage, 3, closed=closed)
    without_the_grid_path()
    gap = np.linalg.norm(refine_grid(cage, 3, closed=closed) - tensor, axis=2).max()
    assert 0 < gap < 0.002 * np.linalg.norm(np.diff(cage, axis=0), axis=2).mean()


def test_the_rule_for_any_mesh_has_order_3_up_to_boundaries(without_the_grid_path):
    without_the_grid_path()
    errors = [
        distances_to_sphere(refine_grid(shapes.sphere_patch(n), 3)).max() for n in (9, 17, 33)
    ]
    assert orders(errors).min() >= 2.8


def jump_from_one_split_quad(cage, row, column):
    """In edges, four or more faces away."""
    vertices, faces = shapes.grid_mesh(cage)
    index = row * (cage.shape[1] - 1) + column
    mixed = refine_mesh(*messy.with_triangles(vertices, faces, index), 2)
    plain = refine_mesh(vertices, faces, 2)
    # The quads come face by face, so leaving out the changed face lines the two results up.
    mixed_quads = np.delete(mixed.faces, np.s_[16 * index : 16 * index + 24], axis=0)
    plain_quads = np.delete(plain.faces, np.s_[16 * index : 16 * index + 16], axis=0)
    rows, columns = np.divmod(np.delete(np.arange(len(faces)), index), cage.shape[1] - 1)
    far = np.repeat(np.maximum(abs(rows - row), abs(columns - column)) >= 4, 16)
    gaps = np.linalg.norm(
        mixed.vertices[mixed_quads[far]] - plain.vertices[plain_quads[far]], axis=2
    )
    return gaps.max() / np.linalg.norm(np.diff(cage, axis=0), axis=2).mean()


@pytest.mark.parametrize("roughness", [0, 0.02])
def test_splitting_one_quad_makes_no_visible_jump(roughness):
    cage, _ = messy.jittered(shapes.hills(13), None, roughness)
    assert jump_from_one_split_quad(cage, 2, 2) < 0.03


def test_splitting_one_quad_of_the_volcano_makes_no_visible_jump(files):
    assert jump_from_one_split_quad(files.volcano()[::4, ::4], 10, 7) < 0.03


@pytest.mark.parametrize("twist", [1, 2, 3])
def test_a_torus_whose_rows_spiral(twist, without_the_grid_path):
    u, v = np.meshgrid(np.arange(30) / 30, np.arange(12) / 12, indexing="ij")
    tube = 2 * np.pi * (v + u * twist / 12)
    radius = 1 + 0.4 * np.cos(tube)
    cage = np.dstack(
        [radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), 0.4 * np.sin(tube)]
    )
    faces = np.array(shapes.grid_mesh(cage, (True, True))[1])
    faces[-12:, 1:3] = (faces[-12:, 1:3] + twist) % 12
    tensor = refine_mesh(cage.reshape(-1, 3), faces).vertices
    without_the_grid_path()
    assert 0 < abs(refine_mesh(cage.reshape(-1, 3), faces).vertices - tensor).max() < 1e-3
