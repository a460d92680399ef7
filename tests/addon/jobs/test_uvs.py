"""Textures do not slide."""

import bmesh
import bpy
import numpy as np
import pytest
from helpers import add_live, close, refine, set_attribute
from surfaces import add_twist, corner_points, duplicate, edit, matching_corners, uvs

from examples import shapes
from tools import scene

PIXELS = 1024


def from_above(mesh):
    return (corner_points(mesh)[:, :2] + 1) / 2


def project(obj, name="Above"):
    obj.data.uv_layers.new(name=name).uv.foreach_set(
        "vector", from_above(obj.data).astype("f").ravel()
    )
    return obj


def supported_cube(distance=0.05):
    vertices, faces = shapes.cube(3)
    vertices = np.where(abs(vertices) < 0.5, np.sign(vertices) * (1 - distance), vertices)
    return project(scene.add_mesh(vertices, faces))


def uneven_sheet():
    steps = np.array([-1, -0.9, -0.8, -0.7, -0.65, -0.3, 0.3, 0.4, 0.7, 0.8, 0.9, 1])
    x, y = np.meshgrid(steps, steps, indexing="ij")
    return project(scene.add_mesh(*shapes.grid_mesh(np.dstack([x, y, 0.1 * np.sin(2 * x + y)]))))


def quad_areas(mesh):
    a, b, c, d = uvs(mesh).reshape(-1, 4, 2).transpose(1, 2, 0)
    return (c - a)[0] * (d - b)[1] - (c - a)[1] * (d - b)[0]


def smooth_and_linear(nucc, obj, levels=3, **settings):
    linear = duplicate(obj)
    nucc.refine_object(obj, levels, **settings)
    nucc.refine_object(linear, levels, smooth_uvs=False, **settings)
    return obj.data, linear.data


@pytest.mark.parametrize(("method", "distance"), [("shape", 0.05), ("shape", 0.02), ("axes", 0.05)])
def test_the_top_of_a_cube_with_support_loops(nucc, method, distance):
    smooth, linear = smooth_and_linear(nucc, supported_cube(distance), method=method)
    top = corner_points(smooth)[:, 2] > 0.99
    assert PIXELS * abs(uvs(smooth) - from_above(smooth))[top].max() < 4
    assert PIXELS * abs(uvs(linear) - from_above(linear))[top].max() > 50


@pytest.mark.parametrize("method", ["shape", "through"])
def test_every_map_of_an_uneven_sheet(nucc, method):
    smooth, linear = smooth_and_linear(nucc, project(uneven_sheet(), "Second"), method=method)
    inside = abs(corner_points(smooth)[:, :2]).max(axis=1) < 0.8
    smooth_slide, linear_slide = (
        abs(uvs(mesh, 1) - from_above(mesh))[inside].max() for mesh in (smooth, linear)
    )
    assert smooth_slide < linear_slide / 3
    assert np.array_equal(uvs(smooth, 0), uvs(smooth, 1))


@pytest.mark.parametrize("method", ["shape", "axes", "fair"])
def test_outlines_stay_and_nothing_flips_in_a_crumpled_map(nucc, method):
    obj = scene.add_primitive("monkey")
    places, place = np.unique(uvs(obj.data), axis=0, return_inverse=True)
    places += np.random.default_rng(0).normal(size=places.shape) * 0.002
    obj.data.uv_layers[0].uv.foreach_set("vector", places[place.ravel()].astype("f").ravel())
    smooth, linear = smooth_and_linear(nucc, obj, 2, method=method)
    in_upright_patch = quad_areas(linear).reshape(-1, 4).min(axis=1) > 0
    assert quad_areas(smooth).reshape(-1, 4)[in_upright_patch].min() > 0

    vertex = scene.read(linear.loops, "vertex_index", 1, np.int32)
    one = np.empty((len(linear.vertices), 2))
    one[vertex] = uvs(linear)
    on_seam = np.isin(vertex, vertex[(one[vertex] != uvs(linear)).any(axis=1)])
    assert on_seam.sum() > 500
    assert close(uvs(smooth)[on_seam], uvs(linear)[on_seam], 1e-7)
    assert abs(uvs(smooth) - uvs(linear)).max() > 1e-3


@pytest.mark.parametrize("method", ["shape", "fair"])
def test_the_fold_of_a_mirrored_map_stays(nucc, method):
    obj = project(scene.add_mesh(*shapes.grid_mesh(shapes.hills(7))))
    obj.data.uv_layers[0].uv.foreach_set("vector", abs(uvs(obj.data) - 0.5).astype("f").ravel())
    smooth, linear = smooth_and_linear(nucc, obj, method=method)
    assert close(uvs(smooth), uvs(linear))


def test_a_map_with_a_deep_notch_does_not_flip(nucc):
    obj = project(scene.add_mesh(*shapes.grid_mesh(shapes.hills(3))))
    flat = uvs(obj.data)
    flat[(flat == (0.5, 0)).all(axis=1)] = (0.5, 0.88)
    flat[(flat == (0.5, 0.5)).all(axis=1)] = (0.5, 0.9)
    flat[(flat == (0, 0.5)).all(axis=1)] = (0, 0.2)
    flat[(flat == (1, 0.5)).all(axis=1)] = (1, 0.2)
    obj.data.uv_layers[0].uv.foreach_set("vector", flat.astype("f").ravel())
    peer = duplicate(obj)
    scene.add_subdivision(peer, 3)
    assert quad_areas(scene.evaluated(peer)).min() < 0
    smooth, linear = smooth_and_linear(nucc, obj, method="fair")
    assert quad_areas(linear).min() > 0
    assert quad_areas(smooth).min() > 0


@pytest.mark.parametrize("kind", ["monkey", "uv_sphere", "cylinder", "supported cube"])
@pytest.mark.parametrize("is_creased", [False, True])
def test_fair_has_the_uvs_of_subdivision_surface(nucc, kind, is_creased):
    obj = supported_cube() if " " in kind else scene.add_primitive(kind)
    creases = is_creased & (np.arange(len(obj.data.edges)) % 19 == 7)
    set_attribute(obj.data, "crease_edge", "FLOAT", "EDGE", creases)
    plain, peer = duplicate(obj), duplicate(obj)
    scene.add_subdivision(peer, 2).quality = 6
    nucc.refine_object(plain, method="fair", epsilon=1e9, keep_caps=False)
    nucc.refine_object(obj, method="fair", keep_caps=False)
    expected = uvs(scene.evaluated(peer))[matching_corners(plain.data, scene.evaluated(peer))]
    # Blender only approximates the limit at the end of a crease.
    assert close(uvs(obj.data), expected, 1e-3 if is_creased else 1e-5)


def test_a_live_result_s_uvs_follow_the_settings_and_not_the_pose(nucc):
    cage = uneven_sheet()
    pose = add_twist(cage)
    pose(1)
    result = add_live(cage)
    bpy.context.view_layer.update()
    posed = uvs(result.data)
    pose(-0.5)
    assert np.array_equal(uvs(result.data), posed)
    for name, value in (("epsilon", 2), ("smooth_uvs", False), ("smooth_uvs", True)):
        before = uvs(result.data)
        setattr(result.nucc, name, value)
        bpy.context.view_layer.update()
        expected = nucc.refine_object(duplicate(cage), epsilon=2, smooth_uvs=result.nucc.smooth_uvs)
        assert close(uvs(result.data), uvs(expected.data))
        assert not close(uvs(result.data), before)


def test_in_edit_mode_the_other_islands_keep_their_uvs(nucc):
    obj = edit(uneven_sheet(), lambda mesh: bmesh.ops.create_cube(mesh, size=0.1, calc_uvs=True))
    before, alone = uvs(obj.data), nucc.refine_object(uneven_sheet())
    scene.select_only(obj)
    edit(obj, lambda mesh: [face.select_set(face.index == 0) for face in mesh.faces[:][::-1]])
    bpy.ops.object.mode_set(mode="EDIT")
    refine()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert close(uvs(obj.data), np.vstack([before[-24:], uvs(alone.data)]))


def test_a_uv_that_is_not_a_number_spoils_only_its_own_face(nucc):
    obj = uneven_sheet()
    obj.data.uv_layers[0].uv[0].vector = (np.nan, 0)
    assert np.isfinite(uvs(nucc.refine_object(obj).data)[64:]).all()
