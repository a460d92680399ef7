"""The shapes that come out of the operator."""

import bmesh
import bpy
import messy
import numpy as np
import pytest
from helpers import LINE, assert_valid, close, points, refine, set_attribute

from examples import shapes
from tools import measures, scene


def angles_at(nucc, obj, levels):
    cage = scene.points_of(obj.data), scene.faces_of(obj.data)
    return [measures.largest_angle(*nucc.refine_mesh(*cage, n, keep_caps=False)) for n in levels]


@pytest.mark.parametrize("name", messy.ALL)
def test_messy_meshes_come_out_valid_and_laid_out_as_subdivision_surface(name):
    vertices, faces = messy.ALL[name]
    count = len(vertices)
    cage = np.vstack([vertices, LINE + 3]), faces, [(0, count), (count, count + 1)]
    obj, peer = scene.add_mesh(*cage), scene.subdivided(*cage[:2], 2, cage[2])
    obj.data.uv_layers.new()
    scene.select_only(obj)
    refine()
    assert_valid(obj.data)
    assert np.isfinite(points(obj)).all()
    for elements in ("vertices", "edges", "polygons"):
        assert len(getattr(obj.data, elements)) == len(getattr(peer, elements))


@pytest.mark.parametrize(
    ("kind", "at_level_3"),
    [
        ("cube", 20),
        ("uv_sphere", 3),
        ("ico_sphere", 6),
        ("cone", 30),
        ("cylinder", 20),
        ("monkey", 90),
    ],
)
def test_blender_s_own_meshes_come_out_valid_and_smooth(nucc, kind, at_level_3):
    obj = scene.add_primitive(kind)
    assert (np.diff(angles_at(nucc, obj, range(1, 5))) < 0).all()
    refine(levels=3, keep_caps=False)
    assert_valid(obj.data)
    assert measures.largest_angle(points(obj), scene.faces_of(obj.data)) < at_level_3


def test_a_grid_in_any_vertex_order(nucc):
    vertices, faces = shapes.grid_mesh(shapes.hills(5))
    order = np.random.default_rng(0).permutation(25)
    obj = scene.add_mesh(vertices[order], np.argsort(order)[faces].tolist())
    refine()
    assert messy.same_points(points(obj), nucc.refine_grid(shapes.hills(5)).reshape(-1, 3), 1e-5)


def test_edge_chains_and_loops(nucc):
    edges = [(1, 0), (1, 2), (3, 2)] + [(4 + i, 4 + (i + 1) % 10)[:: (-1) ** i] for i in range(10)]
    obj = scene.add_mesh(np.vstack([LINE, shapes.star()]), edges=edges)
    refine()
    expected = nucc.refine_curves([LINE, shapes.star()], closed=[False, True])
    assert messy.same_points(points(obj), np.vstack(expected), 1e-5)


def test_an_edge_loop_keeps_its_area():
    obj = scene.add_primitive("circle", vertices=5)
    before = measures.area(points(obj))
    refine(keep_size=True)
    ring = points(obj)[np.argsort(np.arctan2(*points(obj).T[:2]))]
    assert measures.area(ring) == pytest.approx(-abs(before), 1e-5)


def test_three_squares_that_share_boundaries():
    vertices, faces = shapes.grid_mesh(np.dstack([*np.indices((4, 2)), np.zeros((4, 2))]))
    obj = scene.add_mesh(vertices, edges=list(measures.edge_faces(faces)))
    refine()
    assert np.array_equal(points(obj)[2:6], vertices[2:6])
    assert len(np.unique(points(obj), axis=0)) == len(points(obj)) == 8 + 10 * 3


@pytest.mark.parametrize(("weight", "is_sharp"), [(0.5, True), (0.49, False)])
def test_creased_edges_and_vertices(weight, is_sharp):
    edges, vertices = scene.add_primitive("cube"), scene.add_primitive("cube")
    set_attribute(edges.data, "crease_edge", "FLOAT", "EDGE", [weight] * 12)
    set_attribute(vertices.data, "crease_vert", "FLOAT", "POINT", [weight] * 8)
    chain = scene.add_mesh(LINE, edges=[(0, 1), (1, 2), (2, 3)])
    set_attribute(chain.data, "crease_vert", "FLOAT", "POINT", [0, weight, 0, 0])
    scene.select_only(edges, vertices, chain)
    refine()
    assert close(abs(points(edges)).max(axis=1), np.ones(98)) == is_sharp
    assert close(abs(points(vertices)[:8]), np.ones((8, 3))) == is_sharp
    assert close(points(chain)[1], LINE[1]) == is_sharp


@pytest.mark.parametrize("about_an_object", [False, True])
def test_half_a_model_under_a_mirror_has_no_gap_and_no_ridge(about_an_object):
    whole, half, editable = (
        scene.add_primitive("monkey"),
        scene.add_primitive("monkey"),
        bmesh.new(),
    )
    editable.from_mesh(half.data)
    bmesh.ops.delete(editable, geom=[v for v in editable.verts if v.co.x < -1e-4])
    bmesh.ops.translate(editable, verts=editable.verts, vec=(about_an_object, 0, 0))
    editable.to_mesh(half.data)
    mirror = half.modifiers.new("Mirror", "MIRROR")
    if about_an_object:
        mirror.mirror_object = scene.add_object(None, "Middle")
        mirror.mirror_object.location.x = 1
    scene.select_only(whole, half)
    refine(levels=1)
    bpy.context.view_layer.update()
    mirrored = scene.points_of(scene.evaluated(half)) - (about_an_object, 0, 0)
    assert messy.same_points(mirrored, points(whole), 1e-4)


@pytest.mark.parametrize("method", ["FAIR", "SHAPE"])
@pytest.mark.parametrize("is_flipped", [False, True])
def test_the_panel_names_flipped_faces_but_a_script_is_not_warned(
    nucc, warnings_shown, method, is_flipped
):
    vertices, faces = shapes.cube()
    faces = [faces[0][:: -1 if is_flipped else 1], *faces[1:-1]]
    nucc.refine_object(scene.add_mesh(vertices, faces), method=method.lower())
    scene.select_only(scene.add_mesh(vertices, faces))
    refine(method=method)
    assert ["recalculate" in each for each in warnings_shown()] == [True] * is_flipped
