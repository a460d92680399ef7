"""Hard Surface on turned shapes, whose true surfaces are known exactly."""

import warnings
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from messy import ALL

from examples import shapes
from nucc_core import InputError, TooLargeError, refine_curve, refine_grid, refine_mesh
from nucc_core.cage.contacts import first_alike
from tools import measures

ARC = np.linspace(0, np.pi / 2, 201)
# Each profile with its arcs in full, and the step to the points that a part has of it.
PROFILES = {
    "rod": ([(3, 0), (3, 7)], 1),
    "pencil": ([(2, 0), (2, 9), (0, 13)], 1),
    "shallow chamfers": ([(4.8, 0), (5, 0.6), (5, 12), (4.8, 12.6)], 1),
    "narrow chamfers": ([(7.7, 0), (8, 0.3), (8, 10), (7.8, 10.2)], 1),
    "steps": ([(6, 0), (6, 2), (3, 2), (3, 8), (2, 9)], 1),
    "fillet": ([(6, -8)] * 40 + list(np.c_[5 + np.cos(ARC), np.sin(ARC)]), 40),
    "dome": ([(4, -9)] * 50 + list(np.c_[4 * np.cos(ARC).round(12), 4 * np.sin(ARC)]), 50),
}


def hard(vertices, faces, **options):
    vertices, faces = refine_mesh(vertices, faces, method="hard", **options)
    return vertices, [list(face) for face in faces]


def fans(faces):
    return [[face[0], face[i - 1], face[i]] for face in faces for i in range(2, len(face))]


def off_profile(points, profile):
    line = np.array([(0, profile[0][1]), *profile, (0, profile[-1][1])], dtype=float)
    line = line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]
    points = points[:: 1 + len(points) // 500]
    return measures.distances_to_line(np.c_[np.hypot(*points[:, :2].T), points[:, 2]], line)


@st.composite
def turned_parts(draw):
    """A part in any place, size and triangulation; its profile; and the way back to that."""
    profile, step = PROFILES[draw(st.sampled_from(list(PROFILES)))]
    vertices, faces = shapes.lathe(profile[::step], draw(st.integers(10, 30)))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    if draw(st.booleans()):
        faces = fans([np.roll(face, random.integers(4)).tolist() for face in faces])
    turn, size = np.linalg.qr(random.normal(size=(3, 3)))[0], 10.0 ** draw(st.integers(-9, 9))
    shift = random.normal(size=3) * draw(st.sampled_from([0, 10, 1e5]))
    placed = (vertices @ turn + shift) * size
    return placed, faces, profile, size, lambda points: (points / size - shift) @ turn.T


@given(turned_parts(), st.integers(1, 3))
def test_old_points_stay_and_new_ones_land_on_the_surface(part, levels):
    vertices, faces, profile, _, back = part
    points, result = hard(vertices, faces, levels=levels)
    assert np.array_equal(points[: len(vertices)], vertices)
    assert len(points) >= (len(vertices) - 1) * 2**levels
    assert measures.is_watertight(result)
    assert off_profile(back(points), profile).max() < 1e-4


@given(turned_parts(), st.floats(0.003, 0.015))
def test_faces_are_within_the_tolerance(part, tolerance):
    vertices, faces, profile, size, back = part
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "there is nothing to round")
        points, result = hard(vertices, faces, tolerance=tolerance * size)
    corners = back(points)[fans(result)]
    assert measures.is_watertight(result)
    for inside in (corners.mean(axis=1), corners[:, :2].mean(axis=1)):
        assert off_profile(inside, profile).max() < tolerance


@settings(max_examples=15)
@given(turned_parts())
def test_cracks_do_not_widen(part):
    vertices, faces, profile, size, back = part
    corners = vertices[np.concatenate(faces)]
    corners += np.random.default_rng(0).uniform(-1e-6, 1e-6, corners.shape) * size
    starts = np.cumsum([0, *map(len, faces)])
    points, result = hard(corners, np.split(np.arange(starts[-1]), starts[1:-1]), levels=1)
    assert len(points) > len(corners)
    assert off_profile(back(points), profile).max() < 1e-4
    closed = first_alike(list(back(points).T), 1e-5)
    assert measures.is_watertight([closed[face].tolist() for face in result])


@pytest.mark.parametrize("name", ["cone", "pencil"])
@pytest.mark.parametrize("sides", [12, 16, 33, 60, 200])
def test_a_tip_from_a_file_with_few_decimals_stays_on_its_cone(name, sides):
    profile = [(5, 0), (0, 9)] if name == "cone" else PROFILES[name][0]
    vertices, faces = shapes.lathe(profile, sides)
    turn = np.linalg.qr(np.random.default_rng(sides).normal(size=(3, 3)))[0]
    rounded, _ = hard((vertices @ turn).round(4), faces)
    assert len(rounded) > 2 * len(vertices)
    assert off_profile(rounded @ turn.T, profile).max() < 5e-4


@pytest.mark.parametrize("sides", [12, 16, 32])
def test_the_tip_of_a_bullet_does_not_become_a_ball(sides):
    profile = [(5, 0), (5, 10), (4.5, 14), (3, 18), (0, 21)]
    points, _ = hard(*shapes.lathe(profile, sides), levels=3)
    assert off_profile(points[points[:, 2] > 18], profile).max() < 0.1


def test_a_tolerance_adds_points_only_where_they_are_needed():
    vertices, faces = shapes.lathe([(10, 0), (10, 2), (0.5, 2), (0.5, 8)], 16)
    points, _ = hard(vertices, faces, tolerance=0.02, levels=0)
    assert Counter(np.hypot(*points[:, :2].T).round(6)) == {10: 2 * 64, 0.5: 2 * 16}


def test_quads_give_quads_and_caps_stay_whole():
    assert Counter(map(len, hard(*shapes.cylinder(12))[1])) == {4: 48, 48: 2}
    torus = shapes.grid_mesh(shapes.torus(24, 12), (True, True))
    points, faces = refine_mesh(*torus, method="hard")
    assert faces.shape == (24 * 12 * 16, 4)
    assert measures.distances_to_torus(points).max() < 1e-6


def test_a_smooth_surface_that_is_no_primitive_is_rounded_too():
    vertices, faces = shapes.quad_sphere(6)
    points, _ = hard(vertices * (1, 1.3, 1.7), fans(faces))
    assert measures.rms(measures.distances_to_sphere(points / (1, 1.3, 1.7))) < 1e-3


def test_corner_angle_and_creases_overrule_it():
    octagon = shapes.cylinder(8)
    assert len(hard(*octagon, corner_angle=np.radians(50))[0]) == 64
    assert len(hard(*octagon, creases=[(i, (i + 2) % 16) for i in range(16)])[0]) == 64
    with pytest.warns(UserWarning, match="nothing to round"):
        hard(*shapes.cylinder(16), corner_angle=np.radians(20))


@pytest.mark.parametrize("width", [1e-5, 1e-4, 3e-4])
def test_a_wide_crack_is_rounded_on_both_sides(width):
    vertices, faces = shapes.cylinder(16)
    rim = vertices[faces.pop()] + np.random.default_rng(0).uniform(-width, width, (16, 3))
    points, _ = hard(np.vstack([vertices, rim]), [*faces, range(32, 48)])
    top = points[points[:, 2] > 0.9]
    assert len(top) == 2 * 64
    assert np.sort(np.linalg.norm(top[:, None] - top, axis=2))[:, 1].max() < 2 * width


@pytest.mark.parametrize("step", [2, 7, 100])
def test_flipped_faces_are_named_as_the_cause_of_facets(step):
    vertices, faces = shapes.cylinder(16)
    faces[::step] = [face[::-1] for face in faces[::step]]
    with pytest.warns(UserWarning, match="point the wrong way"):
        hard(vertices, faces)


def test_a_crack_that_cannot_be_closed_is_not_opened():
    vertices, faces = shapes.cylinder(16)
    rim = vertices[faces.pop()]
    finer = np.stack([rim, (rim + np.roll(rim, -1, axis=0)) / 2], axis=1).reshape(-1, 3)
    with pytest.warns(UserWarning, match="keeps some of its facets"):
        points, _ = hard(np.vstack([vertices, finer]), [*faces, range(32, 64)])
    assert np.isclose(points[:, 2], 1).sum() == 16 + 32


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ALL)
def test_messy_meshes_keep_their_points_and_their_extent(name):
    vertices, faces = ALL[name]
    points, _ = hard(vertices, faces)
    assert np.array_equal(points[: len(vertices)], vertices)
    assert abs(points).max() <= 1.5 * abs(vertices).max()


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.01, 0.3, 3]), st.sampled_from([0, 0.01]))
def test_noise_and_collapsed_edges_leave_it_finite_and_tight(seed, noise, tolerance):
    random = np.random.default_rng(seed)
    vertices, faces = shapes.lathe([(1, 0), (1.2, 0.5), (1, 1), (0, 1.2)], 12)
    vertices = vertices + noise * random.normal(size=vertices.shape)
    vertices[random.integers(37, size=3)] = vertices[random.integers(37)]
    points, result = hard(vertices, faces, tolerance=tolerance)
    assert np.isfinite(points).all()
    assert measures.is_watertight(result)


def test_what_it_cannot_do_is_refused():
    with pytest.raises(InputError, match=r"`tolerance`.*`method='shape'`"):
        refine_mesh(*shapes.cylinder(16), tolerance=0.1)
    with pytest.raises(TooLargeError, match="highest level that fits is 4"):
        hard(*shapes.cylinder(16), levels=100, max_points=1000)
    with pytest.raises(TooLargeError, match="tolerance"):
        hard(*shapes.cylinder(16), tolerance=1e-300)
    for call in (
        lambda: refine_curve(shapes.star(), method="hard"),
        lambda: refine_grid(shapes.hills(), method="hard"),
        lambda: refine_mesh(shapes.cube()[0], [], method="hard"),
    ):
        with pytest.raises(InputError, match="hard"):
            call()
