"""What a true modifier is for: render farms, linked characters, exports and motion blur."""

import os
import subprocess
import sys

import bpy
import numpy as np
import pytest
from helpers import LINE, close
from modifier_farm import FRAMES, picture, record
from modifier_helpers import gap, result, unordered_gap

from tools import scene
from tools.run import ROOT


def character(nucc):
    """A head that a bone drags sideways by its upper half, from frame 1 to 6."""
    bpy.ops.object.armature_add()
    rig, head = bpy.context.object, scene.add_primitive("monkey")
    upper = np.flatnonzero(scene.points_of(head.data)[:, 2] > 0).tolist()
    head.vertex_groups.new(name="Bone").add(upper, 1, "REPLACE")
    head.modifiers.new("Armature", "ARMATURE").object = head.parent = rig
    for frame, x in zip(FRAMES, (0, 2), strict=True):
        rig.pose.bones[0].location.x = x
        rig.pose.bones[0].keyframe_insert("location", frame=frame)
    bpy.context.scene.frame_end = FRAMES[-1]
    if nucc:
        nucc.add_modifier(head)
    return head


def studio():
    stage = bpy.context.scene
    bpy.ops.object.camera_add(location=(1, -9, 0), rotation=(np.pi / 2, 0, 0))
    stage.camera, stage.render.engine = bpy.context.object, "CYCLES"
    stage.render.resolution_x = stage.render.resolution_y = 48
    stage.render.film_transparent = True
    stage.cycles.samples, stage.cycles.use_denoising = 16, False


def on_frames(obj):
    poses = []
    for frame in FRAMES:
        bpy.context.scene.frame_set(frame)
        poses.append(result(obj))
    return poses


def assert_same_without_the_add_on(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "shot.blend"))
    here, tests = record(folder), ROOT / "tests" / "addon"
    fresh = {"BLENDER_USER_RESOURCES": str(folder), "PYTHONPATH": f"{ROOT}{os.pathsep}{tests}"}
    command = [sys.executable, tests / "modifier_farm.py", folder / "shot.blend", folder]
    subprocess.run(command, env=os.environ | fresh, check=True, timeout=300)
    with np.load(folder / "farm.npz") as there:
        assert set(there) == set(here)
        assert [name for name in here if not close(here[name], there[name])] == []
    assert not close(*(here[f"picture {frame}"] for frame in FRAMES), 0.5)


def test_a_saved_file_deforms_and_renders_without_the_add_on(nucc, tmp_path):
    character(nucc)
    tube, hair = scene.add_curve(LINE), scene.add_hair([LINE - 2])
    tube.data.bevel_depth = 0.1
    for obj in (tube, hair):
        nucc.add_modifier(obj, spacing="chord")
    studio()
    assert_same_without_the_add_on(tmp_path)


def link_character(path):
    """Save the scene as a library, and link it into an empty file."""
    collection = bpy.data.collections.new("Character")
    for obj in bpy.data.objects:
        collection.objects.link(obj)
    bpy.data.libraries.write(str(path), {collection})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(path), link=True) as (_, linked):
        linked.collections = ["Character"]
    return linked.collections[0]


def override(collection):
    stage, layer = bpy.context.scene, bpy.context.view_layer
    return collection.override_hierarchy_create(stage, layer, do_fully_editable=True).objects


def test_a_linked_and_overridden_character_deforms(nucc, tmp_path):
    rest, posed = on_frames(character(nucc))
    bpy.data.objects["Armature"].animation_data_clear()
    objects = override(link_character(tmp_path / "library.blend"))
    bone = objects["Armature"].pose.bones[0]
    for frame, x in zip(FRAMES, (2, 0), strict=True):
        bone.location.x = x
        bone.keyframe_insert("location", frame=frame)
    assert close(on_frames(objects["Suzanne"]), [posed, rest])
    studio()
    assert_same_without_the_add_on(tmp_path)


def test_an_override_can_get_it_and_a_linked_object_cannot(nucc, tmp_path):
    scene.add_subdivision(character(None), 2)
    linked = link_character(tmp_path / "library.blend")
    with pytest.raises(nucc.InputError, match="linked from a library"):
        nucc.add_modifier(linked.objects["Suzanne"])
    head = override(linked)["Suzanne"]
    plain = on_frames(head)
    nucc.add_modifier(head)
    poses = on_frames(head)
    assert gap(poses[0], plain[0]) > 1e-3
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    assert close(on_frames(bpy.context.scene.objects["Suzanne"]), poses)


@pytest.mark.parametrize("suffix", ["abc", "usdc"])
def test_a_rigged_mesh_exports_as_one_animated_object(nucc, tmp_path, suffix):
    poses, path = on_frames(character(nucc)), str(tmp_path / f"shot.{suffix}")
    if suffix == "abc":
        bpy.ops.wm.alembic_export(filepath=path, apply_subdiv=True, as_background_job=False)
    else:
        options = {"export_subdivision": "TESSELLATE", "export_armatures": False}
        bpy.ops.wm.usd_export(filepath=path, export_animation=True, **options)
    bpy.ops.wm.read_homefile(use_empty=True)
    if suffix == "abc":
        bpy.ops.wm.alembic_import(filepath=path, as_background_job=False)
    else:
        bpy.ops.wm.usd_import(filepath=path)
    (imported,) = (obj for obj in bpy.data.objects if obj.type == "MESH")
    assert max(map(unordered_gap, on_frames(imported), poses)) < 1e-5


def test_cycles_blurs_the_deformation(nucc, tmp_path):
    character(nucc)
    studio()
    bpy.context.scene.frame_set(3)
    bpy.context.scene.render.motion_blur_shutter = 4
    half_covered = []
    for blur in (False, True):
        bpy.context.scene.render.use_motion_blur = blur
        half_covered.append(np.sum(abs(picture(tmp_path / f"{blur}.png") - 0.5) < 0.4))
    assert half_covered[1] > 2 * half_covered[0] > 0


def test_render_levels_are_used_in_renders(nucc, module, tmp_path):
    tube = scene.add_curve(LINE - 1)
    tube.data.bevel_depth = 0.2
    modifier = nucc.add_modifier(tube, 3)
    studio()
    pictures = []
    for levels in ({}, {"Levels": 0}, {"Levels": 3, "Render Levels": 0}):
        module("modifier.stack").set_inputs(modifier, levels)
        pictures.append(picture(tmp_path / f"{len(pictures)}.png"))
    assert close(pictures[0], pictures[1])
    assert not close(pictures[0], pictures[2], 0.3)
