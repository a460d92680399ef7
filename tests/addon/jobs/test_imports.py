"""Models that have been through a file, and others that are split along edges."""

import bmesh
import bpy
import numpy as np
import pytest
from helpers import add_live, assert_valid, close, points, refine
from surfaces import (
    FORMATS,
    corner_normals,
    corner_points,
    degrees_between,
    duplicate,
    edit,
    face_normals,
    matching_corners,
    round_trip,
    triangulated,
    uvs,
)

from tools import scene


def split_sphere():
    """In three parts, and whole."""

    def part(face):
        x, _, z = face.calc_center_median()
        return 0 if z > 0.5 else 1 + (x > 0)

    def split(mesh):
        seams = [edge for edge in mesh.edges if len(set(map(part, edge.link_faces))) == 2]
        bmesh.ops.split_edges(mesh, edges=seams)

    whole = scene.add_primitive("uv_sphere", segments=8, ring_count=6)
    return edit(duplicate(whole), split), whole


def assert_alike(mesh, expected):
    match = matching_corners(mesh, expected)
    assert close(corner_points(mesh), corner_points(expected)[match], 1e-4)
    assert close(uvs(mesh), uvs(expected)[match], 1e-4)
    assert degrees_between(corner_normals(mesh), corner_normals(expected)[match]).max() < 1


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("model", ["Suzanne", "Spot", "cylinder"])
def test_an_import_matches_the_model_never_exported(nucc, request, tmp_path, model, suffix):
    if model == "Spot":
        obj = scene.import_obj(request.getfixturevalue("real").path("spot_control_mesh.obj"))
        bpy.ops.object.transform_apply()
    else:
        obj = scene.add_primitive("monkey" if model == "Suzanne" else model)
    obj.data.shade_smooth()
    if model == "cylinder":
        obj.data.set_sharp_from_angle(angle=1)
    if suffix == "glb":  # The format has nothing but triangles.
        triangulated(obj)
    imported = round_trip(suffix, tmp_path)
    assert imported.data.has_custom_normals
    assert_alike(nucc.refine_object(imported, weld=True).data, nucc.refine_object(obj).data)
    assert_valid(imported.data)


@pytest.mark.parametrize("weld", [False, True])
def test_the_normals_of_quads_that_gltf_has_cut_in_two_are_no_edit(tmp_path, weld):
    scene.add_primitive("monkey").data.shade_smooth()
    imported = round_trip("glb", tmp_path)
    refine(weld=weld)
    vertices, corners = np.unique(corner_points(imported.data), axis=0, return_inverse=True)
    joined = scene.add_mesh(vertices, corners.reshape(-1, 4).tolist())
    joined.data.shade_smooth()
    errors = degrees_between(corner_normals(imported.data), corner_normals(joined.data))
    assert np.percentile(errors, 99) < 0.5


def test_the_report_names_weld(tmp_path, warnings_shown):
    scene.add_primitive("cube")
    imported = round_trip("glb", tmp_path)
    for weld in (False, True):
        scene.select_only(obj := duplicate(imported))
        refine(weld=weld)
        assert ["Weld" in warning for warning in warnings_shown()] == [True] * (not weld)
        assert close(abs(points(obj)).max(axis=1), np.ones(len(points(obj)))) != weld
        assert degrees_between(corner_normals(obj.data), face_normals(obj.data)).max() < 0.1


@pytest.mark.parametrize("method", ["SHAPE", "FAIR"])
def test_a_sphere_in_three_parts(method):
    apart, whole = split_sphere()
    welded = duplicate(apart)
    for obj in (apart, whole, welded):
        scene.select_only(obj)
        refine(method=method, weld=obj == welded)
    assert_alike(welded.data, whole.data)
    assert len(points(welded)) == len(points(apart)) > len(points(whole))
    assert len(np.unique(points(apart), axis=0)) == len(points(whole))


def test_weld_with_shape_keys(nucc):
    objects = split_sphere()
    for obj in objects:
        obj.shape_key_add()
        bulged = points(obj) * np.where(points(obj)[:, :1] > 0.8, 1.3, 1)
        obj.shape_key_add().data.foreach_set("co", bulged.ravel().tolist())
        obj.data.shape_keys.key_blocks[1].value = 1
        nucc.refine_object(obj, weld=True)
    assert_alike(*(scene.evaluated(obj) for obj in objects))


def test_what_a_shape_key_opens_is_not_welded(nucc):
    obj, _ = split_sphere()
    lid = sorted({v for face in obj.data.polygons if face.center.z > 0.5 for v in face.vertices})
    obj.shape_key_add()
    key = obj.shape_key_add()
    for index in lid:
        key.data[index].co.z += 1
    blocks = nucc.refine_object(obj, weld=True).data.shape_keys.key_blocks
    closed, opened = (scene.read(block.data, "co", 3) for block in blocks)
    lifts = (opened - closed).round(4)
    assert np.unique(lifts, axis=0).tolist() == [[0, 0, 0], [0, 0, 1]]
    assert len(np.unique(closed, axis=0)) == 48 * 16 - 16 * 4 + 2


@pytest.mark.parametrize("weld", [False, True])
def test_one_part_selected_in_edit_mode(nucc, weld):
    obj, whole = split_sphere()
    cage = obj.data.copy()
    scene.select_only(obj)
    edit(obj, lambda mesh: [face.select_set(False) for face in mesh.faces])
    edit(obj, lambda mesh: max(mesh.verts, key=lambda vertex: vertex.co.z).select_set(True))
    bpy.ops.object.mode_set(mode="EDIT")
    refine(weld=weld)
    bpy.ops.object.mode_set(mode="OBJECT")
    if weld:
        assert_alike(obj.data, nucc.refine_object(whole).data)
    else:
        on_rim = points(obj)[abs(points(obj)[:, 2] - 0.5) < 1e-5]
        assert len(on_rim) == 32 + 10
        assert scene.distances_to_surface(on_rim, cage).max() < 1e-5


def test_a_live_result_notices_boundaries_that_part_and_meet(nucc):
    cage, whole = split_sphere()
    closed = points(cage)
    apart = closed + 0.05 * np.random.default_rng(0).normal(size=closed.shape)
    result = add_live(cage, weld=True)
    for pose in (apart, closed):
        cage.data.vertices.foreach_set("co", pose.ravel().tolist())
        cage.data.update()
        bpy.context.view_layer.update()
        assert close(points(result), points(nucc.refine_object(duplicate(cage), weld=True)))
    assert_alike(result.data, nucc.refine_object(whole).data)
