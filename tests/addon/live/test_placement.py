"""A live result stays on its cage, whatever moves, re-parents or re-centres either."""

import bpy
import numpy as np
import pytest
from helpers import LINE, add_live, close, follows, keyframe, shown

from tools import scene

ops = bpy.ops.object


def in_world(obj):
    local, matrix = shown(obj), np.array(obj.matrix_world)
    return local @ matrix[:3, :3].T + matrix[:3, 3]


def placed(obj):
    obj.location, obj.rotation_euler, obj.scale = (4, 5, 6), (0.3, 0.5, 0.7), (2, 2, 2)
    return obj


@pytest.fixture
def pair():
    cage = placed(scene.add_primitive("cube"))
    return cage, add_live(cage)


RECENTRINGS = {
    "all": ops.transform_apply,
    "scale": lambda: ops.transform_apply(location=False, rotation=False),
    "deltas": lambda: ops.transforms_to_deltas(mode="ALL"),
    "origin": lambda: ops.origin_set(type="ORIGIN_CURSOR"),
}


@pytest.mark.parametrize("selected", [(0,), (1,), (0, 1)], ids=["cage", "result", "both"])
@pytest.mark.parametrize("command", RECENTRINGS)
@pytest.mark.parametrize("kind", ["mesh", "curve"])
def test_nothing_jumps_when_a_transform_is_applied(kind, command, selected):
    cage = placed(scene.add_primitive("cube") if kind == "mesh" else scene.add_curve(LINE))
    result, hat = add_live(cage), scene.add_primitive("cone", location=(0, 0, 2))
    hat.parent = result
    before = in_world(result), in_world(hat)
    scene.select_only(*((cage, result)[each] for each in selected))
    RECENTRINGS[command]()
    assert close(in_world(result), before[0], 1e-4)
    assert close(in_world(hat), before[1], 1e-4)
    assert follows(result)
    assert not result.nucc.message


@pytest.mark.parametrize("keep_transform", [False, True])
def test_parenting_both_to_an_empty_and_clearing_that(pair, keep_transform):
    cage, result = pair
    empty = scene.add_object(None, "Empty")
    empty.location.x = 3
    scene.select_only(empty, cage, result)
    ops.parent_set(keep_transform=keep_transform)
    cage.location.z += 2
    empty.rotation_euler.z = 1
    assert follows(result)
    ops.parent_clear(type="CLEAR_KEEP_TRANSFORM" if keep_transform else "CLEAR")
    cage.location.z += 2
    assert follows(result)


def test_a_paused_result_stays_where_it_is(pair):
    result = pair[1]
    before, result.nucc.paused = in_world(result), True
    ops.transform_apply()
    assert close(in_world(result), before, 1e-4)
    result.nucc.paused = False
    assert close(in_world(result), before, 1e-4)
    assert follows(result)


def test_the_result_cannot_be_pulled_off_until_it_is_unlocked(pair):
    result = pair[1]
    scene.select_only(result)
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert result.location[:] == (0, 0, 0)
    result.nucc.lock_to_cage = False
    bpy.ops.transform.translate(value=(1, 0, 0))
    assert not follows(result)
    assert "not where its cage is" in result.nucc.message
    result.nucc.lock_to_cage = True
    assert follows(result)
    ops.nucc_live_apply()
    assert not any(result.lock_location)


def test_keyframes_on_the_result_s_transform_are_kept_and_named(pair):
    result = pair[1]
    keyframe(result, "location", {1: (0, 0, 0), 2: (1, 0, 0)})
    bpy.context.scene.frame_set(2)
    assert result.location.x == 1
    assert "not where its cage is" in result.nucc.message


def test_select_cage(pair):
    cage, result = pair
    cage.hide_set(True)
    scene.select_only(result)
    ops.mode_set(mode="EDIT")
    ops.nucc_select_cage()
    assert (bpy.context.selected_objects, bpy.context.object) == ([cage], cage)
    assert (cage.visible_get(), result.mode) == (True, "OBJECT")


def test_a_rigid_body_falls_as_before():
    def fall():
        for frame in range(1, 13):
            bpy.context.scene.frame_set(frame)
        place = cage.matrix_world.translation.copy()
        bpy.context.scene.frame_set(1)
        return place

    cage = scene.add_primitive("cube")
    bpy.ops.rigidbody.object_add()
    alone, result = fall(), add_live(cage)
    assert alone.z < -0.5
    assert close(fall(), alone)
    assert (result.rigid_body, result.nucc.message) == (None, "")
    scene.select_only(result)
    bpy.ops.rigidbody.object_add()
    assert "rigid body" in result.nucc.message


def test_a_cage_that_instances_its_children_does_not_instance_the_result(pair):
    cage, result = pair
    cage.instance_type, cage.location.x = "VERTS", 9
    assert follows(result)
    assert not any(i.is_instance for i in bpy.context.evaluated_depsgraph_get().object_instances)
    before = in_world(result)
    ops.nucc_live_apply()
    assert close(in_world(result), before)
    assert not result.constraints


def test_binding_both_to_a_rig_is_named(pair):
    ops.armature_add()
    scene.select_only(bpy.context.object, *pair)
    ops.parent_set(type="ARMATURE_NAME")
    assert follows(pair[1])
    assert "twice" in pair[1].nucc.message
