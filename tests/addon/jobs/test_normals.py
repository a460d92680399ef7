"""Custom normals keep their edit, and only that."""

import bpy
import numpy as np
import pytest
from helpers import add_live, close, get_attribute, set_attribute
from mathutils import Matrix
from surfaces import (
    add_twist,
    corner_normals,
    corner_points,
    degrees_between,
    duplicate,
    face_normals,
    round_trip,
)

from tools import scene

has_free_normals = pytest.mark.skipif(bpy.app.version < (4, 5), reason="new in Blender 4.5")


def smooth(kind, **options):
    obj = scene.add_primitive(kind, **options)
    obj.data.shade_smooth()
    return obj


def refined_with(nucc, obj, normals):
    """The normals of the object refined with these, and without."""
    plain = nucc.refine_object(duplicate(obj))
    obj.data.normals_split_custom_set(normals.tolist())
    return corner_normals(nucc.refine_object(obj).data), corner_normals(plain.data)


@pytest.mark.parametrize("kind", ["monkey", "cylinder", "cone"])
def test_normals_that_restate_the_shading_leave_the_surface_s_own(nucc, kind):
    obj = smooth(kind)
    obj.data.set_sharp_from_angle(angle=1)
    obj.data.polygons[0].use_smooth = False
    assert degrees_between(*refined_with(nucc, obj, corner_normals(obj.data))).max() < 0.1


def test_a_tilt_stays_a_tilt(nucc):
    obj = smooth("cylinder", vertices=8, end_fill_type="NOTHING")
    turn = np.array(Matrix.Rotation(np.radians(20), 3, "Z"))
    tilted, own = refined_with(nucc, obj, corner_normals(obj.data) @ turn.T)
    assert degrees_between(tilted, own @ turn.T).max() < 0.5


def test_an_edit_stays_where_it_is(nucc):
    obj = smooth("uv_sphere", segments=12, ring_count=8)
    normals, at_top = corner_normals(obj.data), corner_points(obj.data)[:, 2] > 0.99
    normals[at_top] = (0.6, 0, 0.8)
    edited, own = refined_with(nucc, obj, normals)
    heights = corner_points(obj.data)[:, 2]
    assert degrees_between(edited[heights == heights.max()], np.array([0.6, 0, 0.8])).max() < 0.5
    assert degrees_between(edited, own)[heights < 0.65].max() < 0.1


def test_weighted_normals_keep_a_bevelled_box_s_sides_flat(nucc):
    obj = smooth("cube")
    obj.modifiers.new("Bevel", "BEVEL").harden_normals = True
    bpy.ops.object.modifier_apply(modifier="Bevel")
    nucc.refine_object(obj)
    on_top = abs(corner_points(obj.data) - (0, 0, 1)).max(axis=1) < 0.7
    assert degrees_between(corner_normals(obj.data)[on_top], np.array([0, 0, 1])).max() < 0.5


@pytest.mark.parametrize("suffix", ["obj", "fbx", "glb"])
@pytest.mark.parametrize("kind", ["cube", "monkey"])
def test_each_face_of_a_flat_shaded_import_has_its_own_normal(nucc, tmp_path, kind, suffix):
    scene.add_primitive(kind)
    mesh = nucc.refine_object(round_trip(suffix, tmp_path), weld=True).data
    assert degrees_between(corner_normals(mesh), face_normals(mesh)).max() < 0.1
    assert len(np.unique(corner_normals(mesh).round(3), axis=0)) >= 96


def test_a_finely_divided_cylinder_is_not_taken_for_flat_shaded(nucc):
    obj = smooth("cylinder", vertices=256)
    obj.data.set_sharp_from_angle(angle=1)
    assert degrees_between(*refined_with(nucc, obj, corner_normals(obj.data))).max() < 0.05


@has_free_normals
@pytest.mark.parametrize("domain", ["POINT", "FACE", "CORNER"])
@pytest.mark.parametrize("is_edited", [False, True])
def test_free_normals(nucc, domain, is_edited):
    obj = scene.add_primitive("ico_sphere") if domain == "FACE" else smooth("ico_sphere")
    plain = nucc.refine_object(duplicate(obj))
    name = {"POINT": "vertex", "FACE": "polygon", "CORNER": "corner"}[domain]
    normals = scene.read(getattr(obj.data, f"{name}_normals"), "vector", 3)
    given = np.broadcast_to((0.6, 0, 0.8), normals.shape) if is_edited else normals
    set_attribute(obj.data, "custom_normal", "FLOAT_VECTOR", domain, given, "vector")
    stored = nucc.refine_object(obj).data.attributes["custom_normal"]
    assert (stored.data_type, stored.domain) == ("FLOAT_VECTOR", domain)
    expected = given[0] if is_edited else corner_normals(plain.data)
    assert degrees_between(corner_normals(obj.data), expected).max() < 1


@has_free_normals
@pytest.mark.parametrize("faces", [[], [(0, 1, 2)]])
def test_free_normals_of_points_without_a_face(nucc, faces):
    obj = scene.add_mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 2, 1)], faces, [(2, 3)])
    set_attribute(obj.data, "custom_normal", "FLOAT_VECTOR", "POINT", [(0.6, 0, 0.8)] * 4, "vector")
    normals = get_attribute(nucc.refine_object(obj).data, "custom_normal", "vector")
    assert abs(normals - (0.6, 0, 0.8)).max() < 1e-5


@pytest.mark.parametrize("suffix", ["obj", "glb"])
def test_a_posed_import_is_shaded_as_one_never_exported(tmp_path, suffix):
    cages = [smooth("ico_sphere")]
    cages.append(round_trip(suffix, tmp_path))
    poses, results = [add_twist(c) for c in cages], [add_live(c, weld=True) for c in cages]
    for angle in (1.5, -1):
        for pose in poses:
            pose(angle)
        never_exported, imported = (result.data for result in results)
        assert close(corner_points(imported), corner_points(never_exported), 1e-4)
        assert degrees_between(corner_normals(imported), corner_normals(never_exported)).max() < 1


def test_posing_an_import_without_edits_only_moves_its_result(module, monkeypatch, tmp_path):
    smooth("ico_sphere")
    cage = round_trip("obj", tmp_path)
    pose, result = add_twist(cage), add_live(cage)
    pose(0)
    before, writes = corner_points(result.data), []
    monkeypatch.setattr(module("kinds.mesh"), "write", lambda *arguments: writes.append(arguments))
    pose(1)
    assert not writes
    assert not close(corner_points(result.data), before)


def test_an_edit_follows_the_pose(nucc):
    cage = smooth("ico_sphere")
    cage.data.normals_split_custom_set_from_vertices([(0, 0.6, 0.8)] * len(cage.data.vertices))
    pose, result = add_twist(cage), add_live(cage)
    for angle in (0, 1):
        pose(angle)
        posed = bpy.data.meshes.new_from_object(
            cage.evaluated_get(bpy.context.view_layer.depsgraph)
        )
        expected = nucc.refine_object(scene.add_object(posed, "Posed")).data
        assert degrees_between(corner_normals(result.data), corner_normals(expected)).max() < 1
