"""Keep Caps, and concave faces."""

import math

import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_mesh
from tools.measures import area, distances_to_line, edge_faces, volume

OUTLINES = {
    "L": [(0, 0), (3, 0), (3, 0.6), (0.6, 0.6), (0.6, 3), (0, 3)],
    "U": [(0, 0), (3, 0), (3, 3), (2.4, 3), (2.4, 0.6), (0.6, 0.6), (0.6, 3), (0, 3)],
    "Z": [(0, 0), (2, 0), (2, 2), (3, 2), (3, 3), (1, 3), (1, 1), (0, 1)],
    "dart": [(0, 0), (3, -1), (0.5, 0), (3, 1)],
    "spiral": [
        *[(0, 0), (5, 0), (5, 5), (1, 5), (1, 2), (3, 2)],
        *[(3, 3), (2, 3), (2, 4), (4, 4), (4, 1), (0, 1)],
    ],
}


def top_areas(vertices, faces, height=1):
    on_top = (abs(vertices[faces][..., 2] - height) < 1e-9).all(axis=1)
    return np.array([area(quad) for quad in vertices[faces[on_top]]])


def is_capped(vertices, faces, **settings):
    on, off = (
        refine_mesh(vertices, faces, keep_caps=f, **settings).vertices for f in (True, False)
    )
    return not np.array_equal(on, off)


@pytest.mark.parametrize("method", ["shape", "fair"])
@pytest.mark.parametrize("fans", [False, True])
@pytest.mark.parametrize("sides", [12, 32])
def test_a_cylinder_is_round_with_flat_caps(sides, fans, method):
    x, y, z = refine_mesh(*shapes.cylinder(sides, fans), 3, method=method).vertices.T
    on_cap, on_wall = abs(abs(z) - 1) < 1e-12, abs(np.hypot(x, y) - 1) < 1 / sides**2
    assert (on_cap | on_wall).all()
    assert abs(z).max() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("sides", [12, 32])
def test_a_cone_stays_a_cone(sides):
    x, y, z = refine_mesh(*shapes.lathe([(1, 0), (0, 2)], sides), 3).vertices.T
    assert z.max() == 2
    assert abs(np.hypot(x, y) - (1 - z / 2))[z > 1e-9].max() < 0.02


def test_what_counts_as_a_cap():
    vertices, (*walls, bottom, top) = shapes.cylinder(16)
    triangles = [[top[0], top[i], top[i + 1]] for i in range(1, 15)]
    assert is_capped(vertices, [*walls, *triangles])
    assert is_capped(*shapes.lathe([(1, 0), (0, 2)], 16))
    assert not is_capped(*shapes.cylinder(11))
    assert not is_capped(vertices, [*walls, bottom, top], method="axes")
    assert not is_capped(*shapes.lathe([(0.5, 0), (1, 0.2), (0.5, 0.4)], 16))
    assert not is_capped(*shapes.lathe([(0, -1.3), (1, -1), (1, 1), (0, 1.3)], 16))
    assert not is_capped(vertices + (0, 0, 0.2) * vertices[:, :1] ** 2, [*walls, bottom, top])
    cube, quads = shapes.cube(3)
    assert not is_capped(cube, np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


@pytest.mark.parametrize("levels", [1, 2, 4])
@pytest.mark.parametrize("name", OUTLINES)
def test_a_concave_prism_stays_the_same_solid(name, levels):
    outline = np.array(OUTLINES[name], dtype=float)
    refined = refine_mesh(*shapes.prism(outline), levels, corner_angle=math.radians(20))
    areas = top_areas(*refined)
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(area(outline))
    assert volume(*refined) == pytest.approx(area(outline))
    assert {len(faces) for faces in edge_faces(refined.faces.tolist()).values()} == {2}
    # Points inside an outline are wound round once.
    spokes = (outline @ [1, 1j]) - (refined.vertices[:, :2] @ [1, 1j])[:, None] + 1e-13
    inside = np.angle(np.roll(spokes, -1, axis=1) / spokes).sum(axis=1) > 6
    assert distances_to_line(refined.vertices[~inside, :2], outline, True).max() < 1e-9


def test_a_face_with_a_kernel_is_not_cut():
    refined = refine_mesh(*shapes.prism(np.array(OUTLINES["L"])), corner_angle=math.radians(60))
    assert len(refined.faces) == 4 * 36


@pytest.mark.parametrize("levels", [2, 3])
def test_a_crescent_s_cap_has_no_flipped_face(levels):
    arc = np.exp(1j * np.linspace(-2.4, 2.4, 14))
    outline = np.concatenate([arc, 0.7 * arc[::-1]])
    refined = refine_mesh(*shapes.prism(np.stack([outline.real, outline.imag], axis=1)), levels)
    assert top_areas(*refined).min() > 0


@pytest.mark.parametrize("name", ["L", "Z", "dart"])
def test_a_lone_concave_face(name):
    outline = np.pad(OUTLINES[name], ((0, 0), (0, 1))).astype(float)
    assert top_areas(*refine_mesh(outline, [range(len(outline))], 3), height=0).min() > 0


def test_a_concave_cap_of_triangles():
    vertices, (*walls, bottom, top) = shapes.prism(np.array(OUTLINES["L"]))
    triangles = [[top[3], top[i - 1], top[i]] for i in (5, 0, 1, 2)]
    refined = refine_mesh(vertices, [*walls, bottom, *triangles], 3, corner_angle=1)
    assert top_areas(*refined).min() > 0


@pytest.mark.parametrize("hook", [0, 2.5])
def test_a_star_of_many_sides_is_cut_only_if_its_teeth_hide_one_another(hook):
    is_tip = np.arange(2000) % 2
    outline = (1 + 0.3 * is_tip) * np.exp(2j * np.pi * (np.arange(2000) + hook * is_tip) / 2000)
    star = np.stack([outline.real, outline.imag, 0 * is_tip], axis=1)
    vertices, quads = refine_mesh(star, [range(2000)], 2)
    a, b, c, d = vertices[quads.T]
    assert np.cross(c - a, d - b)[:, 2].min() > 0
    assert (len(quads) > 4 * 2000) == (hook > 0)


@pytest.mark.parametrize("teeth", [30, 100, 400])
@pytest.mark.parametrize(("back", "height"), [(5, 10), (1, 50)])
def test_a_comb_with_a_straight_back_keeps_its_outline(teeth, back, height):
    outline = shapes.comb(teeth, back, height)
    areas = top_areas(*refine_mesh(*shapes.prism(outline), 1, corner_angle=0.3))
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(area(outline))


@pytest.mark.parametrize(("teeth", "back", "height"), [(25, 3, 8), (60, 8, 4), (15, 2, 30)])
def test_a_rounded_comb_s_cap_grows_no_spike(teeth, back, height):
    """The piece along its back has no kernel, and the point that comes nearest is far outside."""
    outline = shapes.comb(teeth, back, height)
    points = refine_mesh(*shapes.prism(outline), 2).vertices[:, :2]
    assert (points >= outline.min(axis=0) - 0.5).all()
    assert (points <= outline.max(axis=0) + 0.5).all()
