"""Hard Surface on planes whose borders are open."""

import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_mesh
from tools import measures


def circle(sides, radius=1.0, start=0.0):
    angles = (np.arange(sides) + start) * 2 * np.pi / sides
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def filled(outline):
    return np.pad(outline, ((0, 0), (0, 1))), [range(len(outline))]


@pytest.mark.parametrize("size", [1e-6, 1, 1e6])
@pytest.mark.parametrize("sides", [10, 12, 31])
def test_the_brim_of_a_hat_becomes_as_round_as_its_crown(sides, size):
    vertices, faces = shapes.lathe([(3, 0), (1, 0), (1, 1)], sides)
    del faces[-2]
    turn = np.linalg.qr(np.random.default_rng(sides).normal(size=(3, 3)))[0]
    points, _ = refine_mesh(vertices @ turn * size, faces, method="hard", levels=3)
    x, y, z = (points @ turn.T / size).round(9).T
    radii, counts = np.unique(np.hypot(x, y).round(5), return_counts=True)
    assert (radii.tolist(), counts.tolist()) == ([1, 3], [16 * sides, 8 * sides])
    assert set(z) == {0, 1}


@pytest.mark.parametrize(
    "outline",
    [circle(16)[:9], circle(20) * (1, 0.6), *(shapes.board_section(3, 2, 0.5, n) for n in (2, 4))],
    ids=["D", "ellipse", "bevel of 2", "bevel of 4"],
)
def test_a_flat_outline_is_rounded_as_the_rim_of_its_solid_is(outline):
    flat, faces = refine_mesh(*filled(outline), method="hard")
    solid, _ = refine_mesh(*shapes.prism(outline), method="hard")
    rim = solid[abs(solid[:, 2]) < 1e-9]
    assert len(faces) == 1
    assert len(flat) == len(rim) >= 3 * len(outline)
    assert np.linalg.norm(flat[:, None] - rim, axis=2).min(axis=1).max() < 1e-3


def test_an_octagon_stays_one_unless_the_corner_angle_says_otherwise():
    with pytest.warns(UserWarning, match="nothing to round"):
        refine_mesh(*filled(circle(8)), method="hard")
    points, _ = refine_mesh(*filled(circle(8)), method="hard", corner_angle=np.radians(50))
    np.testing.assert_allclose(np.linalg.norm(points, axis=1), np.ones(32))


def test_a_border_keeps_to_the_tolerance():
    points, (face,) = refine_mesh(*filled(circle(12)), method="hard", tolerance=1e-3)
    middles = (points[face] + points[np.roll(face, 1)]) / 2
    assert 1e-4 < 1 - np.linalg.norm(middles, axis=1).min() < 1e-3


def test_a_hole_does_not_break_through_a_thin_web():
    #  1 ----------- 0     The hole's facets end at y = 0.966, and its circle would at y = 1.
    #  |  `.  _  .'  |
    #  |     ( )     |
    #  2 ----------- 3
    plate = [(2, 0.98), (-2, 0.98), (-2, -2), (2, -2)]
    vertices, _ = filled(np.vstack([plate, circle(12, start=0.5)]))
    faces = [[0, 1, *range(9, 3, -1)], [1, 2, 3, 0, 4, *range(15, 8, -1)]]
    with pytest.warns(UserWarning, match="keeps some of its facets"):
        points, result = refine_mesh(vertices, faces, method="hard")
    assert points[:, 1].max() == 0.98
    assert not any(measures.crosses_itself(points[list(face), :2]) for face in result)
    assert np.isclose(points[:, 1], -1).any(), "its far side is round"
