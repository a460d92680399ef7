"""A result of a path lies on its cage, and can be followed, bent along and used as a profile."""

import bpy
import numpy as np
import pytest
from helpers import LINE, add_live, close, follows, keyframe, one_off, points, reopen, shown

from tools import scene

ops = bpy.ops.object
ROUTE = LINE + (5, 1, 2)


def add_path(line=ROUTE):
    """As an artist gets one: from the Add menu, with other points in it."""
    bpy.ops.curve.primitive_bezier_curve_add()
    path = bpy.context.object
    path.data.splines.clear()
    scene.add_spline(path.data, line)
    assert path.data.use_path
    return path


def place_at(obj, frame):
    bpy.context.scene.frame_set(frame)
    return np.array(obj.matrix_world.translation)


def along(line, share):
    lengths = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    return np.array([np.interp(share * lengths[-1], lengths, column) for column in line.T])


def surface(obj):
    return scene.points_of(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh())


def refined_copy(nucc, cage):
    copy = scene.add_object(cage.data.copy(), "Copy")
    return nucc.refine_object(copy)


@pytest.mark.parametrize("is_first", [True, False], ids=["before", "after"])
def test_the_result_lies_on_its_cage(is_first, tmp_path):
    cage = add_path()
    cage.data.use_path, cage.location, cage.rotation_euler.z, cage.scale.x = (
        is_first,
        (1, 2, 3),
        1,
        2,
    )
    result = add_live(cage)
    cage.data.use_path = cage.data.use_path_follow = True
    keyframe(cage.data, "eval_time", {1: 0, 9: 100})
    keyframe(cage, "location", {1: (1, 2, 3), 9: (4, 0, 0)})
    bpy.context.scene.frame_set(5)
    assert follows(result)
    assert not result.nucc.message
    reopen(tmp_path / "path.blend")
    result = bpy.data.objects["BézierCurve Refined"]
    assert follows(result)
    result.nucc.source.data.use_path = False
    assert follows(result)
    assert (result.parent, len(result.constraints)) == (result.nucc.source, 0)


def test_an_unlocked_result_moves_with_its_cage_as_a_child_would():
    cage = add_path()
    result = add_live(cage)
    result.nucc.lock_to_cage = False
    result.location.x, cage.location.z, cage.scale.x = 1, 3, 2
    shown(result)
    assert close(result.matrix_world.translation, (2, 0, 3))


@pytest.mark.parametrize("is_animated", [False, True])
def test_apply_leaves_it_in_place(is_animated):
    cage = add_path()
    cage.location.x, cage.parent = 2, scene.add_object(None, "Holder")
    if is_animated:
        keyframe(cage, "location", {1: (2, 0, 0), 5: (2, 0, 4)})
    result = add_live(cage)
    ops.nucc_live_apply()
    cage.parent.location.y = 1
    assert close(place_at(result, 5), (2, 1, 4 * is_animated))


def follow_by_parent(camera, path):
    scene.select_only(path, camera)
    ops.parent_set(type="FOLLOW")
    camera.matrix_parent_inverse.identity()


def follow_by_constraint(camera, path):
    camera.constraints.new("FOLLOW_PATH").target = path
    scene.select_only(camera)
    bpy.ops.constraint.followpath_path_animate(constraint="Follow Path", owner="OBJECT")


def follow_by_keyframes(camera, path):
    camera.constraints.new("FOLLOW_PATH").target = path
    path.data.use_path, path.data.path_duration = True, 50
    keyframe(path.data, "eval_time", {1: 0, 51: 25, 101: 50})


FOLLOWERS = [follow_by_parent, follow_by_constraint, follow_by_keyframes]


@pytest.mark.parametrize("follow", FOLLOWERS)
@pytest.mark.parametrize("make", [add_path, lambda: scene.add_curve(ROUTE)], ids=["menu", "data"])
def test_a_camera_travels_the_smooth_path(make, follow):
    cage, camera = make(), scene.add_object(bpy.data.cameras.new("Camera"), "Camera")
    result = add_live(cage)
    follow(camera, result)
    for height in (0, 2):
        cage.data.splines[0].points[1].co.z += height
        for share in (0, 0.5, 1):
            frame = int(100 * share) + (follow is not follow_by_parent)
            assert close(place_at(camera, frame), along(shown(result), share), 1e-3)
    assert not close(along(shown(result), 0.5), along(shown(cage), 0.5), 0.01)
    assert follows(result)
    assert not result.nucc.message


def test_the_animation_of_a_cage_s_path_drives_the_result_s_too():
    cage, camera = add_path(), scene.add_object(None, "Camera")
    follow_by_constraint(camera, cage)
    camera.constraints[0].target = result = add_live(cage)
    for frame, share in ((51, 0.5), (26, 0.25)):
        assert close(place_at(camera, frame), along(shown(result), share), 1e-3)


def test_remove_puts_a_follower_on_the_cage():
    cage, camera = add_path(), scene.add_object(None, "Camera")
    follow_by_parent(camera, add_live(cage))
    ops.nucc_live_remove()
    assert close(place_at(camera, 1), ROUTE[0])


def test_the_curve_modifier(nucc):
    cage, rope = add_path(), scene.add_primitive("grid", x_subdivisions=30)
    result, bend = add_live(cage), rope.modifiers.new("Curve", "CURVE")
    bend.object = result
    # These belong to the curve, and the artist sets them on the one that the modifier names.
    result.data.use_stretch = result.data.use_deform_bounds = True
    before = surface(rope)
    cage.data.splines[0].points[1].co.z += 2
    live = surface(rope)
    bend.object = refined_copy(nucc, cage)
    bend.object.data.use_stretch = bend.object.data.use_deform_bounds = True
    assert close(live, surface(rope), 1e-4)
    assert not close(live, before, 0.1)


@pytest.mark.parametrize("role", ["bevel_object", "taper_object"])
def test_a_result_as_a_profile(nucc, role):
    profile, pipe = add_path(LINE / 4), add_path()
    pipe.data.bevel_mode = "OBJECT" if role == "bevel_object" else "ROUND"
    pipe.data.bevel_depth = 0.2
    setattr(pipe.data, role, add_live(profile))
    before = surface(pipe)
    profile.data.splines[0].points[1].co.y += 1
    live = surface(pipe)
    setattr(pipe.data, role, refined_copy(nucc, profile))
    assert close(live, surface(pipe), 1e-4)
    assert not close(live, before, 0.01)


@pytest.mark.parametrize("given_to", ["cage", "result"])
def test_a_result_with_a_bevel_and_a_taper_object(nucc, given_to):
    def give_profiles(obj):
        obj.data.bevel_mode = "OBJECT"
        obj.data.bevel_object, obj.data.taper_object = bevel, taper

    bevel, taper, cage = add_live(add_path(LINE / 10)), add_path(LINE + (0, 1, 0)), add_path()
    result = add_live(cage)
    give_profiles(cage if given_to == "cage" else result)
    shown(result)
    cage.data.splines[0].points[1].co.z += 2
    give_profiles(copy := refined_copy(nucc, cage))
    assert close(surface(result), surface(copy), 1e-4)
    assert len(surface(result)) == 13 * 13


def test_a_cage_that_is_bent_along_another_result():
    path, rope = add_path(), scene.add_primitive("grid")
    result = add_live(rope)
    rope.modifiers.new("Curve", "CURVE").object = add_live(path)
    before = shown(result)
    path.data.splines[0].points[1].co.z += 2
    assert not close(shown(result), before, 0.1)
    assert follows(result)
    assert "lags" not in result.nucc.message
    bpy.context.scene.render.use_persistent_data = True
    assert "lags" in result.nucc.message


def test_such_a_chain_in_a_render(tmp_path):
    stage, path, rope = bpy.context.scene, add_path(), scene.add_primitive("grid")
    keyframe(path.data.splines[0].points[1], "co", {1: (6, 3, 2, 1), 2: (6, 3, 5, 1)})
    result, rendered = add_live(rope), []
    rope.modifiers.new("Curve", "CURVE").object = add_live(path)
    stage.camera = scene.add_object(bpy.data.cameras.new("Camera"), "Camera")
    stage.frame_end, stage.render.engine, stage.cycles.samples = 2, "CYCLES", 1
    stage.render.resolution_percentage, stage.cycles.use_denoising = 1, False
    stage.render.filepath = str(tmp_path / "#")
    bpy.app.handlers.render_post.append(lambda *_: rendered.append(points(result)))
    bpy.ops.render.render(animation=True)
    bpy.app.handlers.render_post.pop()
    for frame in (1, 2):
        stage.frame_set(frame)
        assert close(rendered[frame - 1], one_off(result))
    assert not close(*rendered, 0.1)
